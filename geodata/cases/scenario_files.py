"""Scenarios as TOML files."""

from pathlib import Path

import tomli_w

from geodata.contents.settings import refuse_newer_format
from geodata.formats.files import read_whole
from geodata.formats.text import parse_toml
from geodata.limits import MAX_TOML_BYTES
from solver.problem.scenario import SCENARIO_FORMAT, Scenario


def parse_scenario(data: bytes, source: str) -> Scenario:
    """The scenario in a file's bytes. `source` names the file in messages, and its stem
    names a scenario that has no name of its own."""
    values = parse_toml(data, source)
    refuse_newer_format(values, SCENARIO_FORMAT, source)
    return Scenario.parse({"name": Path(source).stem[:200] or "Scenario", **values}, source)


def read_scenario(path: str | Path) -> Scenario:
    """The scenario in a file, or an `InputError` with every fault by key."""
    return parse_scenario(read_whole(path, MAX_TOML_BYTES), str(path))


def scenario_toml(scenario: Scenario) -> str:
    """The text of a file that reads back as `scenario`."""
    values = scenario.model_dump(exclude_defaults=True)
    return tomli_w.dumps({"format": SCENARIO_FORMAT, "name": scenario.name, **values})
