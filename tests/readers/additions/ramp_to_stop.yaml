load: [4, 0]
thermal:
  - {name: g, p_min: 2, p_max: 9, linear_cost: 10, ramp_down: 3, ramp_to_stop: true}
