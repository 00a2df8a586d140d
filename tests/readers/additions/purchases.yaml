# Prices in place of yearly costs, whole turbines, a battery's hours, and sets to build or retire.
load: [4, 5, 6]
economics: {discount_rate: 0.06, years: 25}
thermal:
- {name: old, count: {min: 1, max: 3, cost: 20000}, p_max: 3, linear_cost: 260}
- {name: new, count: {max: 2, price: 900000, life_years: 20, cost: 15000}, p_max: 3, linear_cost: 200}
renewables:
- name: wind
  available: [0.4, 0.2, 0.5]
  size: {max: 5.4, step: 0.9, price: 3500000, life_years: 20, replacement_price: 2000000, cost: 100000}
batteries:
- name: store
  power: {max: 5, price: 300000, life_years: 15, cost: 0}
  energy: {max: 12, price: 250000, life_years: 12, cost: 0}
  hours: 4
