"""Which bus garages to open, how big to make them, and which garage runs each route.

    case = read_case("my-city/")
    result = solve(case.network, Scenario(garages={"E5": {"state": "closed"}}))
    result.unsplit.cost.total

These names, as docs/python.md describes them, keep working in every release. The packages
`solver`, `geodata` and `dashboard` are internal.
"""

from busbarn.calls import Answer, explore, export, import_gtfs, to_geodataframe
from geodata.cases.case import VANCOUVER, Case, read_case
from geodata.cases.scenario_files import read_scenario
from solver.errors import InputError
from solver.plan import Plan, Result
from solver.problem.scenario import Scenario
from solver.solve import solve

__all__ = [
    "VANCOUVER",
    "Answer",
    "Case",
    "InputError",
    "Plan",
    "Result",
    "Scenario",
    "explore",
    "export",
    "import_gtfs",
    "read_case",
    "read_scenario",
    "solve",
    "to_geodataframe",
]
