"""How many routes need to move?"""

from dashboard.reporting import words
from dashboard.reporting.answers.answer import Answer
from solver.explore.question import Point
from solver.plan import Status


class Moves(Answer):
    title = "How many routes need to move?"
    value_title = "Routes moved"

    @property
    def _saves(self) -> bool:
        """Whether every plan saves on today. If not, totals are shown: no saving is negative."""
        today = self.exploration.today
        return today is not None and all((p.total or 0) <= today + 0.5 for p in self.points)

    @property
    def amount_title(self) -> str | None:
        return "Saving against today" if self._saves else None

    def amount(self, point: Point) -> float | None:
        if self._saves and point.total is not None:
            return (self.exploration.today or 0) - point.total
        return point.total

    def _conclude(self, found: list[Point]) -> str:
        first, last = found[0], found[-1]
        gain = (first.total or 0) - (last.total or 0)
        text = f"The best plan moves {words.count(int(last.value), 'route')}."
        below = (p for p in self.points if p.value == first.value - 1)
        if any(point.plan.status == Status.INFEASIBLE for point in below):
            text += f" The fewest moves that meet every limit are {first.value:g}."
        enough = next(p for p in found if (p.total or 0) - (last.total or 0) <= gain / 5)
        if enough is not last:
            extra = self._money((enough.total or 0) - (last.total or 0))
            text += f" Moving only {enough.value:g} costs {extra} a year more than the best."
        return text
