"""Sets of routes that belong together: as one line, or by the buses that they share."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from solver.arrays import Ints

#: Two lines are heavily interlined when buses change between them after this share of their trips.
_HEAVY = 0.25
_FEWEST_CHANGES = 4


def joined(count: int, pairs: Iterable[tuple[int, int]]) -> Ints:
    """For each of `count` items, the first of those that `pairs` connect it to."""
    one, other = np.array(list(pairs), dtype=np.int32).reshape(-1, 2).T
    graph = csr_array((np.ones(len(one)), (one, other)), shape=(count, count))
    part = connected_components(graph, directed=False)[1]
    return np.asarray(np.unique(part, return_index=True)[1][part])


def interlined(trips: pd.DataFrame, line: Ints) -> list[list[int]]:
    """Groups of the routes of several lines, from one day's trips in order of run and start."""
    own, run = line[trips["route"]], trips["run"].to_numpy()
    change = (run[:-1] == run[1:]) & (own[:-1] != own[1:])
    pairs = np.sort(np.column_stack([own[:-1], own[1:]])[change], axis=1)
    pairs, changes = np.unique(pairs, axis=0, return_counts=True)
    heavy = changes >= np.maximum(_HEAVY * np.bincount(own)[pairs].sum(axis=1), _FEWEST_CHANGES)
    group = joined(len(line), map(tuple, pairs[heavy]))[line]
    groups = (np.flatnonzero(group == first) for first in np.unique(group))
    return [routes.tolist() for routes in groups if len(set(line[routes])) > 1]
