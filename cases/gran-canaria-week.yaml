# A week on Gran Canaria, with 16 thermal units on two fuels, wind and solar
#
# Annex XIII of Spain's Real Decreto 738/2015 (BOE-A-2015-8646) gives the ratings, the heat curves, the starts
# and the upkeep. Fuel is in thermies (th). Each combined cycle has only its full mode, and like units have one
# upkeep. Fuel prices, ramps, minimum times, the first state, the reserve rule and the price of lost load are
# assumed. The load, wind and solar are synthetic.
format: 1
name: gran-canaria-week
currency: EUR
profiles: gran-canaria.csv
load: load
lost_load_cost: 5000
fuels:
- {name: fueloil, unit: th, price: 0.045}
- {name: gasoil, unit: th, price: 0.062}
thermal:
- {name: gas1, count: 2, p_min: 6.79, p_max: 32.34, fuel: gasoil, no_load_fuel: 29363.27, linear_fuel: 2225.92, quadratic_fuel: 1.36, startup_fuel: 10150, startup_cost: 3873.33, linear_cost: 24.2, min_up: 0, min_down: 0, initial_hours: -24}
- {name: gas2, count: 2, p_min: 6.79, p_max: 32.34, fuel: gasoil, no_load_fuel: 29363.27, linear_fuel: 2225.92, quadratic_fuel: 1.36, startup_fuel: 10150, startup_cost: 3873.33, linear_cost: 22.2, min_up: 0, min_down: 0, initial_hours: -24}
- {name: gas3, count: 1, p_min: 6.79, p_max: 17.64, fuel: gasoil, no_load_fuel: 23287.86, linear_fuel: 2737.04, quadratic_fuel: 6.37, startup_fuel: 12180, startup_cost: 3873.33, linear_cost: 23.49, min_up: 0, min_down: 0, initial_hours: -24}
- name: steam4
  count: 2
  p_min: 27.84
  p_max: 74.24
  fuel: fueloil
  no_load_fuel: 21254.08
  linear_fuel: 2159.8
  quadratic_fuel: 0.23
  startup_fuel:
  - [0, 121521]
  - [6, 254617]
  - [12, 344416]
  startup_cost: 12038.12
  linear_cost: 5.49
  min_up: 7
  min_down: 6
  initial_hours: 24
  ramp_up: 29.7
  ramp_down: 29.7
- name: steam5
  count: 2
  p_min: 17.7
  p_max: 55.56
  fuel: fueloil
  no_load_fuel: 12991.35
  linear_fuel: 2677.03
  quadratic_fuel: 0.19
  startup_fuel:
  - [0, 42527]
  - [6, 108478]
  - [12, 201121]
  startup_cost: 11114.44
  linear_cost: 7.26
  min_up: 7
  min_down: 6
  initial_hours: 24
  ramp_up: 22.2
  ramp_down: 22.2
- {name: cycle6, count: 1, p_min: 75.5, p_max: 206.1, fuel: gasoil, no_load_fuel: 239683.594, linear_fuel: -440.63, quadratic_fuel: 5.76, startup_fuel: 410810, startup_cost: 33072.39, linear_cost: 20.23, min_up: 4, min_down: 3, initial_hours: -24, ramp_up: 103.0, ramp_down: 103.0}
- {name: cycle7, count: 1, p_min: 75.5, p_max: 227.0, fuel: gasoil, no_load_fuel: 239683.594, linear_fuel: -440.63, quadratic_fuel: 5.76, startup_fuel: 410810, startup_cost: 33072.39, linear_cost: 17.41, min_up: 4, min_down: 3, initial_hours: 24, ramp_up: 113.5, ramp_down: 113.5}
- name: diesel8
  count: 2
  p_min: 14.09
  p_max: 20.51
  fuel: fueloil
  no_load_fuel: 7613.79
  linear_fuel: 1381.9
  quadratic_fuel: 15.25
  startup_fuel:
  - [0, 33291]
  - [6, 63918]
  - [12, 78534]
  startup_cost: 203.96
  linear_cost: 12.65
  min_up: 2
  min_down: 2
  initial_hours: 24
- name: diesel9
  count: 3
  p_min: 4.58
  p_max: 8.51
  fuel: fueloil
  no_load_fuel: 1286.06
  linear_fuel: 2511.43
  quadratic_fuel: 6.13
  startup_fuel:
  - [0, 20715]
  - [6, 42501]
  - [12, 56047]
  startup_cost: 127.95
  linear_cost: 22.9
  min_up: 2
  min_down: 2
  initial_hours: -24
renewables:
- {name: wind, available: wind}
- {name: solar, available: solar}
reserve:
  up: {largest_unit: true}
solve: {gap: 0.01, time_limit: 300}
