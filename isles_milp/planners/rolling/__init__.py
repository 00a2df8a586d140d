"""A long case solved in overlapping windows, each starting from the state that the one before left."""
