"""Plans made on a forecast, and run on what happened."""
