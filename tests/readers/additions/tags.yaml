# Tags, on an asset of each kind.
load: [4, 5]
thermal: [{name: gt, count: 2, p_max: 5, tags: [north, gas]}]
renewables: [{name: wind, available: 1, tags: [north]}]
batteries: [{name: store, power: 1, energy: 2, tags: [south]}]
cables: [{name: link, import_max: 1, import_price: 90, tags: [south]}]
pumped_hydro: [{name: lakes, turbine_max: 2, pump_max: 0, upper_max: 9, upper_initial: 4, tags: [south]}]
flexible_loads: [{name: water, p_max: 2, energy: 2, tags: [south]}]
