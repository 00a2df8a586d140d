"""A case as a Pyomo model: its blocks joined by their ports, and what a user may change in it."""
