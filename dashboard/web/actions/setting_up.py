"""The set-up's commands that read the feeds again, and the one that sets the rates."""

import re
from dataclasses import replace
from datetime import date

import flask

from dashboard.reporting import words
from dashboard.web.actions import editing
from dashboard.web.actions.call import Call, done
from dashboard.web.page.markup import Edit, view
from dashboard.web.service.library import is_key
from geodata.cases.editing import with_settings
from geodata.earth import KM_PER_MILE
from geodata.gtfs.choices import Choices, Names
from geodata.gtfs.record import ImportRecord
from solver.errors import InputError, suggestion
from solver.problem.validation import MAX_BUSES


def dates_in(text: str) -> tuple[date, ...]:
    from geodata.gtfs.calendar import parse_dates  # pandas is slow to load

    return tuple(parse_dates(re.findall(r"[^\s,;]+", text)))


def routes_named(text: str, ids: list[str]) -> list[str]:
    """Ids with commas or spaces between them, in which `*` and `?` are wildcards."""
    names, found = Names({id: [id] for id in ids}), []
    for part in filter(None, map(str.strip, re.split("[,;]", text))):
        for name in [part] if names.find(part) else part.split():
            if not names.find(name):
                raise InputError(f"There is no route '{name[:60]}'. {suggestion(name, ids)}")
            found += names.find(name)
    return found


def set_dates(call: Call) -> flask.Response:
    record = _record(call)
    # A date that is left as it was found stays the import's to choose.
    fields = {day: str(call.args.get(day, "")) for day in ("weekday", "saturday", "sunday")}
    found = {day: own.dates[0] for day, own in record.days.items()}
    asked = [text for day, text in fields.items() if text != found.get(day) or text in record.dates]
    return _again(call, record, replace(_choices(record), dates=dates_in(" ".join(asked))))


def set_routes(call: Call) -> flask.Response:
    record = _record(call)
    ids = [*(route.id for route in call.case.network.routes), *record.left_out]
    named = routes_named(str(call.args.get("leave_out", "")), ids)
    out = tuple(id for id in ids if id in named or f"route:{id}" not in call.args)
    return _again(call, record, replace(_choices(record), skip_routes=out))


def set_buses(call: Call) -> flask.Response:
    def known(name: str) -> int | None:
        if not str(call.args.get(name, "")).strip():
            return None
        if not 1 <= (number := round(call.number(name))) <= MAX_BUSES:
            raise InputError(f"The {name.replace('_', ' ')} must be 1 or more, or left empty.")
        return number

    record = _record(call)
    choices = replace(
        _choices(record), peak_buses=known("peak_buses"), pull_outs=known("pull_outs")
    )
    return _again(call, record, choices)


def set_feed(call: Call) -> flask.Response:
    """New timetables for the case on the screen."""
    from geodata.gtfs.feeds import is_feed

    for name, data in call.uploads.items():
        if not is_feed(data):
            raise InputError(f"{name}: this is not a GTFS feed. Choose the feed's zip file.")
    record = call.screen.record
    choices = replace(_choices(record), dates=()) if record else Choices()
    return _again(call, record, choices, call.uploads)


def set_rates(call: Call) -> flask.Response:
    settings = call.case.settings
    per_unit = KM_PER_MILE if settings.distance_unit == "miles" else 1
    typed = call.number("cost_per_distance")
    same = typed == round(settings.cost_per_km * per_unit, 4)
    values = {
        "currency": str(call.args.get("currency", "")).strip(),
        "cost_per_hour": call.number("cost_per_hour"),
        "cost_per_km": settings.cost_per_km if same else round(typed / per_unit, 6),
        "spare_percent": call.number("spare_percent"),
        "inputs": settings.inputs.model_dump(exclude_none=True) | {"rates": "given"},
    }
    files = with_settings(editing.current_files(call), values)
    return editing.changed(call, files, "The case has your rates.")


def _record(call: Call) -> ImportRecord:
    record = call.workspace.library.record(call.state.case) if is_key(call.state.case) else None
    if record is None:
        raise InputError("This case's feed is not at hand. Choose it under Dates in the set-up.")
    return record


def _choices(record: ImportRecord) -> Choices:
    return Choices(
        dates=dates_in(" ".join(record.dates)),
        skip_routes=tuple(record.left_out),
        peak_buses=record.peak_buses,
        pull_outs=record.pull_outs,
    )


def _again(
    call: Call, record: ImportRecord | None, choices: Choices, feeds: dict[str, bytes] | None = None
) -> flask.Response:
    from geodata.gtfs.reimporting import buses_were_edited, reimport

    workspace, files = call.workspace, editing.current_files(call)
    edited = record is None or buses_were_edited(call.case, files, record)
    if edited and not call.args.get("confirmed"):
        question = "The routes and their buses will be counted again from the feed"
        return done(confirm=f"{question}, in place of those in the case.", yes="Count again")
    feeds = feeds or workspace.library.feeds(call.state.case)
    with workspace.tasks.running(call.request.tab) as task:
        new = reimport(call.case, files, record, list(feeds.items()), choices, task.report)
    key = workspace.library.store(
        new.files,
        new.case,
        workspace.opened_folder,
        after=call.state.case,
        imported=(feeds, new.record),
    )
    ids = {route.id for route in new.case.network.routes}
    edits: list[Edit] = [(("case",), key), *view(against_scenario=None, route=None, picked=None)]
    edits += [(("scenario", "routes", r), None) for r in call.state.scenario.routes if r not in ids]
    peak = words.count(max(day.peak for day in new.record.days.values()), "bus")
    return done(f"Counted again: {words.count(len(ids), 'route')}, and {peak} at the peak.", edits)
