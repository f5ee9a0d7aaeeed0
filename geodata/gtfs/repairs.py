"""Finds the times and places that no bus could keep, by the speeds that they imply."""

from collections.abc import Callable

import numpy as np

from geodata.earth import straight_km
from geodata.gtfs.geometry import FASTEST_KMH
from geodata.gtfs.stop_times import TripEnds
from solver.arrays import Bools, Floats

_HOUR = 3600
#: Times are rounded, and often shared by neighbouring stops.
_ROUNDING_SECONDS = 120
#: A shorter jump than this may be sloppy timing, and misplaces little.
_JUMP_KM = 10
#: Nothing that takes hours at a walking pace is a bus's drive.
_WALKING_KMH = 3
_LONG_HOP_SECONDS = 2 * _HOUR
_LONG_TRIP_SECONDS = 3 * _HOUR
#: A trip with a call this often is busy, though its line may show just one of its laps.
_BUSY_CALL_SECONDS = 10 * 60
#: What the clock does wrong: 00:10 for 24:10, and 01:10 for 13:10.
_CLOCK_SLIPS = (24 * _HOUR, 12 * _HOUR)
_TOWN_KMH = 20


def terminal_times(ends: TripEnds, points: Floats) -> tuple[Floats, Bools]:
    """[trip, side] times with the clock's slips mended, and which trips needed more than midnight.

    A terminal's time that is hours from its neighbour's, with no distance to match, gives way.
    """
    times = ends.seconds.copy()
    backwards = times[:, 0] - times[:, 1]
    times[backwards > 12 * _HOUR, 1] += _CLOCK_SLIPS[0]
    noon = (backwards > 9 * _HOUR) & (backwards < 12 * _HOUR)
    suspect = noon | (times[:, 1] - times[:, 0] > _LONG_HOP_SECONDS)
    before = times.copy()
    for side, inwards in enumerate((1, -1)):
        stops, at = ends.timed_stops[:, side], ends.timed_seconds[:, side]
        km = straight_km(points[stops[:, 0]], points[stops[:, 1]])
        hop = inwards * (at[:, 1] - at[:, 0])
        # With only two timed calls, nothing says which of them is wrong.
        witnessed = (stops[:, 2] >= 0) & ~(abs(at[:, 2] - at[:, 1]) > _LONG_HOP_SECONDS)
        wrong = suspect & witnessed & (hop > _LONG_HOP_SECONDS) & _too_slow(km, hop)
        mended = np.where(hop % _CLOCK_SLIPS[1] < _HOUR, hop % _CLOCK_SLIPS[1], _drive(km))
        times[wrong, side] = (at[:, 1] - inwards * mended)[wrong]
    times[noon & (times[:, 1] < times[:, 0]), 1] += _CLOCK_SLIPS[1]
    return times, (times != before).any(axis=1) & ~np.isnan(times).any(axis=1)


def stray_terminals(
    ends: TripEnds, points: Floats, shape_of: Callable[[int], Floats | None]
) -> dict[int, Floats]:
    """A likelier position for each terminal that its trips cannot reach; NaN if there is none."""
    stops, at = ends.timed_stops, ends.timed_seconds
    own, near, further = (points[stops[..., call]] for call in range(3))
    hop, onward = abs(at[..., 1] - at[..., 0]), abs(at[..., 2] - at[..., 1])
    centre = np.median(points, axis=0)
    witnessed = (stops[..., 2] >= 0) & (stops[..., 2] != stops[..., 0])
    guilty = _too_fast(straight_km(own, near), hop) & np.where(
        witnessed,
        ~_too_fast(straight_km(near, further), onward),
        straight_km(own, centre) > straight_km(near, centre) + _JUMP_KM / 2,
    )
    # Where all of a trip's times are the same, it is they that are wrong.
    guilty &= (ends.seconds[:, 0] != ends.seconds[:, 1])[:, None]
    terminal = stops[..., 0]
    votes = np.bincount(terminal[guilty], minlength=len(points))
    uses = np.bincount(terminal[terminal >= 0], minlength=len(points))
    found = {}
    for stop in np.flatnonzero(2 * votes > uses).tolist():
        trip, side = np.argwhere(guilty & (terminal == stop))[0].tolist()
        call, shape = (trip, side), shape_of(trip)
        if shape is not None and not _too_fast(straight_km(shape[-side], near[call]), hop[call]):
            found[stop] = shape[-side]
        elif witnessed[call]:
            # The bus goes on as it was going, for as long as the timetable says.
            onwards = min(hop[call] / max(onward[call], 60), 2)
            found[stop] = near[call] + onwards * (near[call] - further[call])
        else:
            found[stop] = np.full(2, np.nan)
    return found


def running_seconds(seconds: Floats, km: Floats, straight: Floats, calls: Floats) -> Floats:
    """Each trip's running time. An impossible one becomes that of its length at the usual speed."""
    slow = (seconds > np.maximum(_LONG_TRIP_SECONDS, _BUSY_CALL_SECONDS * calls)) & (km > 0)
    wrong = (slow & _too_slow(km, seconds)) | _too_fast(straight, seconds) | (seconds == 0)
    usable = ~wrong & (km > 0)
    usual = np.median(seconds[usable] / km[usable]) * km if usable.any() else _drive(km)
    return np.where(wrong & (km > 1), np.rint(usual), seconds)


def _too_fast(km: Floats, seconds: Floats) -> Bools:
    return (km > _JUMP_KM) & (km * _HOUR > FASTEST_KMH * (seconds + _ROUNDING_SECONDS))


def _too_slow(km: Floats, seconds: Floats) -> Bools:
    return km * _HOUR < _WALKING_KMH * seconds


def _drive(km: Floats) -> Floats:
    return np.rint(km / _TOWN_KMH * _HOUR)
