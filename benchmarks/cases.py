"""What is benchmarked: the public data, Vancouver's scenarios, and made-up large cities."""

import json
import os
from pathlib import Path

import numpy as np

from geodata.cases.case import Case
from solver.problem.network import SLOTS, Deadhead, Garage, Network, Route
from solver.problem.scenario import Scenario
from solver.solve import solve


def data_folder() -> Path:
    folder = os.environ.get("BUSBARN_DATA")
    if not folder:
        raise SystemExit("Set BUSBARN_DATA to the folder of public test data.")
    return Path(folder)


def facility_instance(path: Path) -> tuple[Network, float]:
    """A facility-location instance as a case with no spares, and its published optimum."""
    data = json.loads(path.read_text("utf-8"))
    garages = tuple(
        Garage(f"F{g}", f"F{g}", status="candidate", max_buses=int(room), opening_cost=fixed)
        for g, (room, fixed) in enumerate(zip(data["capacity"], data["fixed"], strict=True))
    )
    others = (0,) * (len(SLOTS) - 1)
    routes = tuple(Route(f"R{r}", f"R{r}", (int(n), *others)) for r, n in enumerate(data["demand"]))
    per_bus = np.array(data["cost"]) / np.array(data["demand"])[:, None]
    cost = np.repeat(per_bus[:, None, :], len(SLOTS), axis=1)
    unknown = np.full(cost.shape, np.nan)
    return Network(path.stem, garages, routes, Deadhead(cost, unknown, unknown), 0), data["optimum"]


def vancouver_scenarios(case: Case) -> dict[str, Scenario]:
    """The five presets, and a click on each garage of the base plan."""
    base = solve(case.network, plans=["unsplit"]).unsplit
    clicks = {
        f"toggle {use.id}": Scenario.parse(
            {"garages": {use.id: {"state": "closed" if use.open else "open"}}}, "A click"
        )
        for use in base.garages
    }
    return {key: case.presets[key] for key in case.settings.published} | clicks


def made_up_city(routes: int, garages: int, seed: int = 1) -> Network:
    """Buses in seven of the nine slots, a third of the sites candidates, and 30% spare room."""
    random = np.random.default_rng(seed)
    buses = random.integers(1, 9, (routes, len(SLOTS))) * np.array([2, 1, 1, 1, 0.3, 0.3, 1, 0, 0])
    buses = buses.astype(int)
    fleet = 1.1 * (buses[:, 0] + buses[:, 1]).sum()
    rooms = (random.dirichlet(np.full(garages, 8)) * 1.3 * fleet).astype(int).tolist()
    sites = tuple(
        Garage(
            f"G{g}",
            f"G{g}",
            status="existing" if g % 3 else "candidate",
            min_buses=room // 4,
            max_buses=room,
            cost_per_bus=0 if g % 3 else 4000,
            salvage=2000 * room,
        )
        for g, room in enumerate(rooms)
    )
    ends = random.normal(0, 12, (routes, 1, 1, 2)) + random.normal(0, 3, (routes, len(SLOTS), 1, 2))
    days = np.repeat([250, 52, 63], 3)[:, None]
    km = 2.6 * days * np.linalg.norm(ends - random.normal(0, 12, (garages, 2)), axis=-1)
    lines = tuple(Route(f"R{r}", f"R{r}", tuple(row)) for r, row in enumerate(buses.tolist()))
    return Network("Made up", sites, lines, Deadhead(np.full(km.shape, np.nan), km / 25, km))
