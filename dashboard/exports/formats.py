"""The formats that a study can be exported in."""

from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

from solver.errors import InputError, suggestion

if TYPE_CHECKING:
    from dashboard.reporting.study import Study


@dataclass(frozen=True)
class Format:
    label: str
    holds: str
    #: "module.function" in this package: a name, since the writers' libraries are slow to load.
    writer: str
    #: What the writer takes after the study.
    options: tuple[str, ...] = ()


#: By file suffix, in the menu's order.
FORMATS = {
    "png": Format("Picture (PNG)", "This view as one slide", "picture.picture", ("png",)),
    "svg": Format("Drawing (SVG)", "The same, sharp at any size", "picture.picture", ("svg",)),
    "pdf": Format("Briefing (PDF)", "The finding, maps and tables, to print", "pdf.pdf"),
    "pptx": Format("Slides (PowerPoint)", "The briefing as slides to edit", "slides.slides"),
    "xlsx": Format("Workbook (Excel)", "Every table, for all the plans", "workbook.workbook"),
    "html": Format("Web page (HTML)", "An interactive map that opens offline", "web.web_page"),
    "geojson": Format("Map data (GeoJSON)", "Routes and garages for GIS", "geojson.geojson"),
    "csv": Format("Table (CSV)", "This plan’s buses, by route and garage", "csv_table.csv_table"),
}
#: These hold plans alone, and need no solve beyond the scenario's own.
WITHOUT_A_FINDING = ("geojson", "csv")


class ExportError(Exception):
    """A writer failed, through no fault of the input."""


def check_format(format: str) -> None:
    if format not in FORMATS:
        raise InputError(f"There is no export format '{format}'. {suggestion(format, FORMATS)}")


def export(study: "Study", format: str) -> bytes:
    """The whole file. Raises `InputError` or `ExportError`, each with a message for people."""
    check_format(format)
    chosen = FORMATS[format]
    module, function = chosen.writer.split(".")
    try:
        writer = getattr(import_module(f"{__package__}.{module}"), function)
        data: bytes = writer(study, *chosen.options)
    except InputError:
        raise
    except Exception as error:
        raise ExportError(
            f"The {format.upper()} file could not be made ({str(error) or type(error).__name__}), "
            "so nothing was saved. Try again, or choose another format."
        ) from error
    return data
