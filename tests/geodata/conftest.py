import json

import pytest

from geodata.cases.case import read_case
from solver.errors import InputError

GARAGES = "id,name,lat,lon,max_buses,salvage\nA,Côte,49.2,-123.1,20,1200\n7,Birch,49.25,-123,,\n"
ROUTES = (
    "id,current_garage,start_lat,start_lon,end_lat,end_lon,weekday_all_day\n"
    "007,A,49.21,-123.1,49.3,-123.1,3\nNA,7,49.22,-123,49.24,-123.05,4\n"
)


@pytest.fixture
def folder(tmp_path):
    """Writes a two-route case. `garages_csv=...` replaces garages.csv, and None removes it."""

    def write(**files):
        path = tmp_path / "case"
        path.mkdir(exist_ok=True)
        for key, content in {"garages_csv": GARAGES, "routes_csv": ROUTES, **files}.items():
            file = path / key.replace("_", ".")
            if isinstance(content, list):
                content = json.dumps({"type": "FeatureCollection", "features": content})
            if content is None:
                file.unlink(missing_ok=True)
            else:
                file.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    write.garages, write.routes = GARAGES, ROUTES
    return write


@pytest.fixture
def case(folder):
    return lambda **files: read_case(folder(**files))


@pytest.fixture
def problems(case):
    def read(**files):
        with pytest.raises(InputError) as caught:
            case(**files)
        return caught.value.problems

    return read


@pytest.fixture
def line():
    def feature(*points, **properties):
        geometry = {"type": "LineString", "coordinates": points}
        return {"type": "Feature", "properties": properties, "geometry": geometry}

    return feature
