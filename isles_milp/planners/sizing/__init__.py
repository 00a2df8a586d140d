"""Sizes over a long horizon, searched by whole rolling runs."""
