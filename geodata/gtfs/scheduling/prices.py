"""The scheduler's constants. They are the same for every city; docs/gtfs.md has their record."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Prices:
    """What a schedule pays for, in minutes of empty running."""

    #: Each of the two pulls that going home makes.
    pull: float = 20
    #: Each minute spent waiting.
    waiting: float = 0.7
    change_of_line: float = 20
    #: A bus would like to rest for this share of its last trip, and pays for each minute less.
    layover_share: float = 0.25
    #: The share that it must rest for. Only fitting to a known fleet raises it.
    least_layover_share: float = 0
    #: In a longer gap between two trips that it is known to work, a bus goes home.
    longest_gap: float = 120
