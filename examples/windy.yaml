# A made-up island with more wind than its grid can take. It needs the plug-in in renewable_limit.py.
load: [4, 4, 6, 6]
lost_load_cost: 2000
thermal:
  - {name: diesel, count: 2, p_max: 3, no_load_cost: 10, linear_cost: 200}
renewables:
  - {name: wind, available: [5, 2, 5, 5]}
renewable_limit: {plants: [wind], share: 0.75, extra: [0, 0, 0, 0.25]}
