import zipfile

import geopandas
import numpy as np
import pytest
import shapely

from geodata.cases.case import parse_case, read_case
from geodata.formats import archives
from solver.errors import InputError


def test_tiny_is_read_as_its_files_say(tiny):
    birch = tiny.network.garages[1]
    assert (birch.max_buses, birch.salvage, birch.upgrades) == (15, 3000, {"trolley": 2000})
    assert tiny.network.routes[1].buses == (4, 0, 3, 2, 0, 0, 0, 0, 0)
    assert tiny.network.deadhead.given_cost[1, 3].tolist() == [360, 200, 220]
    assert (list(tiny.presets), tiny.warnings) == (["base"], ())


def test_london_is_read_with_pvr_as_its_buses(real_data):
    network = read_case(real_data / "london").network
    assert (len(network.routes), len(network.garages)) == (610, 76)
    assert network.routes[0].buses[0] == 23
    assert np.isfinite(network.deadhead.hours).all()


def test_ids_stay_text(case):
    assert [route.id for route in case().network.routes] == ["007", "NA"]


def test_every_problem_in_every_file_is_listed_at_once(problems, folder):
    found = problems(
        case_toml="spare_precent = 5",
        garages_csv=folder.garages.replace(",20,", ",lots,"),
        routes_csv=folder.routes.replace("007,A", "007,B"),
        costs_csv="route,day,period,garage,annual_cost\n7,weekdy,am,A,5\n",
    )
    assert [problem.split(":")[0] for problem in found] == [
        "case.toml, spare_precent",
        "garages.csv, row 2, column max_buses",
        "costs.csv, row 2, column day",
        "routes.csv, row 2, column current_garage",
        "costs.csv, row 2, column route",
    ]
    assert "leading zeros" in found[-1]


def test_a_newer_case_is_refused_by_its_format_alone(problems):
    (problem,) = problems(case_toml="format = 2\nnew_idea = 1")
    assert "newer Busbarn" in problem


def test_presets_follow_base_and_take_their_keys_as_names(case):
    presets = case(case_toml="[presets.grow]\ngrowth_percent = 5").presets
    assert [(key, one.name) for key, one in presets.items()] == [("base", "Base"), ("grow", "grow")]


def test_given_costs_need_no_coordinates(case):
    read = case(
        garages_csv="id\nA\nB\n",
        routes_csv="id,buses\n1,2\n",
        costs_csv="route,day,period,garage,annual_cost\n1,weekday,all_day,A,5\n",
    )
    assert (read.route_lines, read.network.deadhead_from) == ({}, None)
    assert read.deadhead_paths("1", 49, -123, tuple(r.bus_type for r in read.network.routes)) == []
    assert "1 at B" in read.warnings[0]


def test_a_case_with_neither_costs_nor_coordinates_is_refused(problems):
    garages, routes = problems(garages_csv="id\nA\n", routes_csv="id,buses\n1,2\n2,2\n")
    assert "'lat' and 'lon' are missing" in garages and "where the routes run" in routes


def test_mixed_costs_and_a_missing_current_garage_are_warned_of(case, folder):
    today, mixed = case(
        routes_csv=folder.routes.replace("007,A", "007,"),
        costs_csv="route,day,period,garage,annual_cost\n007,weekday,all_day,A,5\n",
    ).warnings
    assert "no plan for today" in today and "007" in today
    assert "1 are given and 3 come from" in mixed


def test_a_misspelt_file_name_gets_a_hint(case):
    assert "'costs.csv'" in case(cost_csv="x").warnings[0]


def zipped(folder, path, *prefixes):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for prefix in prefixes:
            for file in folder.iterdir():
                archive.writestr(prefix + file.name, file.read_bytes())
    return path


def test_a_zip_may_hold_a_folder_and_mac_clutter(case, folder, tmp_path):
    path = zipped(folder(), tmp_path / "city.zip", "my city/", "__MACOSX/my city/._")
    assert read_case(path).network.routes == case().network.routes


def test_a_zip_of_two_cases_is_refused(folder, tmp_path):
    with pytest.raises(InputError, match=r"several cases \(new, old\)"):
        read_case(zipped(folder(), tmp_path / "city.zip", "old/", "new/"))


def test_a_zip_that_unpacks_past_the_limit_is_refused(folder, tmp_path, monkeypatch):
    monkeypatch.setattr(archives, "MAX_FILE_BYTES", 1_000_000)
    path = zipped(folder(costs_csv=" " * 1_000_001), tmp_path / "city.zip", "")
    with pytest.raises(InputError, match="more than the 1 MB"):
        read_case(path)


def test_a_cut_off_zip_is_called_damaged(folder, tmp_path):
    with pytest.raises(InputError, match="damaged"):
        parse_case(zipped(folder(), tmp_path / "city.zip", "").read_bytes()[:-30], "city.zip")


@pytest.mark.parametrize("suffix", ["geojson", "gpkg", "shp", "shp.zip"])
def test_garages_and_lines_may_be_geographic_files_in_any_declared_crs(folder, suffix):
    path = folder(garages_csv=None, routes_csv="id,buses\n1,2\n")
    points = [(-123.1, 49.2), (-123.0, 49.3)]
    for name, columns, shape in (
        ("garages", {"Depot": ["A"], "capacity": [30]}, shapely.Point(points[0])),
        ("routes", {"route_id": [1]}, shapely.LineString(points)),
    ):
        frame = geopandas.GeoDataFrame(columns, geometry=[shape], crs=4326)
        driver = "ESRI Shapefile" if "shp" in suffix else None
        frame.to_crs(26910).to_file(path / f"{name}.{suffix}", driver=driver)
    read = read_case(path)
    (garage,) = read.network.garages
    assert (garage.id, garage.max_buses) == ("A", 30)
    assert (garage.lon, garage.lat) == pytest.approx(points[0], abs=1e-6)
    assert read.route_lines["1"][0] == pytest.approx(np.array(points), abs=1e-6)


def test_a_file_that_only_claims_to_be_a_geopackage_never_reaches_gdal(problems):
    (problem,) = problems(routes_gpkg="<OGRVRTDataSource/>")
    assert "not a GeoPackage" in problem


@pytest.mark.parametrize(
    ("point", "cause"), [((49.2, -123.1), "swapped"), ((492000, 5450000), "projected")]
)
def test_geojson_outside_the_globe_names_the_cause(problems, line, point, cause):
    (problem,) = problems(routes_geojson=[line(point, point, id="NA")])
    assert problem.startswith("routes.geojson, feature 1") and cause in problem


def test_a_basemap_feature_of_no_known_kind_is_left_out_with_a_hint(case, line):
    points = ((-123, 49.2), (-123, 49.3))
    read = case(
        basemap_geojson=[line(*points, kind="rail", name="Expo"), line(*points, kind="fery")]
    )
    assert [(feature.kind, feature.name) for feature in read.basemap] == [("rail", "Expo")]
    assert "Did you mean 'ferry'?" in read.warnings[0]


def test_garages_that_share_a_name_are_told_apart_by_their_ids(case):
    read = case(
        garages_csv="id,name,lat,lon\nA,Mill,49.2,-123\n7,Mill,49.3,-123\nC,Quay,49.1,-123\n"
    )
    assert [garage.name for garage in read.network.garages] == ["Mill (A)", "Mill (7)", "Quay"]
