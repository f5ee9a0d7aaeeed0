"""What is a candidate site worth?"""

from dashboard.reporting import words
from dashboard.reporting.answers.answer import Answer
from dashboard.reporting.tables import Cell, Column, Table
from solver.explore.question import Point
from solver.plan import Status


class Worth(Answer):
    title = "What is a candidate site worth?"
    value_title = "Site"
    chart = "bars"
    amount_title = "Break-even price"
    axis_title = "The price, paid once, at which it breaks even"

    def amount(self, point: Point) -> float | None:
        share = self._problem.tariff.yearly_share
        return None if point.saving is None else max(0, point.saving) / share

    def label(self, point: Point) -> str:
        return self._problem.garages[int(point.value)].name

    def choice(self, point: Point) -> str:
        return f"{self.label(point)}, open and free to build"

    def proved(self, point: Point) -> bool:
        settled = (Status.OPTIMAL, Status.INFEASIBLE)
        return super().proved(point) and bool(point.baseline and point.baseline.status in settled)

    def status(self, point: Point) -> str:
        if point.plan.cost and point.saving is None:
            proved = self.proved(point)
            return "needed: no plan without it" if proved else "no plan found without it"
        return "not proved" if point.plan.cost and not self.proved(point) else super().status(point)

    def _size(self, point: Point) -> int | None:
        return point.plan.garages[int(point.value)].size if point.plan.cost else None

    def _conclude(self, found: list[Point]) -> str:
        if needed := [p for p in found if p.saving is None and self.proved(p)]:
            return (
                f"There is no plan without {self.label(needed[0])}, so it has no break-even price."
            )
        best = max(found, key=lambda point: self.amount(point) or 0)
        if not (price := self.amount(best)) or (best.saving or 0) < 0.5:
            return "No candidate was found to save anything, even if it were free to build."
        size = words.count(self._size(best) or 0, words.size_unit(self._problem))
        rate, years = (self._problem.setting(key) for key in ("discount_percent", "life_years"))
        return (
            f"{self.label(best)} breaks even at {self._money(price)}, paid once. Free to build, "
            f"with {size}, it would save "
            f"{self._money(best.saving)} a year on the best plan without it; that is valued over "
            f"{years:g} years at {rate:g}%."
        )

    @property
    def table(self) -> Table:
        columns = (
            Column(self.value_title, "garage"),
            Column("Size", "count"),
            Column("Saving a year, if free", "money"),
            Column(self.amount_title, "money"),
            Column("Status"),
        )
        rows: list[tuple[Cell, ...]] = []
        for point in self.points:
            size, price = self._size(point), self.amount(point)
            saving = None if point.saving is None else max(0, point.saving)
            rows.append((self.label(point), size, saving, price, self.status(point)))
        return Table(columns, rows)
