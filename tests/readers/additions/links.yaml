load: [4, 5, 3]
cables:
  - {name: mainland, bus: quay, import_max: [9, 9, 6], export_max: 2, import_price: [80, -5, 120], export_price: 60, loss: 0.04}
flexible_loads:
  - name: water
    bus: quay
    p_max: 2
    p_min: 0.5
    energy: 4
    every_hours: 3
    available: [1, 0, 1]
    provides_reserve: true
    initial_hours: 1
    initial_energy: 2
    later_hours: 2
    later_energy: 3
