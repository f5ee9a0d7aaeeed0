"""Counts a feed's trips and buses in the plainest way, with none of the importer's code."""

import zipfile
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd


def plain_counts(path: Path, day: str) -> str:
    """No fleet is smaller than the trips under way at once. One that never runs empty, and rests
    for five minutes, needs each terminal's largest excess of departures over arrivals."""
    trips = _trips_on(path, date.fromisoformat(day))
    once = trips.drop_duplicates(["route", "start", "end", "first", "last"])
    events = pd.concat(
        [
            pd.DataFrame({"place": once["first"], "at": once["start"], "buses": 1}),
            pd.DataFrame({"place": once["last"], "at": once["end"] + 300, "buses": -1}),
        ]
    ).sort_values(["at", "buses"])
    excess = events.groupby("place")["buses"].cumsum().groupby(events["place"].to_numpy()).max()
    return (
        f"{len(trips)} trips, {len(once)} different; at most {_at_once(once)} under way at once "
        f"({_at_once(trips)} with repeats); {excess.clip(lower=0).sum()} buses if none runs empty"
    )


def _at_once(trips: pd.DataFrame) -> int:
    start, end = np.sort(trips["start"]), np.sort(trips["end"])
    return int(
        (np.searchsorted(start, start, "right") - np.searchsorted(end, start, "right")).max()
    )


def _trips_on(path: Path, day: date) -> pd.DataFrame:
    """Terminals are known by name, since each bay has an id of its own."""
    with zipfile.ZipFile(path) as feed:
        calendar, dates, trips, times, stops = (
            pd.read_csv(feed.open(f"{name}.txt"), dtype=str)
            for name in ("calendar", "calendar_dates", "trips", "stop_times", "stops")
        )
    text = f"{day:%Y%m%d}"
    valid = (calendar["start_date"] <= text) & (text <= calendar["end_date"])
    services = set(calendar["service_id"][valid & (calendar[f"{day:%A}".lower()] == "1")])
    for service, kind in dates[dates["date"] == text][["service_id", "exception_type"]].to_numpy():
        (services.add if kind == "1" else services.discard)(service)
    calls = times.merge(trips[trips["service_id"].isin(services)], on="trip_id").merge(
        stops, on="stop_id"
    )
    calls["at"] = pd.to_timedelta(calls["departure_time"]).dt.total_seconds()
    return (
        calls.sort_values("stop_sequence", key=pd.to_numeric)
        .groupby("trip_id")
        .agg(
            route=("route_id", "first"),
            start=("at", "first"),
            end=("at", "last"),
            first=("stop_name", "first"),
            last=("stop_name", "last"),
        )
        .reset_index()
    )
