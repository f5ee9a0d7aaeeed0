"""How sure is this?"""

from collections import Counter
from functools import cached_property

from dashboard.reporting import words
from dashboard.reporting.answers.answer import Answer, Mark
from dashboard.reporting.colours import MUTED
from dashboard.reporting.finding import BASELINES
from dashboard.reporting.tables import Cell, Column, Table
from solver.explore.question import Point

#: For the commonest other sets of sites.
_RIVAL_COLOURS = ("#d55e00", "#009e73", "#b0509b")
#: A route keeps its garage if it does so in this share of the draws.
_STEADY = 0.9


class Confidence(Answer):
    title = "How sure is this?"
    value_title = "Draws, lowest to highest"
    chart = "dots"
    pickable = False
    most_rows = 12
    table_title = "The routes whose garage is least sure"

    @property
    def points(self) -> tuple[Point, ...]:
        """Without the first, which has the travel times as they are."""
        return self.exploration.points[1:]

    @property
    def _own(self) -> Point:
        return self.exploration.points[0]

    @cached_property
    def _savings(self) -> list[float]:
        return sorted(point.saving for point in self.points if point.saving is not None)

    @property
    def _saves(self) -> bool:
        return bool(self._savings) and self._savings[0] > -0.5

    @property
    def _one_sided(self) -> bool:
        """If some draws save and others cost, totals are shown: no saving is drawn as negative."""
        return self._saves or (bool(self._savings) and self._savings[-1] < 0.5)

    @property
    def amount_title(self) -> str | None:
        if not self._one_sided:
            return None
        baseline = BASELINES[self._own.baseline_kind]
        if self._own.baseline_kind == "existing":
            baseline = "the existing garages"
        return f"{'Saving' if self._saves else 'Extra cost'} against {baseline}"

    def amount(self, point: Point) -> float | None:
        if not self._one_sided:
            return point.total
        return None if point.saving is None else abs(point.saving)

    def position(self, point: Point) -> float:
        order = sorted(self.points, key=lambda other: (self.amount(other) or 0, other.value))
        return 1 + [other.value for other in order].index(point.value)

    def label(self, point: Point) -> str:
        return self.difference(self._own, point) or "The same sites"

    @cached_property
    def _rivals(self) -> Counter[frozenset[str]]:
        return Counter(p.sites for p in self.points if p.plan.cost and p.sites != self._own.sites)

    def mark(self, point: Point) -> Mark:
        rivals = [sites for sites, _ in self._rivals.most_common(len(_RIVAL_COLOURS))]
        if point.plan.cost is None:
            return super().mark(point)
        if point.sites == self._own.sites:
            return Mark(self.label(point))
        if point.sites in rivals:
            name = words.shortened(self.label(point), 45)
            return Mark(name, _RIVAL_COLOURS[rivals.index(point.sites)], "ring")
        return Mark("Other sites", MUTED, "ring")

    @cached_property
    def homes(self) -> dict[str, Counter[str]]:
        """By route, how many of the draws put it at each garage."""
        plans = [point.plan for point in self.points if point.plan.cost]
        return {route: Counter(p.homes[route][0] for p in plans) for route in self._own.plan.homes}

    def _kept(self, route: str) -> int:
        return self.homes[route][self._own.plan.homes[route][0]]

    def _conclude(self, found: list[Point]) -> str:
        count = len(found)
        steady = sum(self._kept(route) >= _STEADY * count for route in self.homes)
        return (
            f"In {words.count(count, 'draw')} of travel times with errors as large as real ones, "
            f"the same sites win {words.count(count - self._rivals.total(), 'time')}. "
            f"{self._range(found)} {steady:,} of {words.count(len(self.homes), 'route')} keep "
            f"their garage in at least {_STEADY:.0%} of the draws."
        )

    def _range(self, found: list[Point]) -> str:
        if not self._savings:
            totals = [point.total or 0 for point in found]
            low, high = self._money(min(totals)), self._money(max(totals))
            return f"The total runs from {low} to {high} a year."
        least, most = self._savings[0], self._savings[-1]
        baseline = BASELINES[self._own.baseline_kind]
        low, high = self._money(abs(least)), self._money(abs(most))
        if max(-least, most) < 0.5:
            return f"The best plan costs the same as {baseline} in each."
        if self._saves:
            return f"Against {baseline}, the best plan saves {low} to {high} a year."
        if most < 0.5:
            return f"The best plan costs {high} to {low} a year more than {baseline}."
        return (
            f"Against {baseline}, the best plan ranges from {low} a year dearer to {high} cheaper."
        )

    @property
    def table(self) -> Table:
        """The routes that do not always keep their garage, the least sure first."""
        rows: list[tuple[Cell, ...]] = []
        for route in sorted(self.homes, key=self._kept):
            home, counts = self._own.plan.homes[route][0], self.homes[route]
            if others := [garage for garage, _ in counts.most_common() if garage != home]:
                rows.append((route, self._names[home], counts[home], self._names[others[0]]))
        columns = (
            Column("Route"),
            Column("Garage", "garage"),
            Column(f"Kept, of {len(self.points)}", "count"),
            Column("Otherwise", "garage"),
        )
        return Table(columns, rows)
