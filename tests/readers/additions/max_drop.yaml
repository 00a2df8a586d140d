load: [4]
thermal:
  - {name: g, count: 3, p_max: 5, linear_cost: 100, inertia: 4}
frequency: {nominal: 50, max_drop: 1, response_seconds: 6}
