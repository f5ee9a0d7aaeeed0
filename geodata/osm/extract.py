"""Reads the part of an OpenStreetMap file that lies in a box, and keeps nothing else in memory."""

from array import array
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import osmium

from geodata.limits import MAX_EXTRACT_BYTES, MAX_MAP_POINTS, MEGABYTE
from geodata.osm import tags as meaning
from geodata.osm.coverage import WHERE_TO_GET
from geodata.osm.tags import Road
from geodata.progress import Progress
from solver.arrays import Floats, Ints
from solver.errors import InputError

#: osmium's coordinates are whole numbers of this many to a degree.
_FIXED = 10_000_000
_BATCH = 20_000
#: Roughly, for the progress alone.
_BYTES_A_NODE = {"pbf": 9, "osm": 150, "osm.gz": 18, "osm.bz2": 13}


class Box(NamedTuple):
    west: float
    south: float
    east: float
    north: float


class Way(NamedTuple):
    """A stretch of a way, all of whose nodes are in the box."""

    nodes: Ints
    points: Floats


@dataclass
class Shape:
    """A way, or the ways of a relation."""

    kind: str
    name: str
    parts: list[Way] = field(default_factory=list)


@dataclass
class Extract:
    #: The part of the box that the file covers.
    covered: Box
    roads: list[tuple[Road, Way]] = field(default_factory=list)
    shapes: list[Shape] = field(default_factory=list)
    #: The tags and the lon, lat of named places and of depots.
    points: list[tuple[dict[str, str], tuple[float, float]]] = field(default_factory=list)


