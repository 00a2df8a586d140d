# Rules as text, with every key.
profiles: {demand: [4, 5, 6, 5], night: [1, 1, 0, 0], floor: [1, 1, 2, 2]}
load: demand
thermal: [{name: gt, count: 2, p_max: 5, linear_cost: 90, tags: [north]}]
renewables: [{name: wind, available: 3}]
rules:
  - on(north) >= floor
  - {name: quiet nights, rule: on(gt_2) == 0, when: night, shortfall_cost: 500}
  - {name: crew, each: gt, rule: starts(each) <= 2, every_hours: 24, elapsed_hours: 22, elapsed_sum: [1, 0]}
  - {rule: power(wind) <= 0.5 * load, every_hours: all}
