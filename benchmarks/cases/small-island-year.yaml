# A year of a small diesel island. Every number is synthetic. `wind` is the output of one turbine, and `sun` of 1 MW.
format: 1
name: small-island-year
currency: USD
profiles: small-island.csv
load: load
fuels:
- {name: diesel, unit: L, price: 1.0}
thermal:
- {name: set, count: 4, p_min: 0.18, p_max: 0.6, fuel: diesel, no_load_fuel: 12, linear_fuel: 240, no_load_cost: 28, startup_cost: 5}
renewables:
- {name: sun, available: sun, size: 1.5}
- {name: wind, available: wind, size: 2}
batteries:
- {name: store, power: 0.8, energy: 2, charge_efficiency: 0.95, discharge_efficiency: 0.95, soc_min: 0.1, reserve_hours: 0.5}
reserve:
  up: {load_share: 0.1, renewable_share: 0.25}
