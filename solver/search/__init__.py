"""Finding and proving the cheapest plan. `optimum` is the way in."""
