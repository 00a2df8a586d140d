profiles: {hotel: [1, 2, 1.5]}
network:
  buses:
    - {bus: town, load: [4, 5, 3]}
    - {bus: beach, load: hotel}
  lines:
    - {from_bus: town, to_bus: beach, reactance: 0.1, rating: 3}
