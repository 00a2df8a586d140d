# A made-up island with a midday surplus. It needs the plug-in in hydrogen.py.
load: [4, 4, 4, 4, 6, 6]
lost_load_cost: 2000
thermal:
  - {name: diesel, p_max: 8, linear_cost: 200}
renewables:
  - {name: sun, available: [0, 8, 8, 0, 0, 0]}
hydrogen:
  - {name: h2, electrolyser: 3, fuel_cell: 2, tank: 10, electrolyser_efficiency: 0.8, offtake: 0.1, tank_initial: 1, upkeep: 10}
