"""The catalogue: a folder for each kind of asset and each rule, and what their Pyomo blocks have in common.

Throughout, t is a period, n a node of the scenario tree, and dt the step in hours.
"""
