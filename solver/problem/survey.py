"""The places at which a new garage could stand. The case's geography supplies them."""

from dataclasses import dataclass
from typing import Literal, Protocol

from solver.arrays import Floats, Ints

Within = Literal["anywhere", "industrial", "parcels"]


class Survey(Protocol):
    #: The middles of a grid's columns and rows, in degrees, and the side of a cell.
    lons: Floats
    lats: Floats
    cell_km: float
    #: For each cell that has a usable place: its [row, column], and that place's [lon, lat].
    cells: Ints
    places: Floats

    def deadhead(self, bus_types: tuple[str, ...], per_hour: Floats, per_km: Floats) -> Floats:
        """[place, route] an estimate, at [route, slot] prices for a bus's year of hours and km."""

    def relief_hours(self) -> Floats:
        """[place, route] an estimate of a driver's hours there and back."""

    def around(self, place: Floats, km: float) -> Floats:
        """[n, lon or lat] usable places at about so far from one."""


@dataclass(frozen=True, eq=False)
class Surface:
    """What one more garage would save a year at each of a survey's places, estimated."""

    survey: Survey
    savings: Floats
