# Sao Miguel with 3 MW of pumped hydro: a fan of 25 wind by 4 load scenarios
#
# Units, reserve prices and reservoirs are from a two-stage stochastic unit commitment paper on Sao Miguel
# with a reversible hydro plant. Assumptions, since the paper gives none: minimum up and down times, and the
# hydro plant's minimum powers, efficiencies, initial levels and activation prices.
# The load and wind scenarios are synthetic.
format: 1
name: azores-3mw
currency: USD
scenarios: azores-100.csv
load: load
lost_load_cost: 500
thermal:
- {name: p1_p6, count: 2, p_min: 7, p_max: 15, no_load_cost: 85.74, linear_cost: 22.46, quadratic_cost: 0.603, cost_segments: 4,
  startup_cost: 55.832, shutdown_cost: 27.251, min_up: 2, min_down: 2, reserve_up_cost: 20, reserve_down_cost: 20,
  activation_up_cost: 80, activation_down_cost: 100}
- {name: p2, count: 1, p_min: 6, p_max: 15, no_load_cost: 85.74, linear_cost: 22.46, quadratic_cost: 0.603, cost_segments: 4,
  startup_cost: 55.832, shutdown_cost: 24.221, min_up: 2, min_down: 2, reserve_up_cost: 20, reserve_down_cost: 20,
  activation_up_cost: 80, activation_down_cost: 100}
- {name: p3, count: 1, p_min: 14, p_max: 25, no_load_cost: 108.98, linear_cost: 22.53, quadratic_cost: 0.214, cost_segments: 4,
  startup_cost: 80.598, shutdown_cost: 46.634, min_up: 2, min_down: 2, reserve_up_cost: 20, reserve_down_cost: 20,
  activation_up_cost: 80, activation_down_cost: 100}
- {name: p4_p5, count: 2, p_min: 4, p_max: 12, no_load_cost: 44.39, linear_cost: 13.2, quadratic_cost: 0.514, cost_segments: 4,
  startup_cost: 27.681, shutdown_cost: 10.541, min_up: 2, min_down: 2, reserve_up_cost: 20, reserve_down_cost: 20,
  activation_up_cost: 80, activation_down_cost: 100}
renewables:
- {name: wind, available: wind, curtailable: false}
pumped_hydro:
- {name: hydro, turbine_max: 3, pump_max: 3, turbine_min: 0.3, pump_min: 0.3, turbine_efficiency: 0.88, pump_efficiency: 0.85,
  upper_max: 10, lower_max: 10, upper_initial: 5, lower_initial: 5, turbine_startup_cost: 7.5, pump_startup_cost: 7.5,
  turbine_shutdown_cost: 0.75, pump_shutdown_cost: 0.75, activation_up_cost: 10, activation_down_cost: 10}
solve: {gap: 0.001, time_limit: 60}
