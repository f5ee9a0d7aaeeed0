"""Refresh `tables/coastline.geojson` from OpenStreetMap's coastline (ODbL).

Run as `python -m tools.vancouver.coastline`. Only this step needs `roaring-landmask`.
"""

import shapely

from tools.vancouver.sources import TABLES, to_metres, write_geojson

#: Far enough beyond the routes that no cut edge shows on a wide map.
REGION = (-124.0, 48.8, -121.8, 49.6)
#: Where the shore keeps its detail.
CORE = shapely.box(-123.32, 48.96, -122.7, 49.4)


def main() -> None:
    from roaring_landmask import LandmaskProvider, Shapes

    world = shapely.get_parts(shapely.from_wkb(Shapes.wkb(LandmaskProvider.Osm)))
    near = world[shapely.intersects(shapely.envelope(world), shapely.box(*REGION))]
    land = shapely.union_all(shapely.make_valid(shapely.clip_by_rect(near, *REGION)))
    outer = land.simplify(0.0015).difference(CORE.buffer(-0.001, join_style="mitre"))
    land = shapely.set_precision(outer.union(land.intersection(CORE)), 1e-4)
    islands = [part for part in shapely.get_parts(land) if to_metres(part).area > 100_000]
    islands.sort(key=lambda island: -island.area)
    write_geojson(TABLES / "coastline.geojson", [({}, island) for island in islands])


if __name__ == "__main__":
    main()
