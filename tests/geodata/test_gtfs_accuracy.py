"""The import against what agencies really do. docs/gtfs.md has the figures and the method."""

import numpy as np
import pytest

from benchmarks import schedules
from benchmarks.plain_counts import plain_counts
from geodata.gtfs.importing import import_feeds
from geodata.gtfs.reporting import PULL_HOURS_RECORD, SCHEDULE_RECORD


def span(errors):
    return f"{min(errors):+.0%} to {max(errors):+.0%}"


def test_without_blocks_six_feeds_keep_their_fleet_and_bill_as_the_report_says(real_data):
    pairs = [
        schedules.with_and_without_blocks(real_data / p) for p in schedules.WITH_BLOCKS.values()
    ]
    fleet, pull_outs, bill = np.array([bare.errors(given) for given, bare in pairs]).T
    assert np.median(abs(fleet)) <= 0.05 and np.median(abs(bill)) <= 0.12 and bill.max() <= 0.3
    assert f"{span(fleet)} in the fleet, {span(pull_outs)} in pull-outs" in SCHEDULE_RECORD
    assert f"{span(bill)} in the yearly bill" in SCHEDULE_RECORD


def new_york_errors(data, **options):
    bus_company, manhattan = schedules.NEW_YORK
    return np.array(
        [
            schedules.new_york(data, name, keep_blocks=blocks, **options).errors(
                schedules.new_york_truth(data, name)
            )
            for name, blocks in [(bus_company, True), (bus_company, False), (manhattan, True)]
        ]
    ).T


def test_new_yorks_fleets_are_within_8_percent_unaided(real_data):
    fleet, _, hours = new_york_errors(real_data, fitted=False)
    assert abs(fleet).max() <= 0.08 and span(hours) in PULL_HOURS_RECORD


def test_new_york_is_fitted_to_its_real_buses_and_pull_outs(real_data):
    fleet, pull_outs, hours = abs(new_york_errors(real_data, fitted=True))
    assert fleet.max() <= 0.02 and pull_outs.max() <= 0.02 and hours.max() <= 0.15


@pytest.mark.parametrize(
    ("name", "day", "different"),
    [("chester_2023", "2023-10-18", 687), ("okayama_ryobi", "2025-07-23", 663)],
)
def test_each_different_trip_is_scheduled_once(real_data, name, day, different):
    path = real_data / "gtfs" / f"{name}.zip"
    assert f" {different} different;" in plain_counts(path, day)
    assert abs(import_feeds([path]).demand["weekday"].trips - different) <= 0.01 * different
