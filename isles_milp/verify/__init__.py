"""Checks of a finished schedule. They share no equations with the model."""
