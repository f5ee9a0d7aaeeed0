"""What if a site falls through?"""

from dashboard.reporting.answers.answer import FromTheFirst
from solver.explore.question import Point


class Sites(FromTheFirst):
    title = "What if a site falls through?"
    value_title = "Choice"
    amount_title = "Extra cost"

    def label(self, point: Point) -> str:
        same = "The best sites" if point.plan.cost else "Another set"
        return self.difference(self.points[0], point) or same

    def choice(self, point: Point) -> str:
        return self.label(point)

    def _conclude(self, found: list[Point]) -> str:
        if len(found) == 1:
            return "No other set of sites has been found to give a plan."
        extra, sites = (
            self._money(self.amount(found[1])),
            self.difference(*found[:2], opening=False),
        )
        return f"The next best choice costs {extra} a year more than the best: {sites}."
