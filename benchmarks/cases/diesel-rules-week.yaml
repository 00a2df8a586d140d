# The synthetic diesel island. Two large engines always run, and renewables give at most 15% of the load.
name: diesel-rules-week
profiles: diesel-week.csv
format: 1
load: load
thermal:
- {name: engine1, count: 2, p_min: 1.93, p_max: 3.6, no_load_cost: 38.2, linear_cost: 150.6, startup_cost: 476, initial_hours: -24}
- {name: engine2, count: 1, p_min: 2.78, p_max: 4.8, no_load_cost: 100.5, linear_cost: 169.0, startup_cost: 690, initial_hours: -24}
- {name: engine3, count: 1, p_min: 3.15, p_max: 6.3, no_load_cost: 144.0, linear_cost: 151.2, startup_cost: 783, initial_hours: -24}
- {name: engine4, count: 2, p_min: 4.1, p_max: 6.7, no_load_cost: 121.4, linear_cost: 160.5, startup_cost: 638, initial_hours: 24}
- name: engine5
  count: 1
  p_min: 4.8
  p_max: 9.3
  no_load_cost: 186.6
  linear_cost: 172.7
  startup_cost: 1055
  initial_hours: 24
  tags: [large]
- name: engine6
  count: 1
  p_min: 6.8
  p_max: 10.8
  no_load_cost: 266.9
  linear_cost: 174.0
  startup_cost: 1261
  initial_hours: -24
  tags: [large]
- name: engine7
  count: 2
  p_min: 6.77
  p_max: 12.3
  no_load_cost: 147.9
  linear_cost: 175.3
  startup_cost: 1290
  initial_hours: -24
  tags: [large]
- name: engine8
  count: 1
  p_min: 4.62
  p_max: 18.5
  no_load_cost: 740.0
  linear_cost: 167.0
  startup_cost: 2581
  initial_hours: -24
  tags: [large]
renewables:
- {name: green, available: green}
reserve:
  up: {fixed: 12}
rules: [on(large) >= 2, power(green) <= 0.15 * load]
