"""Rebuilds the bundled Vancouver case from the tables in `tables/`."""
