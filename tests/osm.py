"""A small made-up town in OpenStreetMap's XML, and a stand-in for an Overpass server."""

import http.server
import threading
from contextlib import contextmanager
from itertools import pairwise
from xml.sax.saxutils import quoteattr

#: A hundredth of a degree on the equator.
KM = 1.11195
TOWN = {
    "case.toml": b'name = "Town"\nspeed_kmh = 43\n',
    "garages.csv": b"id,lat,lon\nA,0,10\n",
    "routes.csv": b"id,buses,start_lat,start_lon,end_lat,end_lon\n1,1,0,10.02,0.02,10.02\n",
}


class Map:
    """Places are (x, y), in hundredths of a degree from the garage."""

    def __init__(self):
        self.nodes, self.points, self.ways, self.relations = {}, [], [], []

    def way(self, *places, **tags):
        refs = [self.nodes.setdefault(place, len(self.nodes) + 1) for place in places]
        self.ways.append("".join(f'<nd ref="{ref}"/>' for ref in refs) + _tags(tags))
        return len(self.ways)

    def point(self, place, /, **tags):
        self.points.append((place, _tags(tags)))

    def area(self, ways, **tags):
        members = "".join(f'<member type="way" ref="{way}" role=""/>' for way in ways)
        self.relations.append(members + _tags({"type": "multipolygon", **tags}))

    def xml(self):
        nodes = [*((place, "") for place in self.nodes), *self.points]
        parts = [
            f'<node id="{n}" lon="{10 + x / 100:.7f}" lat="{y / 100:.7f}">{tags}</node>'
            for n, ((x, y), tags) in enumerate(nodes, 1)
        ]
        for kind, inner in (("way", self.ways), ("relation", self.relations)):
            parts += [f'<{kind} id="{n}">{text}</{kind}>' for n, text in enumerate(inner, 1)]
        return f'<?xml version="1.0"?>\n<osm version="0.6">{"".join(parts)}</osm>\n'.encode()


def _tags(tags):
    return "".join(f'<tag k="{k.replace("__", ":")}" v={quoteattr(v)}/>' for k, v in tags.items())


def town(**ring_tags):
    """A square of roads, two on a side and one-way anticlockwise, with a lake inside it."""
    town = Map()
    for ends in pairwise([(0, 0), (2, 0), (2, 2), (0, 2), (0, 0)]):
        town.way(*ends, **{"highway": "secondary", "oneway": "yes", **ring_tags})
    shore = [(0.5, 0.5), (1.5, 0.5), (1.5, 1.5), (0.5, 1.5), (0.5, 0.5)]
    island = town.way((0.9, 0.9), (1.1, 0.9), (1.1, 1.1), (0.9, 1.1), (0.9, 0.9))
    town.area([town.way(*shore[:3]), town.way(*shore[:1:-1]), island], natural="water", name="Mere")
    town.point((1, -1), place="town", name="<b>Sam</b> & Co")
    town.point((2.5, 1), amenity="bus_garage", name="East Yard")
    town.point((-3, -3))
    town.point((5, 5))
    return town


@contextmanager
def overpass(monkeypatch, *replies):
    """Each reply is (status, headers, body), or a function that gives one. Yields the requests."""
    asked, queue = [], list(replies)

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_POST(self):
            asked.append((self.headers, self.rfile.read(int(self.headers["Content-Length"]))))
            reply = queue.pop(0)
            status, headers, body = reply() if callable(reply) else reply
            self.send_response(status)
            for name, value in {"Content-Length": len(body), **headers}.items():
                self.send_header(name, str(value))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        monkeypatch.setenv("BUSBARN_OVERPASS", f"http://127.0.0.1:{server.server_port}/api")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        try:
            yield asked
        finally:
            server.shutdown()
