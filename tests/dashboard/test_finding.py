import re
import threading
from dataclasses import replace
from pathlib import Path

import pytest

from dashboard.cli import main
from dashboard.cli.running import solved_references
from dashboard.reporting.finding import Finding
from dashboard.reporting.inputs import rests_on
from dashboard.reporting.words import rounded_money
from geodata.cases.case import case_from_files
from solver.plan import PLANS, Status
from solver.problem.network import Garage
from solver.problem.problem import build_problem
from solver.problem.scenario import Scenario
from solver.references import Reference
from solver.solve import solve
from tests.networks import network, random_case, route


def finding(case, scenario=None, shown="unsplit", result=None):
    result = result or solve(case.network, scenario)
    references = solved_references(case, result, shown, 60, threading.Event())
    return Finding(case, result, references, shown)


@pytest.fixture
def of(tiny):
    """The finding on a network made in code."""
    return lambda net, *more: finding(replace(tiny, network=net), *more)


@pytest.mark.parametrize(
    ("changes", "shown", "sentence"),
    [
        (
            {},
            "unsplit",
            "The best unsplit plan moves 2 routes, opens Cedar Flats, and costs $4,120 a year less "
            "than today’s plan, which breaks 1 limit.",
        ),
        ({}, "today", "Today’s plan costs a total of $47,200 a year, and breaks 1 limit."),
        (
            {"garages": {"B": {"state": "closed"}}},
            "unsplit",
            "Closing Birch Yard costs $7,540 a year more than the base case "
            "($50,600 against $43,100).",
        ),
        (
            {"garages": {"B": {"state": "closed"}}},
            "split",
            "With splits allowed, closing Birch Yard costs $8,540 a year more than the base case "
            "($50,000 against $41,500).",
        ),
        (
            {"garages": {"C": {"state": "open"}}},
            "unsplit",
            "Opening Cedar Flats costs the same as the base case.",
        ),
    ],
)
def test_the_first_sentence_is_about_the_plan_on_the_map(tiny, changes, shown, sentence):
    assert finding(tiny, Scenario(**changes), shown).lead == sentence


def test_closing_oakridge_is_measured_from_the_base_case(vancouver):
    assert finding(vancouver, vancouver.presets["eliminate-oakridge"]).lead == (
        "Closing Oakridge costs $2.49M a year more than the base case ($17.35M against $14.86M); "
        "rescheduling the buses would win some of that back."
    )


def test_a_closure_is_not_credited_with_the_cost_of_growth(tiny):
    lead = finding(tiny, Scenario(growth_percent=-10, garages={"B": {"state": "closed"}})).lead
    assert lead.startswith("With -10% growth and Birch Yard closed, the best unsplit plan costs")


def test_the_second_sentence_prices_whole_routes_and_gives_the_share_of_the_fleet(of):
    """Route 1 has 4 of the 5 buses. Split, it costs 3 + 2; whole, it must go to B, for 8."""
    garages = [Garage("A", "A", max_buses=3), Garage("B", "B")]
    net = network(garages, [route("1", 4), route("2", 1)], [[1, 2], [9, 1]])
    assert of(net).sentences == [
        "The best unsplit plan costs a total of $9 a year, and does not use A.",
        "Giving every route one garage costs $3 a year more than splitting 1 route "
        "(80% of the fleet).",
    ]


def with_a_site(**more):
    garages = [Garage("A", "Old"), Garage("M", "Marpole", status="candidate", **more)]
    return network(garages, [route("1", 10)], [[50, 20]])


def test_with_no_today_a_new_site_is_measured_from_the_existing_garages(of):
    assert of(with_a_site(opening_cost=100)).lead == (
        "Opening Marpole saves $200 a year against the best plan on the existing garages alone "
        "($300 against $500)."
    )


def test_the_saving_of_a_site_with_no_cost_is_the_most_that_it_is_worth(of):
    assert of(with_a_site()).lead == (
        "The most that it would be worth paying for Marpole, which is not costed, is $300 a year: "
        "its saving against the best plan on the existing garages alone ($200 against $500)."
    )
    net = with_a_site()
    net = replace(net, routes=(route("1", 10, current_garage="A"),))
    assert "opens Marpole (not costed)" in of(net).lead
    assert of(net).sentences[-1] == (
        "Marpole is not costed: against the best plan without it, $300 a year is the most that "
        "would be worth paying."
    )


def test_until_the_base_case_is_solved_the_finding_is_a_total(tiny):
    result = solve(tiny.network, Scenario(garages={"B": {"state": "closed"}}))
    assert "costs a total of $50,600 a year" in Finding(tiny, result, {}).lead


