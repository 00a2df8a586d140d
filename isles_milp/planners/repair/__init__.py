"""Schedules that batteries with `physics` can follow."""
