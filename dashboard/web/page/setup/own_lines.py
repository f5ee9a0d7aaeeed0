"""The set-up's lines for what only the planner knows: garages, today's plan, rates and legs."""

from collections import Counter
from collections.abc import Iterator
from functools import partial

from dashboard.reporting import words
from dashboard.reporting.inputs import input_bases
from dashboard.reporting.study import Study
from dashboard.web.page.controls import upload
from dashboard.web.page.editor import garage_adders
from dashboard.web.page.markup import Child, button, command, el, swatch, view
from dashboard.web.page.setup.line import Line, Standing, field, form, remarks
from dashboard.web.service.screen import Screen
from geodata.earth import KM_PER_MILE
from geodata.osm.coverage import WHERE_TO_GET, depots_on_offer, has_map
from solver.problem.problem import baseline

_READING = {"doing": "Reading…"}


def lines(screen: Screen) -> Iterator[Line]:
    study, said = screen.study, screen.record.remarks if screen.record else {}
    yield _garages(study)
    yield _today(study)
    if study.result.problem.uses_rates or not study.case.network.garages:
        yield _rates(study)
        yield _legs(study, said.get("travel", []))
    if study.case.route_lines:
        yield _map(study)
    if warnings := list(dict.fromkeys([*said.get("warnings", ()), *study.case.warnings])):
        notes = [el("p.caution", warning) for warning in warnings]
        yield Line("check", "To check", words.count(len(notes), "note"), "needed", lambda: notes)


def _garages(study: Study) -> Line:
    garages = study.case.network.garages
    kinds = Counter(garage.status for garage in garages)
    state = f"{kinds['existing']} existing, {words.count(kinds['candidate'], 'candidate')}"
    free = [garage.name for garage in baseline(study.result.problem).uncosted_sites]

    def body() -> Child:
        return [
            el("p", "A table needs a name, a latitude and a longitude for each garage."),
            el("p.caution", f"Not costed: {', '.join(free)}.") if free else None,
            garage_adders(),
            button("Edit sizes and costs", view(tab="edit", editing=None), "button"),
            _depots(study),
        ]

    standing: Standing = "needed" if not garages else "estimated" if free else "done"
    return Line("garages", "Garages", state if garages else "none yet", standing, body)


def _depots(study: Study) -> Child:
    offers = [
        el(
            "li.row",
            el("span.name", depot.name, title=f"{depot.name}: {depot.lat}, {depot.lon}"),
            command(
                "Add",
                "add-depot",
                "link",
                {"lat": depot.lat, "lon": depot.lon},
                aria_label=f"Add {depot.name}",
            ),
        )
        for depot in depots_on_offer(study.case)
    ]
    said = el("p.quiet", "Bus depots on the map, which may be anyone’s:")
    return [said, el("ul.ticks", offers, id="depots")] if offers else None


def _map(study: Study) -> Line:
    def body() -> Child:
        asking: dict[str, object] = {"doing": "Getting the map…", "long": True}
        return [
            el(
                "p",
                "OpenStreetMap adds water, places and the real roads, which deadhead then uses.",
            ),
            command("Get the map…", "get-map", "button.primary", asking, id="get-map"),
            upload("Use an extract (.osm.pbf)…", "add-extract", _READING, style="button"),
            remarks([WHERE_TO_GET]),
        ]

    if not has_map(study.case):
        return Line("map", "Map", "none", "estimated", body)
    state = "with real roads" if study.case.settings.one_way_streets else "the case’s own"
    return Line("map", "Map", state, "done", body)


def _today(study: Study) -> Line:
    routes = study.case.network.routes
    known = sum(bool(route.current_garage) for route in routes)
    guessed = study.case.settings.inputs.current_garages in ("estimated", "placeholder")
    standing: Standing = "estimated" if guessed or not study.result.today else "done"
    state = f"{known:,} of {len(routes):,}" + (", estimated" if guessed else " routes")
    body = partial(_picking if study.view.picking else _ways_to_today, study)
    return Line("today", "Today’s garages", state if known else "not given", standing, body)


def _ways_to_today(study: Study) -> Child:
    existing = [garage for garage in study.case.network.garages if garage.status == "existing"]
    if not existing:
        return el("p", "Add the existing garages first.")
    if len(existing) == 1 and not study.result.today:
        label = f"Every route runs from {words.shortened(existing[0].name, 20)}"
        return command(label, "guess-today", "button.primary", id="guess-today")
    start = view(picking=existing[0].id, mode=None, route=None, garage=None, step=None)
    return [
        el("p", "With a garage for every route, plans are measured from today’s."),
        upload("Read a table of route and garage…", "read-today", _READING, style="button"),
        button("Pick routes on the map", start, "button", id="pick"),
    ]


def _picking(study: Study) -> Child:
    homes = Counter(study.todays_homes.values())
    garages = (
        button(
            [
                swatch(study.colours[garage.id]),
                el("span.name", garage.name),
                el("span.amount.quiet", words.count(homes[garage.id], "route")),
            ],
            view(picking=garage.id),
            "item.row",
            pressed=garage.id == study.view.picking,
        )
        for garage in study.case.network.garages
        if garage.status == "existing"
    )
    typed = el(
        "form.row",
        el("input", name="routes", required=True, placeholder="25, N*, 2??", aria_label="Routes"),
        el("button.button", "Pick these", type="submit"),
        data_command="pick-routes",
        key=str(study.view.picked),
    )
    left = len(study.case.network.routes) - homes.total()
    guess = f"Keep these, and guess the other {left:,}"
    return [
        el("p", "Choose a garage, then click its routes on the map or type them."),
        el(".brushes", garages, role="group", aria_label="Garage in hand"),
        typed,
        command(guess, "guess-today", "button", id="guess-today") if left else None,
        el(
            ".row",
            command("Keep these", "keep-picked", "button.primary", id="keep-picked"),
            button("Cancel", view(picking=None, picked=None), "button"),
        ),
    ]


def _rates(study: Study) -> Line:
    settings = study.case.settings
    unit, km = ("mile", KM_PER_MILE) if settings.distance_unit == "miles" else ("km", 1)
    per_distance = round(settings.cost_per_km * km, 4)
    basis = input_bases(study.case, study.result.problem).get("rates") or settings.inputs.rates
    fields = [
        el("p", "What an empty bus costs to run, with its driver."),
        field("An hour", "cost_per_hour", settings.cost_per_hour, required=True),
        field(f"A {unit}", "cost_per_distance", per_distance, required=True),
        field("Currency", "currency", settings.currency, "text", maxLength=12),
        field("Spare buses (%)", "spare_percent", settings.spare_percent, required=True),
    ]
    body = partial(form, "set-rates", "Use these rates", fields, key=fields)
    if basis == "placeholder":
        return Line("rates", "Rates", "placeholders", "needed", body)
    hourly, far = study.money(settings.cost_per_hour), words.rate(per_distance, study.currency)
    return Line("rates", "Rates", f"{hourly} an hour, {far} a {unit}", "done", body)


def _legs(study: Study, estimate: list[str]) -> Line:
    legs = len(study.case.contents.tables.get("legs", ()))

    def body() -> Child:
        return [
            el(
                "p",
                "Real pull-outs and pull-ins make the travel times truer. A table needs from_lat, "
                "from_lon, to_lat, to_lon and minutes.",
            ),
            upload("Read a table of legs…", "add-legs", _READING, style="button"),
            remarks([study.case.deadhead_model.roads.correction.sentence()] if legs else estimate),
        ]

    state = words.count(legs, "leg") if legs else "none given"
    return Line("legs", "Known legs", state, "done" if legs else "estimated", body)
