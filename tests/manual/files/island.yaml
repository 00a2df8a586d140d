# The reader's own case. It has the assets, tags, fuels and columns that the manual's examples name.
profiles: load.csv
load: load
lost_load_cost: 3000
dump_cost: 10
fuels:
  - {name: lng, unit: t, price: 600}
  - {name: oil, unit: t, price: 500}
thermal:
  - {name: diesel, count: 3, p_max: 4, no_load_cost: 20, linear_cost: 200, inertia: 9, tags: [town], bus: 1}
  - {name: gt, p_max: 5, fuel: lng, linear_fuel: 0.3, inertia: 9, tags: [north], bus: 1}
  - {name: steam, p_max: 5, linear_cost: 150, inertia: 9, tags: [north], bus: 1}
renewables:
  - {name: wind, available: 2, bus: 2}
  - {name: pv, available: 1, bus: 2}
batteries:
  - {name: battery, power: 2, energy: 4, bus: 2}
  - {name: store, power: 1, energy: 2, bus: 2}
rules:
  - on(thermal) >= 1
