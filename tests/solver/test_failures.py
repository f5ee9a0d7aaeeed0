import math
from dataclasses import replace

import highspy
import pytest

from dashboard.cli import main
from geodata.cases.case import read_case
from solver.budget import Budget
from solver.errors import SolverError
from solver.mip.bundles import unsplit_bundles
from solver.mip.model import cheapest_plan_model
from solver.problem.network import Garage
from solver.problem.problem import build_problem
from solver.problem.scenario import Scenario
from solver.search.best import judged
from solver.search.optimum import fractional_optimum
from solver.solve import solve
from tests.networks import network, route


@pytest.mark.parametrize("excess", [1.001, math.inf])
def test_a_bound_above_a_plans_cost_is_a_failure_and_no_proof(tiny, excess):
    plan = solve(tiny.network, plans=["unsplit"]).unsplit
    with pytest.raises(SolverError, match="no proof can be trusted"):
        judged(plan, excess * plan.cost.total)


def test_a_bound_a_hair_above_a_plans_cost_is_its_proof(tiny):
    plan = solve(tiny.network, plans=["unsplit"]).unsplit
    proved = judged(plan, plan.cost.total * (1 + 1e-8))
    assert (proved.status, proved.bound) == ("optimal", plan.cost.total)


@pytest.mark.parametrize("command", ["solve", "explore --sites", "export --out {}/plan.csv"])
@pytest.mark.parametrize("run", [lambda _: None, lambda _: 1 / 0], ids=["gives up", "raises"])
def test_a_failure_of_the_solver_is_one_sentence(command, run, monkeypatch, capsys, tmp_path):
    monkeypatch.setattr(highspy.Highs, "run", run)
    assert main(command.format(tmp_path).split()) == 1
    errors = capsys.readouterr().err
    assert errors.splitlines()[-1].startswith("Error: the solver failed.")
    assert "Traceback" not in errors


def test_london_in_rupiah_has_the_same_bound(real_data):
    london = read_case(real_data / "london").network
    garages = tuple(replace(g, salvage=20_000 * g.salvage) for g in london.garages)
    rupiah = replace(london, garages=garages, cost_per_hour=60 * 20_000, cost_per_km=20_000)
    bounds = [
        fractional_optimum(unsplit_bundles(build_problem(own, Scenario())), Budget.of(60)).bound
        for own in (london, rupiah)
    ]
    assert bounds[1] == pytest.approx(20_000 * bounds[0])


def test_a_cutoff_is_in_the_callers_unit_of_money():
    net = network([Garage("A", "A"), Garage("B", "B")], [route("1", 2)], [[1e-6, 5e-6]])
    bundles = unsplit_bundles(build_problem(net, Scenario()))
    model = cheapest_plan_model(bundles, bundles.allowed)
    answer = model.solve(Budget.of(5), options={"objective_bound": 3e-6, "presolve": "off"})
    assert answer.pieces.tolist() == [[1, 0]] and answer.bound == pytest.approx(2e-6)
