load: [4, 3]
renewables:
  - {name: sun, available: [5, 1], cost: [-2, 30], curtailment_cost: 4}
batteries:
  - {name: store, power: 1, energy: 2, soc_min: 0.2, soc_initial: 0.1, available: [true, false]}
  - {name: worn, power: 1, energy: 2, self_discharge: 0.01, quadratic_usage_cost: 3,
     wear_curve: [[0, 0], [0.5, 5], [1, 30]], wear_initial: [[0, 0], [0.5, 0.1], [1, 0.5]]}
pumped_hydro:
  - {name: lakes, turbine_max: 2, pump_max: 2, upper_max: 9, upper_initial: 4, lower_max: 9, lower_initial: 4,
     available: [0, 1]}
  - {name: dam, turbine_max: 2, pump_max: 0, upper_max: 9, upper_initial: 4, inflow: [3, 0.5]}
