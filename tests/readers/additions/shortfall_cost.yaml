load: [4]
thermal:
  - {name: g, p_max: 5, linear_cost: 100}
reserve:
  up: {fixed: 3, shortfall_cost: 70}
