"""The page, as plain functions from a `Screen` to what the browser shows."""
