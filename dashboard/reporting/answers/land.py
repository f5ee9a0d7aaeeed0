"""Where would a new garage pay?"""

import numpy as np

from dashboard.reporting import words
from dashboard.reporting.answers.answer import Answer
from dashboard.reporting.tables import Cell, Column, Table
from geodata.earth import straight_km
from solver.explore.question import Point
from solver.plan import Status
from solver.problem.scenario import GarageChange

_NAMED_WITHIN_KM = 5
_WHERE = {"anywhere": "", "industrial": " on industrial land", "parcels": " among the parcels"}


class Land(Answer):
    title = "Where would a new garage pay?"
    value_title = "Spot"
    chart = "bars"

    @property
    def points(self) -> tuple[Point, ...]:
        return self.exploration.points if self.exploration.surface else ()

    def site(self, point: Point) -> GarageChange:
        asked = self.exploration.question.scenario.garages
        return [own for id, own in point.scenario.garages.items() if id not in asked][-1]

    def amount(self, point: Point) -> float | None:
        return point.total if point.saving is None else abs(point.saving)

    def label(self, point: Point) -> str:
        return f"{point.value:g}. {words.sentence(self._where(point))[:-1]}"

    def choice(self, point: Point) -> str:
        return self.label(point)

    def proved(self, point: Point) -> bool:
        settled = (Status.OPTIMAL, Status.INFEASIBLE)
        return super().proved(point) and bool(point.baseline and point.baseline.status in settled)

    def outcome(self, point: Point) -> str:
        if point.plan.cost is None:
            return self.status(point)
        if not self._size(point):
            return "gets no buses"
        verb = "costs" if point.saving is None else "saves" if point.saving >= 0 else "loses"
        about = "" if self.proved(point) else "about "
        return f"{verb} {about}{self._money(self.amount(point))} a year"

    def _where(self, point: Point) -> str:
        site = self.site(point)
        here = np.array([site.lon, site.lat], dtype=float)
        named = [f for f in self.case.basemap if f.kind in ("place", "terminal") and f.name]
        if named:
            km = straight_km(np.array([f.geometry.centroid.coords[0] for f in named]), here)
            if km.min() < _NAMED_WITHIN_KM:
                return f"near {words.shortened(named[int(km.argmin())].name, 32)}"
        return f"at {site.lat:.3f}, {site.lon:.3f}"

    def _size(self, point: Point) -> int | None:
        return point.plan.garages[-1].size if point.plan.cost else None

    @property
    def finding(self) -> str:
        if self.exploration.done or not self.exploration.surface:
            return super().finding
        return f"The map has the estimate. Solving the best spots: {len(self.points)} so far."

    def _nothing_found(self) -> str:
        reasons = [reason for point in self.exploration.points for reason in point.plan.reasons]
        return " ".join(["No plan was found, even with a new garage.", *reasons[:1]])

    def _conclude(self, found: list[Point]) -> str:
        unlike = " Its deadhead is computed, while the case gives the other garages’ own."
        return self._of_the_best(found[0]) + unlike * self._problem.uses_given_costs

    def _of_the_best(self, best: Point) -> str:
        among = _WHERE[self.exploration.question.within]
        where, amount = self._where(best), self._money(self.amount(best))
        amount = amount if self.proved(best) else f"about {amount}"
        size = words.count(self._size(best) or 0, words.size_unit(self._problem))
        if best.saving is None:
            return (
                f"No plan was found without a new garage. The best spot found{among} is {where}: "
                f"with {size} there, the total is {amount} a year."
            )
        if not self._size(best):
            return f"No spot was found{among} where a new garage would pay: it would get no buses."
        if best.saving < 0.5:
            return (
                f"No spot was found{among} where a new garage would pay. It would lose least "
                f"{where}: {amount} a year, with {size}."
            )
        own = self.site(best)
        costs = (own.opening_cost, own.cost_per_bus, own.build_cost, own.build_cost_per_bus)
        return (
            f"The best spot found{among} for a new garage is {where}: with {size}, it would save "
            f"{amount} a year{', after its costs' if any(costs) else ', were it free to build'}."
        )

    @property
    def table(self) -> Table:
        columns = (
            Column(self.value_title),
            Column("Position"),
            Column("Size", "count"),
            Column("Outcome"),
            Column("Total", "money"),
            Column("Status"),
        )
        rows: list[tuple[Cell, ...]] = [
            (
                self.label(point),
                f"{self.site(point).lat:.4f}, {self.site(point).lon:.4f}",
                self._size(point),
                self.outcome(point),
                point.total,
                self.status(point),
            )
            for point in self.points
        ]
        return Table(columns, rows)