def read_extract(path: Path, name: str, box: Box, progress: Progress) -> Extract:
    """`name` is what to call the file. Raises `InputError` if it is unusable or far away."""
    form, size = check_extract(path, name)
    # An absolute path, since osmium would fetch a name that looks like an address.
    file = osmium.io.File(str(path.resolve()), form)
    try:
        nodes = _Nodes(file, name, box, progress.part(0, 0.5), size / _BYTES_A_NODE[form])
        extract = Extract(_covered(file, box, nodes))
        extract.points += _points(file, box, progress.part(0.5, 0.5))
        _add_ways(file, nodes, extract, progress.part(0.5, 1))
    except (RuntimeError, UnicodeError, osmium.InvalidLocationError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(
            f"{name}: this is damaged or cut short, or is not OpenStreetMap data. Download it "
            f"again. {WHERE_TO_GET}"
        ) from None
    return extract


def check_extract(path: Path, name: str) -> tuple[str, int]:
    """Its form, by its first bytes, and its size. This is quick, so it can precede long work."""
    try:
        if not path.is_file():
            raise InputError(f"{name}: there is no such file. Check the path.")
        size = path.stat().st_size
        with path.open("rb") as file:
            start = file.read(32)
    except OSError as error:
        raise InputError(f"{name}: cannot be read ({error.strerror}). Check the path.") from None
    if not size:
        raise InputError(f"{name}: this file is empty. Download it again. {WHERE_TO_GET}")
    if size > MAX_EXTRACT_BYTES:
        raise InputError(
            f"{name}: this is larger than the {MAX_EXTRACT_BYTES // MEGABYTE:,} MB that Busbarn "
            f"reads. Take a smaller region. {WHERE_TO_GET}"
        )
    forms = {b"\x1f\x8b": "osm.gz", b"BZh": "osm.bz2"}
    packed = next((form for magic, form in forms.items() if start.startswith(magic)), "osm")
    return "pbf" if b"OSMHeader" in start else packed, size


def _objects(file: osmium.io.File, kind: Any, *filters: Any) -> Iterator[Any]:
    # Few threads and a short queue, or osmium reads far ahead of Python and holds it all.
    processor = osmium.FileProcessor(file, kind, osmium.io.ThreadPool(1, 2))
    for one in filters:
        processor.with_filter(one)
    return iter(processor)


class _Nodes:
    """The places of the nodes in a box, by id."""

    def __init__(
        self, file: osmium.io.File, name: str, box: Box, progress: Progress, expected: float
    ) -> None:
        west, south, east, north = (round(edge * _FIXED) for edge in box)
        ids, places, count, sample = array("q"), array("i"), 0, None
        for count, node in enumerate(_objects(file, osmium.osm.NODE), start=1):
            place = node.location
            if south <= place.y <= north and west <= place.x <= east:
                ids.append(node.id)
                places.extend((place.x, place.y))
            if count % _BATCH == 1:
                progress(count / expected)
                sample = sample or (place.y / _FIXED, place.x / _FIXED)
                if len(ids) > MAX_MAP_POINTS:
                    raise InputError(
                        f"{name}: this has over {MAX_MAP_POINTS:,} points around the network, "
                        "which is more than Busbarn reads. Take an extract without buildings."
                    )
        if sample is None:
            raise InputError(f"{name}: this holds no map. Download it again. {WHERE_TO_GET}")
        if not ids:
            raise InputError(
                f"{name}: this does not cover the network. It is of somewhere near "
                f"{sample[0]:.1f}, {sample[1]:.1f}, and the network is at "
                f"{(box.south + box.north) / 2:.1f}, {(box.west + box.east) / 2:.1f}. "
                + WHERE_TO_GET
            )
        self.ids, first = np.unique(np.frombuffer(ids, np.int64), return_index=True)
        self.places = np.frombuffer(places, np.int32).reshape(-1, 2)[first]

    def stretches(self, ways: list[list[int]]) -> Iterator[tuple[int, Way]]:
        """Each way's runs of known nodes, with its place in `ways`."""
        refs = np.array([ref for way in ways for ref in way], dtype=np.int64)
        owner = np.repeat(np.arange(len(ways)), [len(way) for way in ways])
        at = np.minimum(np.searchsorted(self.ids, refs), len(self.ids) - 1)
        known = self.ids[at] == refs
        linked = np.concatenate([[0], known[:-1] & known[1:] & (owner[:-1] == owner[1:]), [0]])
        for first, last in np.flatnonzero(np.diff(linked)).reshape(-1, 2).tolist():
            run = slice(first, last + 1)
            yield int(owner[first]), Way(refs[run].copy(), self.places[at[run]] / _FIXED)


def _covered(file: osmium.io.File, box: Box, nodes: _Nodes) -> Box:
    with osmium.io.Reader(file, osmium.osm.NOTHING) as reader:
        stated = reader.header().box()
    low, high = nodes.places.min(axis=0) / _FIXED, nodes.places.max(axis=0) / _FIXED
    if stated.valid():
        corners = [(corner.lon, corner.lat) for corner in (stated.bottom_left, stated.top_right)]
        if (np.maximum(corners[0], low) < np.minimum(corners[1], high)).all():
            low, high = np.array(corners)
    return Box(*np.maximum(low, box[:2]).tolist(), *np.minimum(high, box[2:]).tolist())


def _pairs(*tables: dict[str, tuple[str, ...]]) -> Any:
    return osmium.filter.TagFilter(*((k, v) for t in tables for k in t for v in t[k]))


def _points(
    file: osmium.io.File, box: Box, progress: Progress
) -> Iterator[tuple[dict[str, str], tuple[float, float]]]:
    for node in _objects(file, osmium.osm.NODE, _pairs(meaning.POINTS, meaning.DEPOTS)):
        progress(0)
        lon, lat = node.location.x / _FIXED, node.location.y / _FIXED
        if box.west <= lon <= box.east and box.south <= lat <= box.north:
            yield dict(node.tags), (lon, lat)


def _shapes_of(tags: dict[str, str]) -> list[Shape]:
    kinds = [meaning.shape_kind(tags), "depot" if meaning.is_depot(tags) else None]
    return [Shape(kind, tags.get("name", "")) for kind in kinds if kind]


def _add_ways(file: osmium.io.File, nodes: _Nodes, extract: Extract, progress: Progress) -> None:
    def relations() -> Iterator[tuple[Any, list[int]]]:
        areas = _pairs(*(meaning.SHAPES[kind] for kind in meaning.AREAS), meaning.DEPOTS)
        for relation in _objects(file, osmium.osm.RELATION, areas):
            if relation.tags.get("type") == "multipolygon":
                yield relation, [member.ref for member in relation.members if member.type == "w"]

    # A relation's ways need have no tags, so they are known only by their ids.
    members = np.unique(np.fromiter((ref for _, refs in relations() for ref in refs), np.int64))
    member_parts: dict[int, list[Way]] = {}
    wanted = _pairs({"highway": meaning.HIGHWAYS}, *meaning.SHAPES.values(), meaning.DEPOTS)
    for _, refs, tags in _batches(_objects(file, osmium.osm.WAY, wanted), progress):
        shapes: dict[int, list[Shape]] = {}
        for n, part in nodes.stretches(refs):
            if road := meaning.road_of(tags[n]):
                extract.roads.append((road, part))
            if n not in shapes:
                shapes[n] = _shapes_of(tags[n])
                extract.shapes += shapes[n]
            for shape in shapes[n]:
                shape.parts.append(part)
    if not len(members):
        return

    def is_member(way: Any) -> bool:
        return bool(members[min(members.searchsorted(way.id), len(members) - 1)] == way.id)

    ways = _objects(file, osmium.osm.WAY)
    for ids, refs, _ in _batches(ways, progress.part(1, 1), is_member):
        for n, part in nodes.stretches(refs):
            member_parts.setdefault(ids[n], []).append(part)
    for relation, own in relations():
        if parts := [part for ref in dict.fromkeys(own) for part in member_parts.get(ref, ())]:
            shapes_of_it = _shapes_of(dict(relation.tags))
            extract.shapes += [Shape(shape.kind, shape.name, parts) for shape in shapes_of_it]


def _batches(
    ways: Iterator[Any], progress: Progress, keep: Callable[[Any], bool] = bool
) -> Iterator[tuple[list[int], list[list[int]], list[dict[str, str]]]]:
    """The ids, nodes and tags of some ways at a time."""
    count = 0
    while True:
        ids, refs, tags, before = [], [], [], count
        for way in islice(ways, _BATCH // 4):
            count += 1
            if keep(way):
                ids.append(way.id)
                refs.append([node.ref for node in way.nodes])
                tags.append(dict(way.tags))
        if count == before:
            return
        progress(count / (count + 100_000))
        yield ids, refs, tags
