import json

import pytest
import shapely

from geodata.cases.case import case_from_files
from geodata.cases.editing import with_settings
from geodata.findings import Findings
from geodata.formats.features import read_geojson
from solver.errors import InputError


def test_a_position_may_have_four_numbers():
    line = {"type": "LineString", "coordinates": [[1.5, 2, 30, 0], [-3, 4e-1, 31.5, None]]}
    data = json.dumps({"type": "Feature", "properties": {}, "geometry": line}).encode()
    (shape,) = read_geojson(data, "routes.geojson", Findings()).geometries
    assert shapely.get_coordinates(shape).tolist() == [[1.5, 2], [-3, 0.4]]


def test_a_garage_named_where_there_are_none_gets_a_whole_sentence():
    routes = b"id,buses,current_garage,start_lat,start_lon,end_lat,end_lon\n1,2,X,50,10,50,10.1"
    with pytest.raises(InputError, match=r"Add it to the garages table\. Or remove it\.$"):
        case_from_files({"routes.csv": routes}, "City", draft=True)


def test_editing_settings_keeps_the_files_comments():
    end = "\n\n# Closing\n[presets.x]\nmax_moves = 1\n"
    text = '# Ours\nname = "A"  # short\nnotes = """\nTwo\nlines"""' + end
    values = {"name": "B", "notes": "One", "currency": "€"}
    changed = with_settings({"case.toml": text.encode()}, values)["case.toml"].decode()
    assert changed == 'currency = "€"\n# Ours\nname = "B"  # short\nnotes = "One"' + end
