"""Corrects travel times and distances to agree with the known runs in legs.csv."""

from dataclasses import dataclass, replace

import numpy as np

from geodata.contents.positions import table_points
from geodata.findings import Findings, some
from geodata.formats.tables.table import Table
from geodata.travel.roads import Correction, Roads
from solver.arrays import Bools, Floats

#: With fewer different legs than this, a fixed time for each run cannot be told from a speed.
_FEWEST_FOR_A_LINE = 8
#: A leg this many times slower or quicker than the typical one is taken for a slip.
_OUTLIER = 5
_SHORTEST_HOURS = 5 / 60


@dataclass(frozen=True, eq=False)
class KnownLegs:
    """Parallel arrays. `km` is NaN where it is not given."""

    origins: Floats
    destinations: Floats
    hours: Floats
    km: Floats
    count: Floats


def calibrated(roads: Roads, table: Table | None, findings: Findings) -> Roads:
    """`roads` with the correction that fits the table's legs, if there are any."""
    if table is None or not len(table):
        return roads
    legs = known_legs(table)
    estimates = replace(roads, correction=Correction()).between(legs.origins, legs.destinations)
    hours, km = estimates.hours, estimates.km
    usable = (legs.hours > 0) & (legs.count > 0) & (km > 0)
    if usable.any():
        ratio = np.maximum(legs.hours, _SHORTEST_HOURS) / np.maximum(hours, _SHORTEST_HOURS)
        ratio /= np.quantile(ratio[usable], 0.5, method="lower")
        usable &= (ratio < _OUTLIER) & (ratio > 1 / _OUTLIER)
    if rows := [row for row, used in zip(table.row_numbers, usable, strict=True) if not used]:
        findings.warn(
            f"{table.source}, row {some(rows)}: "
            "not used to calibrate travel, as the leg has no length, time or count, or its time "
            "is far out of line with the others."
        )
    if not usable.any():
        return roads
    fixed, factor = _fit(
        hours[usable], legs.hours[usable], legs.count[usable], roads.correction.fixed_hours
    )
    if not 1 / _OUTLIER < np.median(legs.hours[usable] / (hours[usable] + 1 / 60)) < _OUTLIER:
        findings.warn(
            f"{table.source}: these times are far from what the case's speed gives, and are used. "
            "Check that they are in minutes."
        )
    measured = usable & (legs.km > 0)
    km_factor = 1.0
    if measured.any():
        km_factor = float(
            (legs.count * legs.km)[measured].sum() / (legs.count * km)[measured].sum()
        )
    correction = Correction(fixed, factor, km_factor)
    if _are_many(hours[usable]):
        correction = _localised(correction, legs, hours, usable)
    return replace(roads, correction=correction)


def known_legs(table: Table) -> KnownLegs:
    minutes, km, count = (np.array(table[c], dtype=float) for c in ("minutes", "km", "count"))
    ends = table_points(table, "from_"), table_points(table, "to_")
    return KnownLegs(*ends, minutes / 60, km, np.nan_to_num(count, nan=1))


def _are_many(estimated: Floats) -> bool:
    return len(np.unique(estimated.round(4))) >= _FEWEST_FOR_A_LINE


def _localised(line: Correction, legs: KnownLegs, estimated: Floats, usable: Bools) -> Correction:
    """`line`, leaning towards the legs near each run, and scaled to keep their total time."""
    # Imported here so that a case with no legs does not wait for scipy.
    from geodata.travel.local_times import LocalTimes

    ends = legs.origins[usable], legs.destinations[usable]
    known, count = legs.hours[usable], legs.count[usable]
    fitted = line.fixed_hours + line.hours_factor * estimated[usable]
    local = LocalTimes(*ends, known / fitted)
    scale = float(count @ known / (count @ (fitted * local.factors(*ends))))
    return Correction(scale * line.fixed_hours, scale * line.hours_factor, line.km_factor, local)


def _fit(
    estimated: Floats, known: Floats, count: Floats, usual_fixed: float
) -> tuple[float, float]:
    """The `fixed + factor × estimated` that is nearest to `known` and has the same total."""
    mean, known_mean = np.average(estimated, weights=count), np.average(known, weights=count)
    fixed = float(usual_fixed * known_mean / (usual_fixed + mean))
    if _are_many(estimated):
        # Every line through the two means keeps the total. Least absolute error picks among
        # them without heeding the few legs that are padded or mistyped.
        tried = np.linspace(0, 0.8 * known_mean, 161)
        errors = [count @ abs(a + (known_mean - a) / mean * estimated - known) for a in tried]
        fixed = float(tried[np.argmin(errors)])
    return fixed, float((known_mean - fixed) / mean)
