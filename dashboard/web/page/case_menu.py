"""The menu that switches, opens and downloads cases."""

from dashboard.web.page.controls import upload
from dashboard.web.page.markup import Edit, Node, button, command, el, icon, menu, view
from dashboard.web.service.library import Opened
from dashboard.web.service.screen import Screen


def go_to_case(key: str) -> list[Edit]:
    return [((), {"case": key})]


def case_menu(screen: Screen) -> Node:
    def opened(entry: Opened) -> Node:
        label = [entry.name, el("span.quiet", f" {entry.changed:%d %b %Y, %H:%M}")]
        remove = command(
            icon("close"),
            "remove-case",
            "bare",
            {"key": entry.key},
            aria_label=f"Remove {entry.name}",
        )
        return el(
            ".row",
            button(label, go_to_case(entry.key), "item", pressed=entry.key == screen.case_key),
            remove,
        )

    return menu(
        el("span.chosen", screen.study.case_title, id="case-name"),
        (
            button(name, go_to_case(name), "item", pressed=name == screen.case_key)
            for name in screen.named_cases
        ),
        map(opened, screen.opened),
        el("hr"),
        upload(
            [
                el("strong", "Open your own city…"),
                el(".quiet", "A GTFS feed, a workbook or a case. Or drop it on the page."),
            ],
            "open",
            {"doing": "Reading…"},
            multiple=True,
        ),
        command("Get a template workbook", "template", "item", id="template"),
        el("hr"),
        button("Set up this case", view(rail="setup"), "item") if screen.has_setup else None,
        button("Edit this case", view(tab="edit"), "item"),
        command(
            "Download this case as a workbook",
            "download-case",
            "item",
            {"as": "xlsx"},
            id="case-xlsx",
        ),
        command(
            "Download this case as a zip", "download-case", "item", {"as": "zip"}, id="case-zip"
        ),
        name="case",
    )
