"""A network, a scenario, and the one laid over the other."""
