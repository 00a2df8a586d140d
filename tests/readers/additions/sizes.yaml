# Sizes as decisions: open, settled, and a renewable's as a plain number.
load: [4, 5, 6]
thermal:
- {name: diesel, p_max: 8, linear_cost: 200}
renewables:
- {name: sun, available: [0.1, 0.6, 0.3], size: {max: 10, cost: 90000}}
- {name: wind, available: [0.4, 0.2, 0.5], size: 1.5}
batteries:
- {name: store, power: {min: 2, max: 2, cost: 20000}, energy: {min: 1, max: 12, cost: 30000}}
