# yaml-language-server: $schema=case.schema.json
#
# What should a made-up diesel island buy? Put your own numbers here and in the table, then run
#   isles validate case.yaml
#   isles solve case.yaml --out result --xlsx
# Power is in MW, energy in MWh and time in hours. Write decimals in this file with a point.
format: 1
name: my-plan
currency: EUR

# These two days stand for the whole year. For a real study, put a year of your own in their place.
profiles: days.csv
load: load

economics:
  discount_rate: 0.06  # <Economics.discount_rate>
  years: 25  # <Economics.years>

fuels:
  - {name: diesel, unit: L, price: 1.1, emissions: {CO2: 2.68}}

# A size is a range with its prices, each for one MW, MWh or unit:
#   min, max     The range. The system with every size at its min is what savings are counted from
#   step         <SizeKeys.step>
#   price        <SizeKeys.price>
#   life_years   <SizeKeys.life_years>
#   cost         Upkeep, a year
thermal:
  - name: set
    count: 3  # as a size, such as {min: 2, max: 3, cost: 15000}, a set may retire
    p_min: 0.2
    p_max: 0.7
    fuel: diesel
    no_load_fuel: 15  # <Thermal.no_load_fuel>
    linear_fuel: 240  # <Thermal.linear_fuel>
    no_load_cost: 20  # upkeep for each running hour
    startup_cost: 10

renewables:
  - name: solar
    available: solar  # the column that holds the output of 1 MW
    size: {max: 6, price: 1300000, life_years: 25, cost: 20000}
  - name: wind
    wind_speed: wind  # the column that holds the speed at 10 m
    hub_height: 55
    power_curve: [[3, 0], [5, 0.06], [7, 0.18], [9, 0.4], [11, 0.67], [13, 0.85], [15, 0.9], [25, 0.9]]  # m/s, MW
    size: {max: 4, step: 1, price: 3200000, life_years: 20, cost: 90000}  # in turbines

batteries:
  - name: battery
    power: {max: 3, price: 200000, life_years: 15}
    energy: {max: 12, price: 350000, life_years: 15, cost: 5000}
    soc_min: 0.1  # <Battery.soc_min>
    charge_efficiency: 0.95
    discharge_efficiency: 0.95

reserve:
  up: {load_share: 0.1, renewable_share: 0.25}
