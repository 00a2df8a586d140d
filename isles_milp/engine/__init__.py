"""From any Pyomo model to a solution with a proven bound. It knows blocks only by what they declare."""
