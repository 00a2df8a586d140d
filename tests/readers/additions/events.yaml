profiles:
  time: [2026-03-04 08:00, 2026-03-04 09:00, 2026-03-04 10:00]
  cap: [3, 2.5, 2]
load: [3, 4, 5]
thermal: [{name: diesel, count: 3, p_max: 4, linear_cost: 200}]
events:
  - {asset: diesel_2, from: 2026-03-04 09:30, to: 2026-03-05, available: false}
  - {asset: diesel, from: 1, derated_to: cap, reserve_up_cost: [1, 2, 3]}
