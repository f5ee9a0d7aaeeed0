import pytest

from dashboard.maps.frame import Frame
from dashboard.maps.tiles import TILE_CREDIT, tile_images


@pytest.mark.parametrize("km_per_pixel", [0.01, 0.0135, 0.019])
@pytest.mark.parametrize("size", [(1000, 500), (3840, 2160), (7680, 4320)])
def test_tiles_cover_the_whole_map(size, km_per_pixel):
    frame = Frame(-13_700, 6_300, km_per_pixel, *size)
    tiles = tile_images(frame)
    columns, rows, side = {t["x"] for t in tiles}, {t["y"] for t in tiles}, tiles[0]["sizex"]
    assert len(tiles) == len(columns) * len(rows) <= 250
    assert min(columns) <= frame.west < frame.east <= max(columns) + side
    assert min(rows) - side <= frame.south < frame.north <= max(rows)


def test_an_address_may_have_leaflets_other_places(monkeypatch):
    monkeypatch.setenv("BUSBARN_TILES", "http://{s}.localhost/{z}/{x}/{y}{r}.png?{key}")
    (tile,) = tile_images(Frame(-100, -100, 160, 100, 100))
    assert tile["source"] == "http://a.localhost/0/0/0.png?{key}"


def test_the_credit_links_to_the_licence():
    assert 'href="https://www.openstreetmap.org/copyright"' in TILE_CREDIT
