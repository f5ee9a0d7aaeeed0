import pytest

from geodata.cases.scenario_files import parse_scenario, read_scenario, scenario_toml
from solver.errors import InputError
from solver.problem.scenario import Scenario


def test_a_written_scenario_reads_back_the_same():
    scenario = Scenario(
        name='Côte "B"',
        max_moves=0,
        garages={"N.1": {"lat": 49.2, "lon": -123, "bus_types": [], "upgrades": {"trolley": 5}}},
        routes={"007": {"forbid": ["A"], "group": ""}},
    )
    assert parse_scenario(scenario_toml(scenario).encode(), "other.toml") == scenario


def test_the_format_is_always_written():
    assert scenario_toml(Scenario()) == 'format = 1\nname = "Base"\n'


def test_an_unnamed_scenario_takes_its_file_name(tmp_path):
    (tmp_path / "grow.toml").write_text("growth_percent = 5", encoding="utf-16")
    assert read_scenario(tmp_path / "grow.toml") == Scenario(name="grow", growth_percent=5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[garages.A]\nstat = "open"', "s.toml, garages.A.stat: .* Did you mean 'state'"),
        ("max_moves = 1\nname = “B”", "s.toml, line 2: .* curly quotes"),
        ("format = 2\nnew_idea = 1", "^s.toml, format: .* newer Busbarn.*$"),
    ],
)
def test_a_fault_is_named_with_its_place_and_fix(text, message):
    with pytest.raises(InputError, match=message):
        parse_scenario(text.encode(), "s.toml")


def test_a_code_page_that_could_be_misread_is_refused():
    with pytest.raises(InputError, match="Save the file as UTF-8"):
        parse_scenario('name = "Закрыть"'.encode("cp1251"), "s.toml")
