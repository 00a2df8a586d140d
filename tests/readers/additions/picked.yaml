profiles:
  file: picked.csv
  where: {Register: Import}
  columns: {load: Reading}
  cumulative: [load]
load: load
thermal: [{name: diesel, p_max: 4, linear_cost: 200}]
