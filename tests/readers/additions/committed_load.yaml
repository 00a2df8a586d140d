# A flexible load that is started and stopped.
load: [4, 5, 3]
flexible_loads:
  - {name: pump, p_min: 1, p_max: 2, energy: 3, every_hours: 3, min_up: 2, min_down: 1, startup_cost: 20, initial_run_hours: -4}
