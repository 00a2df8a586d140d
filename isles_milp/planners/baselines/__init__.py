"""The papers' own scheduling methods, as baselines."""
