"""Drivers' travel between a garage and the places where they change over."""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Floats, Ints
from solver.problem.network import DAYS, PERIODS, Garage, Network


def relief_hours(network: Network, garages: Sequence[Garage], demand: Ints) -> Floats:
    """[route, slot, garage] one bus's share of a year's hours; NaN where they are unknown."""
    hours = np.full((len(demand), len(garages)), np.nan)
    for g, garage in enumerate(garages):
        if network.relief_hours_from and garage.lat is not None and garage.lon is not None:
            hours[:, g] = network.relief_hours_from(garage.lat, garage.lon)
    if network.travel_errors:
        hours *= network.travel_errors(len(garages))
    trips = trips_a_bus(network, demand)[:, :, None]
    return np.where(trips > 0, trips * hours[:, None, :], 0)


def trips_a_bus(network: Network, demand: Ints) -> Floats:
    """[route, slot] a year's reliefs, shared among the day's all-day buses, or else all it has."""
    buses = demand.reshape(len(demand), len(DAYS), len(PERIODS))
    sharing = buses * np.where(buses[:, :, :1] > 0, [1, 0, 0], 1)
    yearly = np.array([route.reliefs for route in network.routes]) * network.days_per_year
    each = yearly / np.maximum(sharing.sum(axis=2), 1)
    return np.asarray(each[:, :, None] * (sharing > 0)).reshape(demand.shape)