@pytest.mark.parametrize(
    ("bound", "words"),
    [(50_000, "costs about $7,540 a year more"), (43_000, "as far as the search can tell")],
)
def test_a_difference_of_unproved_plans_is_about_so_much_or_none(tiny, bound, words):
    result = solve(tiny.network, Scenario(garages={"B": {"state": "closed"}}))
    unproved = replace(result.unsplit, status=Status.FEASIBLE, bound=bound)
    result = replace(result, plans={**result.plans, "unsplit": unproved})
    lead = Finding(tiny, result, {Reference.BASE: solve(tiny.network)}).lead
    assert words in lead and ("$" in lead) == ("about" in words)


def test_an_idle_garage_is_not_said_to_cost_anything(tmp_path, capsys):
    folder = Path(__file__).parent.parent / "troubles" / "closing-headline"
    case = str(tmp_path / "case")
    main(["import-gtfs", f"{folder}/feed", "--garages", f"{folder}/garages.csv", "--out", case])
    capsys.readouterr()
    main(["solve", case])
    text = " ".join(capsys.readouterr().out.split())
    assert "costs a total of €21,500 a year, and does not use East." in text
    assert "Rates are placeholders; bus counts and travel times are estimated." in text
    main(["solve", case, "--scenario", f"{folder}/keep-open.toml"])
    assert "Keeping East open costs the same as the base case." in capsys.readouterr().out


def test_json_makes_no_further_solve(monkeypatch, capsys):
    monkeypatch.setattr("dashboard.cli.commands.solved_references", None)
    assert main(["solve", "--scenario", "minimum-75", "--plans", "today", "--json"]) == 0


@pytest.mark.parametrize("seed", range(60))
def test_every_amount_is_the_difference_of_the_two_plans_that_it_names(of, seed):
    net, scenario = random_case(9000 + seed, routes=5, most_buses=12)
    if seed % 2:
        scenario = Scenario()
    if seed % 3:
        net = replace(net, routes=tuple(replace(r, current_garage=None) for r in net.routes))
        scenario = scenario.model_copy(update={"max_moves": None})
    result = solve(net, scenario)
    candidates = [g for g in result.problem.garages if g.status == "candidate"]

    def total(name, closed=(), of_scenario=scenario):
        changed = of_scenario.changed("garages", {g.id: {"state": "closed"} for g in closed})
        return solve(net, changed, plans=[name]).plans[name].cost.total

    def named_pair(sentence, shown):
        """The totals of the two plans that these words name."""
        if sentence.startswith("Giving every route"):
            return total("heuristic" if "heuristic" in sentence else "unsplit"), total("split")
        if "existing garages alone" in sentence:
            return total(shown), total(shown, candidates)
        if "the best plan without" in sentence:
            free = [g for g in candidates if not g.cost_per_bus and not g.opening_cost]
            return total(shown), total(shown, free)
        if "base case" in sentence:
            return total(shown), total(shown, of_scenario=Scenario())
        return (total(shown), 0) if "a total of" in sentence else (total(shown), total("today"))

    for shown in PLANS:
        for sentence in of(net, None, shown, result).sentences:
            amounts = re.findall(r"−?\$[\d,]*\d", re.sub(r"^With .*?, (the|today)", "", sentence))
            if amounts:
                one, other = named_pair(sentence, shown)
                expected = [one if "a total of" in sentence else abs(one - other), one, other]
                assert amounts == [rounded_money(a, "$") for a in expected[: len(amounts)]]
                assert " more than" not in sentence or one > other
                assert not re.search(" less than| saves |worth paying", sentence) or one < other
            elif "costs the same" in sentence:
                one, other = named_pair(sentence, shown)
                assert one == pytest.approx(other)


FILES = {
    "garages.csv": b"id,lat,lon\nA,45,7\n",
    "routes.csv": b"id,buses,current_garage,start_lat,start_lon,end_lat,end_lon\n1,2,A,45,7,45.1,7",
}
IMPORTED = 'sources = ["GTFS feed x.zip"]\n'


@pytest.mark.parametrize(
    ("settings", "changes", "line"),
    [
        ("", {}, "Rates are placeholders; travel times are estimated; bus counts and today’s"),
        ("cost_per_hour = 60", {}, "Travel times are estimated; rates, bus counts and today’s"),
        (IMPORTED + "cost_per_hour = 60", {}, "Rates are placeholders; bus counts and travel"),
        (
            IMPORTED + "cost_per_hour = 95\ninputs.rates = 'placeholder'",
            {},
            "Bus counts and travel",
        ),
        (IMPORTED + "inputs.rates = 'placeholder'", {"cost_per_hour": 90}, "Bus counts and travel"),
        (
            "inputs = {rates = 'estimated', travel = 'given'}",
            {},
            "Rates are estimated; bus counts,",
        ),
    ],
)
def test_what_the_figures_rest_on_is_told_from_the_case(settings, changes, line):
    case = case_from_files(FILES | {"case.toml": settings.encode()}, "Case")
    assert rests_on(case, build_problem(case.network, Scenario(**changes))).startswith(line)
