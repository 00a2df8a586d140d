# What the small diesel island should buy. Every number is synthetic. `wind` is the output of one turbine, and `sun` of 1 MW.
format: 1
name: small-island-plan
currency: USD
profiles: small-island.csv
load: load
fuels:
- {name: diesel, unit: L, price: 1.0}
thermal:
- {name: set, count: 4, p_min: 0.18, p_max: 0.6, fuel: diesel, no_load_fuel: 12, linear_fuel: 240, no_load_cost: 28, startup_cost: 5}
renewables:
- name: sun
  available: sun
  size: {max: 6, price: 1200000, life_years: 25, cost: 20000}
- name: wind
  available: wind
  size: {max: 4, step: 1, price: 3150000, life_years: 25, cost: 90000}
batteries:
- name: store
  power: {max: 3, price: 200000, life_years: 15}
  energy: {max: 10, price: 350000, life_years: 15, cost: 10000}
  charge_efficiency: 0.95
  discharge_efficiency: 0.95
  soc_min: 0.1
  reserve_hours: 0.5
reserve:
  up: {load_share: 0.1, renewable_share: 0.25}
economics: {discount_rate: 0.05, years: 25}
