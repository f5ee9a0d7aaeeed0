import pytest

from geodata.cases.case import case_from_files
from geodata.cases.copying import case_files
from geodata.cases.editing import with_settings, without_row
from solver.problem.problem import build_problem

PRESETS = """
[presets.p.garages.7]
state = "closed"
[presets.p.garages.A]
max_buses = 30
[presets.p.routes.007]
pin = 7
[presets.p.routes.NA]
forbid = "7"
"""


def edited(case, edit, *arguments):
    return case_from_files(edit(case_files(case), *arguments), "edited")


def test_a_removed_garage_leaves_the_ready_scenarios(case):
    after = edited(case(case_toml=PRESETS), without_row, "garages", "7")
    preset = after.presets["p"]
    assert list(preset.garages) == ["A"] and preset.garages["A"].max_buses == 30
    assert (preset.routes["007"].pin, preset.routes["NA"].forbid) == (None, [])
    build_problem(after.network, preset)


@pytest.mark.parametrize("heading", ["id", "Route_ID"])
def test_a_removed_route_takes_its_line_pulls_and_rules_along(case, line, heading):
    lines = [line((-123, 49.2), (-123, 49.3), **{heading: id}) for id in ("007", "NA")]
    pulls = "route,day,period,kind,lat,lon,per_bus\nNA,weekday,all_day,out,49.2,-123,1\n"
    before = case(case_toml=PRESETS, routes_geojson=lines, pulls_csv=pulls)
    after = edited(before, without_row, "routes", "NA")
    assert after.warnings == () and list(after.presets["p"].routes) == ["007"]
    assert after.route_lines["007"][0].tolist() == [[-123, 49.2], [-123, 49.3]]


def test_changed_settings_keep_the_files_comments(case):
    text = '# From finance\nname = "Old # one"  # ours\ncost_per_km = 2 # 2024\n'
    text += "[days_per_year]\nsunday = 60\n"
    values = {"name": 'A "new" one', "cost_per_km": 2.5, "detour": 1.4}
    after = edited(case(case_toml=text), with_settings, values)
    assert {key: getattr(after.settings, key) for key in values} == values
    assert after.settings.days_per_year.sunday == 60
    assert all(
        x in after.contents.settings_file for x in (b"# From finance", b"# ours", b"2.5 # 2024")
    )


def test_a_setting_written_over_several_lines_can_be_changed(case):
    before = case(case_toml='notes = """\ndetour = 9\n"""\n')
    after = edited(before, with_settings, {"detour": 1.4}).settings
    assert (after.notes, after.detour) == ("detour = 9\n", 1.4)
