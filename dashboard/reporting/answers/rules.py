"""What do the route rules cost?"""

from dashboard.reporting.answers.answer import FromTheFirst
from dashboard.reporting.changes import changes_of
from dashboard.reporting.tables import Cell, Column, Table
from solver.explore.question import Point
from solver.plan import Status


class Rules(FromTheFirst):
    title = "What do the route rules cost?"
    value_title = "Rule"
    amount_title = "Cost of the rule"
    pickable = False

    @property
    def points(self) -> tuple[Point, ...]:
        """Without the first, which keeps every rule."""
        return self.exploration.points[1:]

    def amount(self, point: Point) -> float | None:
        return super().amount(point) if point.estimated_saving is None else point.estimated_saving

    def label(self, point: Point) -> str:
        changes = changes_of(self.case, self.exploration.question.scenario)
        return next((c.text for c in changes if c.paths == point.lifted), "All the rules")

    def status(self, point: Point) -> str:
        if point.estimated_saving is not None:
            return "estimated"
        if point.plan.cost and self.amount(point) is None:
            return "lifting it gives a plan"
        return super().status(point)

    def _nothing_found(self) -> str:
        if not self.points:
            return "No rule has been priced."
        if all(point.plan.status == Status.INFEASIBLE for point in self.exploration.points):
            return "There is no plan, and lifting a rule does not give one."
        return super()._nothing_found()

    def _conclude(self, found: list[Point]) -> str:
        kept = self.exploration.points[0].plan
        if kept.cost is None:
            none = "There is no plan" if kept.status == Status.INFEASIBLE else "No plan was found"
            return f"{none}, until this is lifted: {self.label(found[0])}."
        about = "" if self.proved(found[-1]) else "about "
        return f"{self.label(found[-1])}: {about}{self._money(self.amount(found[-1]))} a year."

    @property
    def table(self) -> Table:
        columns = (
            Column(self.value_title),
            Column("Total without it", "money"),
            Column(self.amount_title, "money"),
            Column("Status"),
        )
        rows: list[tuple[Cell, ...]] = [
            (
                self.label(point),
                point.total and point.total - (point.estimated_saving or 0),
                self.amount(point),
                self.status(point),
            )
            for point in self.points
        ]
        return Table(columns, rows)
