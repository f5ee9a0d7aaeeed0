"""Downloading the map, from a stand-in on this computer."""

import gzip
import threading
from urllib.parse import parse_qs

import pytest

from geodata.cases.case import case_from_files
from geodata.osm.adding import download_map
from geodata.progress import Progress
from solver.errors import InputError
from tests.osm import TOWN, overpass, town

XML = town().xml()
SOON = {"Retry-After": 0}
REMARK = XML.replace(b"</osm>", b"<remark> runtime error: Query timed out </remark></osm>")


def download(on_progress=None):
    return download_map(case_from_files(TOWN, "Town"), TOWN, Progress(on_progress)).case


@pytest.mark.parametrize("status", [429, 504])
def test_a_busy_server_is_asked_once_more_for_the_box_and_nothing_else(monkeypatch, status):
    packed = (200, {"Content-Encoding": "gzip"}, gzip.compress(XML))
    with overpass(monkeypatch, (status, SOON, b""), packed) as asked:
        assert any(feature.name == "Mere" for feature in download().basemap)
    headers, body = asked[1]
    (query,) = parse_qs(body.decode())["data"]
    assert headers["User-Agent"].startswith("Busbarn")
    assert "[bbox:-0.036,9.964,0.056,10.056]" in query and "Town" not in query


@pytest.mark.parametrize(
    ("replies", "words"),
    [
        ([(429, SOON, b"")] * 2, "too many requests"),
        ([(504, {"Retry-After": 9000}, b"")], "too busy"),
        ([(200, {}, REMARK)], "Query timed out"),
        ([(200, {}, XML[:-20])], "cut off"),
        ([(200, {"Content-Length": len(XML)}, XML[:500])], "cut off"),
        ([(200, {}, b"<html>Sign in</html>")], "not a map"),
        ([(302, {"Location": "/elsewhere"}, b"")], "(302)"),
    ],
)
def test_a_failure_says_why_and_where_extracts_can_be_had(monkeypatch, replies, words):
    with overpass(monkeypatch, *replies) as asked, pytest.raises(InputError) as caught:
        download()
    assert words in str(caught.value) and "geofabrik" in str(caught.value)
    assert len(asked) == len(replies)


def test_a_cancel_is_heard_at_once_and_no_second_request_overlaps_the_first(monkeypatch):
    answer = threading.Event()

    def cancel(words, share):
        if asked:
            raise KeyboardInterrupt

    with overpass(monkeypatch, lambda: answer.wait(30) and (200, {}, b""), (200, {}, XML)) as asked:
        with pytest.raises(KeyboardInterrupt):
            download(cancel)
        with pytest.raises(InputError, match="earlier request"):
            download()
        assert len(asked) == 1
        answer.set()
        assert download().basemap


def test_the_server_must_be_a_web_address(monkeypatch, tmp_path):
    monkeypatch.setenv("BUSBARN_OVERPASS", tmp_path.as_uri())
    with pytest.raises(InputError, match="not a web address"):
        download()
