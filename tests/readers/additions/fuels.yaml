load: [4, 6, 5]
fuels:
  - {name: diesel, unit: L, price: [0.9, 0.9, 1.1], emissions: {CO2: 2.68}}
  - {name: oil, unit: L, price: 0.5}
thermal:
  - {name: diesel, p_max: 4, fuel: diesel, no_load_fuel: 60, linear_fuel: 230, quadratic_fuel: 2, startup_fuel: 40}
  - {name: steam, p_min: 2, p_max: 6, fuel: oil, fuel_curve: [[2, 560], [6, 1420]], startup_fuel: [[0, 90], [8, 150]]}
emission_prices: {CO2: 0.08}
budgets:
  - {of: oil, max: 2500}
