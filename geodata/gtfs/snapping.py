"""Snaps lines that follow the same road onto the same points."""

from collections.abc import Sequence

import numpy as np
from scipy.spatial import KDTree

from geodata.progress import Progress
from solver.arrays import Floats, Ints

#: Lines are sampled this often, and every second sample of a new road becomes a node.
STEP_METRES = 20
#: A sample within this many steps of a node is on its road: wide enough for a divided avenue.
_REACH = 1.75
#: A national network is sampled more coarsely, so that time and memory stay bounded.
_MOST_SAMPLES = 20_000_000
#: New road is laid in stretches, so that a line that doubles back finds its own way out.
_STRETCH = 30
_MOST_RECENT = 1500
#: Each tree is at least this many times the next, so that there are few to search.
_TREE_RATIO = 8


class _Nodes:
    """A growing set of points. Only the small tree of the latest ones is rebuilt often."""

    def __init__(self, reach: float) -> None:
        self._reach = reach
        self._trees: list[KDTree] = []

    def __len__(self) -> int:
        return sum(tree.n for tree in self._trees)

    @property
    def points(self) -> Floats:
        return np.concatenate([tree.data for tree in self._trees])

    def add(self, points: Floats) -> None:
        while self._trees and self._trees[-1].n < max(_MOST_RECENT, _TREE_RATIO * len(points)):
            points = np.concatenate([self._trees.pop().data, points])
        self._trees.append(KDTree(points, balanced_tree=False, compact_nodes=False))

    def nearest(self, samples: Floats) -> tuple[Ints, Floats]:
        """Each sample's nearest node within reach and the metres to it, or -1 and infinity."""
        node, best = np.full(len(samples), -1), np.full(len(samples), np.inf)
        offset = 0
        for tree in self._trees:
            metres, index = tree.query(samples, distance_upper_bound=self._reach)
            node = np.where(metres < best, index + offset, node)
            best = np.minimum(best, metres)
            offset += tree.n
        return node, best


def snap(lines: Sequence[Floats], progress: Progress) -> tuple[Floats, list[Ints]]:
    """Nodes, and each line as a path through them, all in metres. Earlier lines lay the roads."""
    along = [np.append(0, np.hypot(*np.diff(line, axis=0).T).cumsum()) for line in lines]
    step = max(STEP_METRES, sum(metres[-1] for metres in along) / _MOST_SAMPLES)
    nodes = _Nodes(_REACH * step)
    paths = []
    for index, (line, metres) in enumerate(zip(lines, along, strict=True)):
        progress(index / len(lines))
        at = np.linspace(0, metres[-1], int(metres[-1] / step) + 2)
        samples = np.column_stack([np.interp(at, metres, axis) for axis in line.T])
        # The whole network is searched once a line; all else is done among the line's own nodes.
        path, gaps = nodes.nearest(samples)
        if (path < 0).any():
            part = progress.part(index / len(lines), (index + 1) / len(lines))
            laid = _new_road(samples, np.flatnonzero(path < 0), _REACH * step, part)
            own, own_gaps = laid.nearest(samples)
            path = np.where(own_gaps < gaps, own + len(nodes), path)
            nodes.add(laid.points)
        paths.append(_tidy(path))
    return nodes.points, paths


def _new_road(samples: Floats, new: Ints, reach: float, progress: Progress) -> _Nodes:
    """Nodes within reach of each of the `new` samples of one line."""
    laid = _Nodes(reach)
    for start in range(0, len(new), _STRETCH):
        if start % (100 * _STRETCH) == 0:
            progress(start / len(new))
        stretch = new[start : start + _STRETCH]
        chosen = [-2]
        for sample in stretch[laid.nearest(samples[stretch])[0] < 0].tolist():
            if sample > chosen[-1] + 1:
                chosen.append(sample)
        if chosen[1:]:
            laid.add(samples[chosen[1:]])
    return laid


def _tidy(path: Ints) -> Ints:
    """Without repeats, or the one-node detours made in brushing past a side road."""
    path = path[np.append(True, np.diff(path) != 0)]
    spike = np.zeros(len(path), dtype=bool)
    spike[1:-1] = path[:-2] == path[2:]
    path = path[~spike]
    return np.delete(path, np.flatnonzero(np.diff(path) == 0))
