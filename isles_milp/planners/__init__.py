"""Ways from a case to a plan. Each is a `Planner`, and some call another."""
