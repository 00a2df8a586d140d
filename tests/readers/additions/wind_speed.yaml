# A renewable from the wind's speed and a turbine's power curve.
load: [4, 5, 6]
profiles: {mast: [2, 7.5, 30]}
thermal:
- {name: diesel, p_max: 8, linear_cost: 200}
renewables:
- name: wind
  wind_speed: mast
  power_curve: [[3, 0], [12, 0.9], [25, 0.9]]
  hub_height: 55
  measured_height: 20
  wind_shear: 0.11
  size: 3
