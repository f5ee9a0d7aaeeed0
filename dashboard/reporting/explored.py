"""An exploration in a planner's words and figures, for the page, the terminal and the briefing."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from dashboard.reporting import words
from dashboard.reporting.changes import changes_of
from dashboard.reporting.tables import Column, Table
from geodata.cases.case import Case
from solver.costs import PRICES
from solver.errors import listed
from solver.explore.question import Exploration, Point
from solver.explore.sweep import RATES, flips, garage_and_key
from solver.limits import LIMITS
from solver.plan import Status
from solver.problem.overrides import changed_garages

ASSUMPTIONS = {
    "growth_percent": "Growth (%)",
    RATES: "Deadhead rates (% change)",
    "cost_per_hour": "Cost per hour",
    "cost_per_km": "Cost per km",
    "spare_percent": "Spare buses (%)",
    "candidate_min_buses": "Minimum for new sites",
    **{limit.key: limit.noun for limit in LIMITS},
    **{price.key: price.label[0].lower() + price.label[1:] for price in PRICES},
}


@dataclass(frozen=True)
class Explored:
    case: Case
    exploration: Exploration

    @property
    def kind(self) -> str:
        return self.exploration.question.kind

    @property
    def points(self) -> tuple[Point, ...]:
        """For rules, without the first, which is what the others are measured from."""
        return self.exploration.points[1:] if self.kind == "rules" else self.exploration.points

    @cached_property
    def _names(self) -> dict[str, str]:
        garages = changed_garages(self.case.network, self.exploration.question.scenario)
        return {garage.id: garage.name for garage in garages}

    @property
    def value_title(self) -> str:
        if self.kind != "sweep":
            return {"moves": "Routes moved", "sites": "Choice", "rules": "Rule"}[self.kind]
        garage, key = garage_and_key(self.exploration.question.assumption)
        return f"{self._names[garage]}: {ASSUMPTIONS[key]}" if garage else ASSUMPTIONS[key]

    @property
    def title(self) -> str:
        return {
            "moves": "How many routes need to move?",
            "sites": "What if a site falls through?",
            "sweep": f"Does it hold? {self.value_title}",
            "rules": "What do the route rules cost?",
        }[self.kind]

    @property
    def amount_title(self) -> str:
        titles = {
            "moves": "Saving against today",
            "sites": "Extra cost",
            "rules": "Cost of the rule",
        }
        return "Cost a year" if self.plots_totals else titles[self.kind]

    @property
    def plots_totals(self) -> bool:
        return self.kind == "sweep" or (self.kind == "moves" and self.exploration.today is None)

    def amount(self, point: Point) -> float | None:
        """What the chart plots."""
        total, first, today = point.total, self.exploration.points[0].total, self.exploration.today
        if total is None or point.estimated_saving is not None:
            return point.estimated_saving
        if self.kind in ("sites", "rules"):
            return None if first is None else abs(total - first)
        return today - total if self.kind == "moves" and today is not None else total

    def proved(self, point: Point) -> bool:
        measured_from = self.exploration.points[:1] if self.kind in ("sites", "rules") else ()
        return all(p.plan.status == Status.OPTIMAL for p in (point, *measured_from))

    def status(self, point: Point) -> str:
        if point.estimated_saving is not None:
            return "estimated"
        if self.kind == "rules" and point.plan.cost and self.amount(point) is None:
            return "lifting it gives a plan"
        return words.status_words(point.plan)

    def label(self, point: Point) -> str:
        if self.kind == "sites":
            return self.difference(self.points[0], point) or (
                "The best sites" if point.plan.cost else "Another set"
            )
        if self.kind == "rules":
            changes = changes_of(self.case, self.exploration.question.scenario)
            return next((c.text for c in changes if c.paths == point.lifted), "All the rules")
        return f"{point.value:,.10g}"

    def _named(self, ids: Iterable[str]) -> str:
        return listed(sorted(self._names[id] for id in ids))

    def difference(self, before: Point, after: Point, *, opening: bool = True) -> str:
        """How the sites differ; with a capital letter if it is `opening` a sentence."""
        opened, closed = after.sites - before.sites, before.sites - after.sites
        if not (before.plan.cost and after.plan.cost and (opened or closed)):
            return ""
        if opened and closed:
            return f"{self._named(opened)} in place of {self._named(closed)}"
        lead = "With" if opening else "with"
        return f"{lead} {self._named(opened)} too" if opened else f"{lead}out {self._named(closed)}"

    @property
    def finding(self) -> str:
        if not self.exploration.done:
            return f"Working: {words.count(len(self.points), 'answer')} so far."
        return self.conclusion

    @property
    def conclusion(self) -> str:
        """From the points that there are, whether or not more may come."""
        exploration = self.exploration
        found = [point for point in self.points if point.plan.cost]
        impossible = [point.plan.status == Status.INFEASIBLE for point in exploration.points]
        if self.kind == "rules" and self.points and all(impossible):
            text = "There is no plan, and lifting a rule does not give one."
        elif self.kind == "rules" and not self.points:
            text = "No rule has been priced."
        elif not found:
            text = "No plan was found."
        else:
            tell = {
                "moves": self._moves,
                "sites": self._sites,
                "sweep": self._sweep,
                "rules": self._rules,
            }
            text = tell[self.kind](found)
        if not all(self.proved(p) or p.plan.status == Status.INFEASIBLE for p in self.points):
            text += " Not every answer is proved."
        if exploration.failed:
            return f"The solver failed before the end. {text}"
        if not exploration.done:
            return f"Not finished. {text}"
        return f"Stopped early. {text}" if exploration.stopped else text

    def _money(self, amount: float | None) -> str:
        return words.rounded_money(amount or 0, self.case.settings.currency)

    def _moves(self, found: list[Point]) -> str:
        first, last = found[0], found[-1]
        gain = (first.total or 0) - (last.total or 0)
        text = f"The best plan moves {words.count(int(last.value), 'route')}."
        below = [
            p
            for p in self.points
            if p.value == first.value - 1 and p.plan.status == Status.INFEASIBLE
        ]
        if below:
            text += f" The fewest moves that meet every limit are {first.value:g}."
        enough = next(p for p in found if (p.total or 0) - (last.total or 0) <= gain / 5)
        if enough is not last:
            extra = self._money((enough.total or 0) - (last.total or 0))
            text += f" Moving only {enough.value:g} costs {extra} a year more than the best."
        return text

    def _sites(self, found: list[Point]) -> str:
        if len(found) == 1:
            return "No other set of sites has been found to give a plan."
        extra, sites = (
            self._money(self.amount(found[1])),
            self.difference(found[0], found[1], opening=False),
        )
        return f"The next best choice costs {extra} a year more: {sites}."

    def _sweep(self, found: list[Point]) -> str:
        changes = [
            f"Between {self.label(a)} and {self.label(b)}: "
            + (
                self.difference(a, b, opening=False)
                or ("a plan becomes possible" if b.plan.cost else "no plan")
            )
            + "."
            for a, b in flips(self.exploration)
        ]
        if not changes:
            return (
                f"{self.value_title}: the same sites are best "
                f"from {self.label(found[0])} to {self.label(found[-1])}."
            )
        more = (
            f" They change {words.count(len(changes) - 2, 'more time')}."
            if len(changes) > 2
            else ""
        )
        return f"{self.value_title}. {' '.join(changes[:2])}{more}"

    def _rules(self, found: list[Point]) -> str:
        if self.exploration.points[0].plan.cost is None:
            proved = self.exploration.points[0].plan.status == Status.INFEASIBLE
            none = "There is no plan" if proved else "No plan was found"
            return f"{none}, until this is lifted: {self.label(found[0])}."
        about = "" if self.proved(found[-1]) else "about "
        return f"{self.label(found[-1])}: {about}{self._money(self.amount(found[-1]))} a year."

    @property
    def table(self) -> Table:
        with_amount = not self.plots_totals
        with_sites = self.kind in ("moves", "sweep")
        columns = (
            Column(self.value_title),
            Column("Total without it" if self.kind == "rules" else "Total", "money"),
            *([Column(self.amount_title, "money")] if with_amount else []),
            Column("Status"),
            *([Column("Sites, against the row above")] if with_sites else []),
        )
        rows = [
            (
                self.label(point),
                point.total and point.total - (point.estimated_saving or 0),
                *([self.amount(point)] if with_amount else []),
                self.status(point),
                *([self.difference(self.points[max(n - 1, 0)], point)] if with_sites else []),
            )
            for n, point in enumerate(self.points)
        ]
        return Table(columns, rows)
