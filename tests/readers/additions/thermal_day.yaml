load: [4, 6, 5]
thermal:
  - name: g
    count: 2
    p_min: 1
    p_max: 5
    linear_cost: 10
    derated_to: [5, 3.5, 5]
    must_run: [0, 1, 0]
    fast_start: true
    reserve_up_max: 1
    reserve_down_max: 0
    initial_hours: [3, -2]
    initial_power: [4, 0]
    initial_reserve_up: [0.5, 0]
