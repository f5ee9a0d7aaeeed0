"""Finds the routes whose buses often pass from one to the other."""

import numpy as np
import pandas as pd

#: Two routes are heavily interlined when buses change between them after this share of their trips.
_HEAVY = 0.25
_FEWEST_CHANGES = 4


def interlined(trips: pd.DataFrame) -> list[list[int]]:
    """Groups of routes, from one day's trips in order of run and start."""
    route, run = trips["route"].to_numpy(), trips["run"].to_numpy()
    change = (run[:-1] == run[1:]) & (route[:-1] != route[1:])
    pairs = np.sort(np.column_stack([route[:-1], route[1:]])[change], axis=1)
    pairs, changes = np.unique(pairs, axis=0, return_counts=True)
    heavy = changes >= np.maximum(_HEAVY * np.bincount(route)[pairs].sum(axis=1), _FEWEST_CHANGES)
    groups: dict[int, frozenset[int]] = {}
    for pair in pairs[heavy].tolist():
        group = frozenset(pair).union(*(groups.get(member, ()) for member in pair))
        groups.update(dict.fromkeys(group, group))
    return sorted(sorted(group) for group in set(groups.values()))
