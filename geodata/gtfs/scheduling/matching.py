"""The cheapest way to string pieces of work together, as a minimum-cost matching."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, min_weight_full_bipartite_matching

from geodata.earth import straight_km
from geodata.gtfs.scheduling.prices import Prices
from geodata.progress import Progress
from solver.arrays import Floats, Ints

#: Each piece is offered this many successors. With no more pieces than this, nothing is lost.
SUCCESSORS = 25
#: Stops this close together are one terminal.
_TERMINAL_KM = 0.5
#: A longer trip earns no longer a layover.
_LONG_TRIP_MINUTES = 120
#: Bounds the memory of pricing one terminal's arrivals.
_MOST_CELLS = 2_000_000
#: Unconnected parts are matched apart, in batches of about this many pieces.
_BATCH = 2_000


@dataclass(frozen=True, eq=False)
class Pieces:
    """Work that one bus does unbroken: a trip, or several that are linked. In order of start."""

    #: In minutes.
    start: Floats
    end: Floats
    last_trip_minutes: Floats
    #: [piece, first or last] indices into `places`, which is [place, lon or lat], and lines.
    place: Ints
    places: Floats
    line: Ints
    #: Only pieces of one pool may share a bus.
    pool: Ints

    def __len__(self) -> int:
        return len(self.start)


def link_costs(pieces: Pieces, one: Ints, other: Ints, drive: Floats, prices: Prices) -> Floats:
    """What it costs one bus to work `other` after `one`; infinite where it cannot."""
    wait = pieces.start[other] - pieces.end[one] - drive
    tiring = np.minimum(pieces.last_trip_minutes[one], _LONG_TRIP_MINUTES)
    short = np.maximum(prices.layover_share * tiring - wait, 0)
    change = pieces.line[one, 1] != pieces.line[other, 0]
    cost = drive + prices.waiting * wait + short + prices.change_of_line * change
    return np.where((wait >= 0) & (other > one), cost, np.inf)


def drive_minutes(km: Floats, timetable_kmh: float) -> Floats:
    """An empty bus makes no stops, which about makes up for the bends in its way."""
    return np.where(km > _TERMINAL_KM, 60 * km / timetable_kmh, 0)


def predecessors(pieces: Pieces, timetable_kmh: float, prices: Prices, progress: Progress) -> Ints:
    """The piece that each one's bus comes from, or the piece itself after a pull-out."""
    one, other, cost = _links(pieces, timetable_kmh, prices, progress.part(0, 0.5))
    count = len(pieces)
    previous = np.arange(count)
    graph = csr_array((np.ones(len(one)), (one, other)), shape=(count, count))
    part = connected_components(graph, directed=False)[1]
    batch = (np.bincount(part).cumsum() // _BATCH)[part]
    local = np.empty(count, dtype=np.int64)
    done = 0
    for number in np.unique(batch[one]):
        progress(0.5 + 0.5 * done / count)
        members, links = np.flatnonzero(batch == number), batch[one] == number
        size, home = len(members), np.arange(len(members))
        local[members] = home
        # Each piece has a column of its own for going home. Costs are whole seconds above zero:
        # the algorithm takes a zero for no link, and can circle for ever on rounding errors.
        seconds = np.rint(60 * np.concatenate([cost[links], np.full(size, 2 * prices.pull)])) + 1
        rows = np.concatenate([local[one[links]], home]).astype(np.int32)
        columns = np.concatenate([local[other[links]], size + home]).astype(np.int32)
        matrix = csr_array((seconds, (rows, columns)), shape=(size, 2 * size))
        _, following = min_weight_full_bipartite_matching(matrix)
        previous[members[following[following < size]]] = members[following < size]
        done += size
    return previous


def _links(
    pieces: Pieces, timetable_kmh: float, prices: Prices, progress: Progress
) -> tuple[Ints, Ints, Floats]:
    """Each piece's best few successors among those that are cheaper than going home."""
    home = 2 * prices.pull
    found: list[tuple[Ints, Ints, Floats]] = [(np.empty(0, int), np.empty(0, int), np.empty(0))]
    key = pieces.pool * len(pieces.places) + pieces.place[:, 1]
    order = np.argsort(key, kind="stable")
    terminals = np.split(order, np.flatnonzero(np.diff(key[order])) + 1)
    pool, members, origins, origin = -1, order, order, order
    for number, arrivals in enumerate(terminals):
        if number % 50 == 0:
            progress(number / len(terminals))
        if pieces.pool[arrivals[0]] != pool:
            pool = pieces.pool[arrivals[0]]
            members = np.flatnonzero(pieces.pool == pool)
            origins, origin = np.unique(pieces.place[members, 0], return_inverse=True)
        km = straight_km(pieces.places[pieces.place[arrivals[0], 1]], pieces.places[origins])
        minutes = drive_minutes(km, timetable_kmh)
        near = (minutes < home)[origin]
        departures, drive = members[near], minutes[origin[near]]
        # Ordered by when a bus would have to leave this terminal for them.
        leave = pieces.start[departures] - drive
        by_leaving = np.argsort(leave, kind="stable")
        departures, drive, leave = departures[by_leaving], drive[by_leaving], leave[by_leaving]
        first = np.searchsorted(leave, pieces.end[arrivals] - 1e-9)
        last = np.searchsorted(leave, pieces.end[arrivals] + home / prices.waiting)
        if not (width := int((last - first).max())):
            continue
        step = max(1, _MOST_CELLS // width)
        for at in range(0, len(arrivals), step):
            one = arrivals[at : at + step, None]
            index = first[at : at + step, None] + np.arange(width)
            beyond = index >= len(departures)
            index[beyond] = 0
            cost = link_costs(pieces, one, departures[index], drive[index], prices)
            cost[beyond] = np.inf
            if width > SUCCESSORS:
                best = np.argpartition(cost, SUCCESSORS, axis=1)[:, :SUCCESSORS]
                cost, index = np.take_along_axis(cost, best, 1), np.take_along_axis(index, best, 1)
            kept = cost < home
            found.append(
                (np.broadcast_to(one, kept.shape)[kept], departures[index[kept]], cost[kept])
            )
    ones, others, costs = zip(*found, strict=True)
    return np.concatenate(ones), np.concatenate(others), np.concatenate(costs)
