# Reserve products.
format: 1
load: [4, 6]
thermal:
  - {name: diesel, count: 2, p_max: 10, linear_cost: 100, ramp_up: 30, fast_start: true}
reserve:
  products:
    - {name: primary, fixed: [0.5, 1], largest_unit: 0.25, max_share: 0.1, from: [diesel], cost: 2}
    - {name: secondary, load_share: 0.2, renewable_share: 0.1, minutes: 10, counts: [primary], standing: true}
    - {name: lower, direction: down, charge_share: 0.5, discharge_share: 0.5, shortfall_cost: 80}
