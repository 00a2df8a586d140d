# yaml-language-server: $schema=case.schema.json
#
# A day on a made-up island. Put your own numbers here and in the two tables, then run
#   isles validate case.yaml
#   isles solve case.yaml --out result
# Power is in MW, energy in MWh and time in hours. Write decimals in this file with a point.
format: 1
name: my-island
currency: EUR

# One row a period. The timestamps set the step, which may be an hour, 15 minutes or any other.
# Edit it in a spreadsheet and save it as CSV, or save it as load.xlsx and name that here.
profiles: load.csv
load: load  # the column that holds the load

# One row a kind of generator. Each column is a key:
#   count           <Thermal.count>
#   p_min           <Thermal.p_min>
#   p_max           <Thermal.p_max>
#   no_load_cost    <Thermal.no_load_cost>
#   linear_cost     <Thermal.linear_cost>
#   startup_cost    <Thermal.startup_cost>
#   min_up          <Thermal.min_up>
#   min_down        <Thermal.min_down>
#   initial_hours   <Thermal.initial_hours>
# Add columns for more, such as ramp_up or must_run. A header may give another unit, as in "p_max (kW)".
# A column headed "notes" is yours.
thermal: fleet.csv

# Delete a section that your island does not have.
renewables:
  - name: solar
    available: solar  # the column that holds the most it can give

# A battery ends the day at least as full as it began.
batteries:
  - name: battery
    power: 2  # <Battery.power>
    energy: 4  # <Battery.energy>
    soc_min: 0.1  # <Battery.soc_min>
    soc_max: 0.9  # <Battery.soc_max>
    soc_initial: 0.5  # <Battery.soc_initial>
    charge_efficiency: 0.95
    discharge_efficiency: 0.95

# Spare power to hold in every period: the sum of these terms.
reserve:
  up:
    fixed: 0.5  # <ReserveRule.fixed>
    load_share: 0.1  # <ReserveRule.load_share>
    renewable_share: 0.2  # <ReserveRule.renewable_share>
    # largest_unit: true  # also enough to cover the trip of any one generator

# All load must be met, unless it has a price per MWh:
# lost_load_cost: 3000
