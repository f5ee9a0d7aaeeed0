"""The finding: what the plan on the map costs against its baseline, and the price of whole routes.

Someone will read it aloud, so each amount is a total that is called one, or the difference of two
plans that the sentence names. No action is credited with a difference that has other causes.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from dashboard.reporting import words
from dashboard.reporting.changes import Change, changes_of
from geodata.cases.case import Case
from solver.errors import listed
from solver.plan import Plan, Result, Status
from solver.references import Reference

BASELINES: dict[str, str] = {
    Reference.BASE: "the base case",
    "today": "today",
    Reference.EXISTING: "the best plan on the existing garages alone",
}
_MOST_NAMED = 3


@dataclass(frozen=True)
class Difference:
    """What one plan costs more than another, and how far the two searches can tell."""

    plan: Plan
    other: Plan

    @property
    def amount(self) -> int:
        assert self.plan.cost and self.other.cost
        return round(self.plan.cost.total - self.other.cost.total)

    @property
    def exact(self) -> bool:
        return _slack(self.plan) == _slack(self.other) == 0

    @property
    def unclear(self) -> bool:
        """Whether a longer search could close it, or turn it round."""
        dearer, cheaper = (self.plan, self.other)[:: 1 if self.amount > 0 else -1]
        slack = _slack(dearer) if self.amount else max(_slack(dearer) or 0, _slack(cheaper) or 0)
        return not self.exact and abs(self.amount) <= (slack or 0)

    def size(self, currency: str) -> str:
        return ("" if self.exact else "about ") + words.rounded_money(abs(self.amount), currency)


def _slack(plan: Plan) -> float | None:
    """What a longer search might still save; None if that is not known."""
    if plan.repaired is not None:  # exact for the split plan that it repairs
        return 0 if plan.repaired.status == Status.OPTIMAL else None
    if plan.status in (Status.OPTIMAL, Status.GIVEN):
        return 0
    return plan.cost.total - plan.bound if plan.cost and plan.bound is not None else None


@dataclass(frozen=True)
class Finding:
    case: Case
    result: Result
    #: Those that have been solved so far. Until then, the finding is true without them.
    references: Mapping[Reference, Result]
    #: The plan on the map.
    shown: str = "unsplit"

    def __str__(self) -> str:
        return " ".join(self.sentences)

    @property
    def sentences(self) -> list[str]:
        if self.plan is None:
            return [self._no_plan()]
        return list(filter(None, [self.lead, self.whole_routes, self._uncosted()]))

    @property
    def plan(self) -> Plan | None:
        return _found(self.result, self.shown)

    @property
    def baseline(self) -> tuple[str, Plan] | None:
        """A key of `BASELINES`, and the plan that the first sentence measures from."""
        if base := _found(self.references.get(Reference.BASE), self.shown):
            return Reference.BASE, base
        if self.shown != "today" and (today := _found(self.result, "today")):
            return None if self._awaits_base else ("today", today)
        existing = _found(self.references.get(Reference.EXISTING), self.shown)
        return (Reference.EXISTING, existing) if existing else None

    @property
    def _awaits_base(self) -> bool:
        base = self.references.get(Reference.BASE)
        return bool(self._changes) and (base is None or self.shown in base.pending)

    @property
    def lead(self) -> str:
        """The first sentence."""
        if self.plan is None:
            return self._no_plan()
        kind, other = self.baseline or ("", self.plan)
        difference = Difference(self.plan, other)
        if kind == Reference.BASE and (difference.amount or self.shown != "today"):
            text = self._against_base(difference)
        elif kind == "today":
            text = self._against_today(difference)
        elif kind == Reference.EXISTING and self._opened:
            text = self._against_existing(difference)
        else:
            text = self._total()
        return words.sentence(text)

    def _against_base(self, difference: Difference) -> str:
        changes, totals = self._changes, self._totals(difference)
        closes = any(change.closes_a_garage for change in changes)
        # The heuristic's total also moves with the split plan that it happens to start from.
        by_action = self.shown in ("unsplit", "split") and len(changes) <= _MOST_NAMED
        if by_action and all(change.action for change in changes):
            subject = listed([change.action for change in changes])
            subject = f"with splits allowed, {subject}" if self.shown == "split" else subject
            text = f"{subject} {self._costs(difference, 'the base case')}{totals}"
        else:
            costs = self._costs(difference, "in the base case")
            text = f"{self._under_changes}{words.PLAN_NOUNS[self.shown]} {costs}{totals}"
        fixed = "pulls" in self.case.contents.tables and self.shown != "today"
        if closes and fixed and difference.amount > 0 and not difference.unclear:
            text += "; rescheduling the buses would win some of that back"
        return text

    def _against_today(self, difference: Difference) -> str:
        broken = len(difference.other.violations)
        today = "today’s plan" + (
            f", which breaks {words.count(broken, 'limit')}" if broken else ""
        )
        # The moves are named too, or the sites would get the credit for them.
        moved = len(difference.plan.moved_from(difference.other))
        sites = self._site_changes("closes")
        deeds = [f"moves {words.count(moved, 'route')}", *sites] if moved and sites else sites
        subject = f"{self._under_changes}{words.PLAN_NOUNS[self.shown]}"
        return f"{subject} {''.join(f'{deed}, ' for deed in deeds)}{'and ' * bool(deeds)}" + (
            self._costs(difference, today)
        )

    def _against_existing(self, difference: Difference) -> str:
        alone, totals = BASELINES[Reference.EXISTING], self._totals(difference)
        if self.shown == "heuristic" or difference.unclear or difference.amount >= 0:
            costs = self._costs(difference, "it does on the existing garages alone")
            return (
                f"{words.PLAN_NOUNS[self.shown]} opens {_named(self._opened)}, and {costs}{totals}"
            )
        opening = f"{'with splits allowed, ' * (self.shown == 'split')}opening"
        size = difference.size(self._currency)
        if self._worth_is_the_lead:
            verb, its = ("are", "their") if self._opened[1:] else ("is", "its")
            return (
                f"the most that it would be worth paying for {_named(self._opened)}, which {verb} "
                f"not costed, is {size} a year: {its} saving against {alone}{totals}"
            )
        return f"{opening} {_named(self._opened)} saves {size} a year against {alone}{totals}"

    def _total(self) -> str:
        assert self.plan and self.plan.cost
        total = words.rounded_money(self.plan.cost.total, self._currency)
        broken = len(self.plan.violations)
        if self.shown == "today":
            grown = self.result.problem.scenario.growth_percent
            lead = f"with {grown:+g}% growth, " if grown else ""
            if any(own.growth_percent for own in self.result.problem.scenario.routes.values()):
                lead = "with the scenario’s changes of service, "
            more = f"breaks {words.count(broken, 'limit')}" if broken else ""
        else:
            lead, more = self._under_changes, " and ".join(self._site_changes("does not use"))
        more = more and f", and {more}"
        return f"{lead}{words.PLAN_NOUNS[self.shown]} costs a total of {total} a year{more}"

    def _costs(self, difference: Difference, other: str) -> str:
        if difference.unclear:
            return f"costs the same as {other}, as far as the search can tell"
        if not difference.amount:
            return f"costs the same as {other}"
        side = "more" if difference.amount > 0 else "less"
        return f"costs {difference.size(self._currency)} a year {side} than {other}"

    def _totals(self, difference: Difference) -> str:
        plans = (difference.plan, difference.other)
        one, other = (
            words.rounded_money(p.cost.total if p.cost else 0, self._currency) for p in plans
        )
        return f" ({one} against {other})" if one != other and not difference.unclear else ""

    @property
    def whole_routes(self) -> str:
        """The second sentence."""
        name = "heuristic" if self.shown == "heuristic" else "unsplit"
        name = name if name in self.result.plans else "heuristic"
        split, whole = _found(self.result, "split"), self.result.plans.get(name)
        if split is None or whole is None:
            return ""
        limit = self.result.problem.scenario.max_moves if name == "unsplit" else None
        moves = "" if limit is None else f", with at most {words.count(limit, 'route')} moved"
        if whole.cost is None:
            if name in self.result.pending:
                return ""
            none = "No plan can" if whole.status == Status.INFEASIBLE else "No plan was found to"
            return f"{none} give every route one garage{moves}."
        difference = Difference(whole, split)
        if not split.split_routes and not difference.amount:
            return "No route gains from being split."
        how = ", by the heuristic," if name == "heuristic" else moves and f"{moves},"
        routes = len(split.split_routes)
        share = words.share(split_share(self.result, split))
        other = (
            f"splitting {words.count(routes, 'route')} ({share} of the fleet)"
            if routes
            else "the best plan with splits allowed"
        )
        return f"Giving every route one garage{how} {self._costs(difference, other)}."

    def _uncosted(self) -> str:
        free = self._opened_uncosted
        if not free or self._worth_is_the_lead:
            return ""
        verb, it = ("are", "them") if free[1:] else ("is", "it")
        worth = self._worth
        if worth is None or worth.amount >= 0 or worth.unclear:
            return f"{_named(free)} {verb} not costed."
        return (
            f"{_named(free)} {verb} not costed: against the best plan without {it}, "
            f"{worth.size(self._currency)} a year is the most that would be worth paying."
        )

    @property
    def _worth(self) -> Difference | None:
        without = _found(self.references.get(Reference.COSTED), self.shown)
        by_search = self.shown in ("split", "unsplit")
        return Difference(self.plan, without) if self.plan and without and by_search else None

    @property
    def _worth_is_the_lead(self) -> bool:
        kind, other = self.baseline or ("", None)
        if not (self.plan and other and kind == Reference.EXISTING and self.shown != "heuristic"):
            return False
        saving, problem = Difference(self.plan, other), self.result.problem
        all_free = len(problem.uncosted_sites) == sum(
            g.status == "candidate" for g in problem.garages
        )
        return all_free and saving.amount < 0 and not saving.unclear

    def _no_plan(self) -> str:
        plan = self.result.plans.get(self.shown)
        if plan is None:
            unknown = "The case does not say which garage runs every route today."
            return unknown if self.shown == "today" else "There is no plan to show."
        split = self.result.plans.get("split")
        which = "plan" if split is None or split.cost is None else f"{self.shown} plan"
        lead = f"No {which} exists." if plan.status == Status.INFEASIBLE else ""
        return " ".join(filter(None, [lead, *plan.reasons[:1]])) or "No plan has been found."

    @property
    def _currency(self) -> str:
        return self.case.settings.currency

    @property
    def _changes(self) -> list[Change]:
        return [c for c in changes_of(self.case, self.result.problem.scenario) if c.phrase]

    @property
    def _under_changes(self) -> str:
        changes = self._changes
        if len(changes) > 2:
            return f"with the {len(changes)} changes of “{self.result.problem.scenario.name}”, "
        return f"with {listed([change.phrase for change in changes])}, " if changes else ""

    def _sites(self, status: str, *, is_open: bool) -> list[str]:
        uses = self.plan.garages if self.plan and self.shown != "today" else ()
        pairs = zip(self.result.problem.garages, uses, strict=False)
        return [g.name for g, use in pairs if g.status == status and use.open == is_open]

    @property
    def _opened(self) -> list[str]:
        return self._sites("candidate", is_open=True)

    @property
    def _opened_uncosted(self) -> list[str]:
        return [g.name for g in self.result.problem.uncosted_sites if g.name in self._opened]

    def _site_changes(self, closes: str) -> list[str]:
        """Such as "opens Richmond" and "closes Oakridge"."""
        free = self._opened_uncosted
        opened = [f"{name} (not costed)" if name in free else name for name in self._opened]
        parts = (("opens", opened), (closes, self._sites("existing", is_open=False)))
        return [f"{verb} {_named(names)}" for verb, names in parts if names]


def leading_plan(result: Result) -> str:
    """The plan that a finding is about where there is no map."""
    return next(
        (name for name in ("unsplit", "heuristic", "split") if name in result.plans), "today"
    )


def split_share(result: Result, plan: Plan) -> float:
    """Of the buses out at the network's peak, those on the plan's split routes."""
    problem = result.problem
    loads = problem.route_loads[:, problem.route_loads.sum(axis=0).argmax()]
    split = loads[[problem.route_index[route] for route in plan.split_routes]].sum()
    return float(split / max(loads.sum(), 1))


def _found(result: Result | None, name: str) -> Plan | None:
    plan = result.plans.get(name) if result else None
    return plan if plan and plan.cost else None


def _named(names: list[str]) -> str:
    return listed(names) if len(names) <= _MOST_NAMED else words.count(len(names), "garage")
