"""The top bar: case, scenario, undo, save, share and export."""

from dashboard.exports.formats import FORMATS
from dashboard.web.page.case_menu import case_menu
from dashboard.web.page.controls import Option, history_button, presenter, upload
from dashboard.web.page.markup import Node, button, command, el, menu, switch_to, view
from dashboard.web.service.screen import Entry, Screen

_PRESENT = view(present=True, tab=None, route=None, garage=None, picking=None)


def header(screen: Screen) -> Node:
    if screen.study.view.present:
        return _presenting(screen)
    return el(
        ".bar",
        command("Skip to the garages", "skip", "button.skip"),
        el("h1.brand", el("img", src="assets/icon.svg", alt=""), "Busbarn"),
        case_menu(screen),
        _scenario_menu(screen),
        history_button("undo", "Undo"),
        history_button("redo", "Redo"),
        el(".spacer"),
        button("Present", _PRESENT, "button", id="present", title="Fill the screen (P)"),
        _save_menu(screen),
        command("Share", "share", "button", title="Copy a link to this scenario and view"),
        _export_menu(),
    )


def _presenting(screen: Screen) -> Node:
    scenarios = [entry.scenario for entry in screen.entries if not entry.fault]
    if all(scenario.name != screen.scenario.name for scenario in scenarios):
        scenarios.insert(0, screen.scenario)
    options = [Option(label=scenario.name, edits=switch_to(scenario)) for scenario in scenarios]
    return el(
        ".bar.presenting",
        el("h1.brand", screen.study.case_title),
        presenter(options, screen.scenario.name),
        el(".spacer"),
        button("Stop presenting", view(present=None), "button", id="present", title="Esc"),
    )


def _export_menu() -> Node:
    items = (
        command(
            [el("div", format.label), el("div.quiet", format.holds)],
            "export",
            "item",
            {"format": suffix, "doing": f"Making the {suffix.upper()} file…"},
            id=f"export-{suffix}",
        )
        for suffix, format in FORMATS.items()
    )
    return menu("Export", items, name="export", style="right.main-action")


def _scenario_menu(screen: Screen) -> Node:
    def item(entry: Entry) -> Node:
        current = entry.scenario.name == screen.scenario.name
        return button(
            entry.scenario.name,
            switch_to(entry.scenario),
            "item",
            pressed=current,
            disabled=bool(entry.fault),
            title=entry.fault or None,
        )

    saved = [item(entry) for entry in screen.entries if entry.saved]
    return menu(
        [el("span.quiet", "Scenario"), el("span.chosen", screen.scenario.name, id="scenario-name")],
        el("p.menu-title", "Ready-made"),
        (item(entry) for entry in screen.entries if not entry.saved),
        [el("p.menu-title", "Saved"), saved] if saved else None,
        el("hr"),
        upload("Open a scenario file…", "open-scenario", accept=".toml"),
        command("Download this scenario (TOML)", "download-scenario", "item"),
        name="scenario",
    )


def _save_menu(screen: Screen) -> Node:
    name = screen.name_to_save
    is_preset = any(entry.scenario.name == name and not entry.saved for entry in screen.entries)
    field = el(
        "input",
        id="save-name",
        name="name",
        key=name,
        defaultValue="" if is_preset else name,
        required=True,
        maxLength=200,
        autoComplete="off",
    )
    form = el(
        "form.stack",
        el("label", "Name this scenario", for_="save-name"),
        field,
        el("button.button.primary", "Save", type="submit"),
        data_command="save",
    )
    return menu("Save", form, name="save", style="right")
