"""The commands and their options."""

import argparse
import math
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path
from typing import NoReturn

from dashboard.exports.formats import FORMATS
from solver.errors import InputError, suggestion

COMMANDS = ("serve", "solve", "explore", "export", "copy", "import-gtfs", "add-map", "travel")
#: As in solver.plan, which is too slow to load for `--help`.
_PLANS = ("today", "split", "heuristic", "unsplit")

_EXTRACT = "an OpenStreetMap extract: .osm.pbf, .osm, .osm.gz or .osm.bz2"

_EXAMPLES = """\
examples:
  busbarn                                      the dashboard, on Vancouver
  busbarn solve --scenario eliminate-oakridge  the four plans, as a table
  busbarn export --out briefing.pdf            a briefing for a meeting
  busbarn copy --out my-city.xlsx              a case to edit
  busbarn serve my-city.xlsx                   the dashboard, on your case
  busbarn import-gtfs feed.zip --garages garages.xlsx --out my-city
                                               a case from your timetables

exit status: 0 done, 2 bad input, 3 a plan that was asked for is impossible or was not found"""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message.rstrip('.')}. See '{self.prog} --help'.")


def parse_arguments(argv: Sequence[str]) -> argparse.Namespace:
    """With no command, `serve`. Raises `InputError` for a mistake; `--help` exits."""
    words = list(argv)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        words.insert(0, "serve")
    if not words[0].startswith("-") and words[0] not in COMMANDS:
        raise InputError(
            f"There is no command '{words[0]}'. {suggestion(words[0], COMMANDS)} "
            "To open a case, run 'busbarn serve CASE'."
        )
    return _parser().parse_args(words)


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="busbarn",
        description="Which bus garages to open, how big to make them, and which runs each route.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"Busbarn {_version()}")
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        # No abbreviations: an option added later would change what they mean in a script.
        own = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        own.add_argument(
            "case",
            nargs="?",
            type=_path,
            metavar="CASE",
            help="a case folder, .zip or .xlsx (default: the bundled Vancouver case)",
        )
        return own

    serve = command("serve", "Open the dashboard (the default).")
    serve.add_argument("--port", type=_port, metavar="N", help="default: a free port")
    serve.add_argument("--host", default="127.0.0.1", metavar="H", help="default: 127.0.0.1")
    serve.add_argument("--no-browser", action="store_true", help="do not open a browser")
    serve.add_argument(
        "--time-limit",
        type=_seconds,
        default=60.0,
        metavar="SECONDS",
        help="for each plan (default: 60); the page then offers to search longer",
    )

    def solving(name: str, summary: str) -> argparse.ArgumentParser:
        own = command(name, summary)
        own.add_argument("--scenario", metavar="S", help="a scenario file, or a preset's key")
        own.add_argument(
            "--time-limit",
            type=_seconds,
            default=60.0,
            metavar="SECONDS",
            help="for each plan or point (default: 60); Ctrl-C stops early with the best so far",
        )
        return own

    solve = solving("solve", "Work out the plans and compare them.")
    solve.add_argument(
        "--plans",
        type=_names,
        metavar="LIST",
        help="any of today,split,heuristic,unsplit (default: all)",
    )
    solve.add_argument("--json", action="store_true", help="print the whole result as JSON")

    explore = solving("explore", "Answer the questions that follow an optimum.")
    _question_options(explore)
    explore.add_argument("--json", action="store_true", help="print the answers as JSON")

    export = solving("export", "Write a picture, a briefing or the data of the plans.")
    export.add_argument(
        "--out", type=_path, required=True, metavar="FILE", help=f"ending in .{' .'.join(FORMATS)}"
    )
    export.add_argument(
        "--plan",
        type=_plan,
        default="unsplit",
        metavar="P",
        help=f"one of {', '.join(_PLANS)} (default: unsplit)",
    )
    export.add_argument("--against", type=_plan, metavar="P", help="a plan to show beside it")
    export.add_argument("--force", action="store_true", help="replace FILE if it exists")

    _question_options(export)

    copy = command("copy", "Write a clean copy of a case to edit.")
    copy.add_argument(
        "--out", type=_path, required=True, metavar="PATH", help="a folder, .zip or .xlsx"
    )
    copy.add_argument("--with-costs", action="store_true", help="add the computed costs.csv")
    copy.add_argument("--force", action="store_true", help="replace what is at PATH")

    summary = "Make a case from GTFS timetables and a table of garages."
    _import_options(
        commands.add_parser("import-gtfs", help=summary, description=summary, allow_abbrev=False)
    )
    add_map = command("add-map", "Give a case a basemap and real roads, from OpenStreetMap.")
    source = add_map.add_mutually_exclusive_group(required=True)
    source.add_argument("--osm", type=_path, metavar="FILE", help=_EXTRACT)
    source.add_argument(
        "--download",
        action="store_true",
        help="send the network's box to an Overpass server (BUSBARN_OVERPASS names another)",
    )
    add_map.add_argument(
        "--out", type=_path, required=True, metavar="PATH", help="a folder, .zip or .xlsx"
    )
    add_map.add_argument("--force", action="store_true", help="replace what is at PATH")
    travel = command("travel", "Print the km and minutes that a case uses between pairs of points.")
    travel.add_argument(
        "--pairs",
        type=_path,
        required=True,
        metavar="FILE",
        help="a table of from_lat,from_lon,to_lat,to_lon",
    )
    return parser


def _question_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--moves", action="store_true", help="the saving for each number of moves")
    parser.add_argument("--sites", action="store_true", help="the five best sets of open garages")
    parser.add_argument(
        "--rules", action="store_true", help="what each pin, forbid and group costs"
    )
    parser.add_argument(
        "--confidence",
        action="store_true",
        help="how far the answer holds when travel times have errors of the usual size",
    )
    parser.add_argument(
        "--worth", action="store_true", help="the price at which each candidate breaks even"
    )
    parser.add_argument("--land", action="store_true", help="where a new garage would pay")
    parser.add_argument(
        "--site",
        action="append",
        default=[],
        metavar="KEY=NUMBER",
        help="with --land, the new garage's size or a cost, such as max_buses=200",
    )
    parser.add_argument(
        "--within", metavar="LAND", help="with --land: industrial, parcels, or a layer of parcels"
    )
    parser.add_argument(
        "--years", action="store_true", help="the scenario's stages, or else when room runs out"
    )
    parser.add_argument(
        "--yearly-growth", type=float, metavar="PERCENT", help="with --years and no stages"
    )
    parser.add_argument(
        "--sweep",
        type=_sweep,
        action="append",
        default=[],
        metavar="KEY=LOW:HIGH[:STEPS]",
        help="vary one assumption, such as growth_percent=0:40 or garages.E4.max_buses=100:300",
    )


def _sweep(text: str) -> dict[str, object]:
    assumption, _, span = text.rpartition("=")
    try:
        low, high, *steps = span.split(":", 2)
        more = {"steps": int(steps[0])} if steps else {}
        return {"assumption": assumption, "low": float(low), "high": float(high), **more}
    except ValueError:
        raise argparse.ArgumentTypeError(f"write '{text}' like growth_percent=0:40") from None


def _import_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("feeds", nargs="+", type=_path, metavar="FEED", help="a zip or a folder")
    parser.add_argument(
        "--garages",
        type=_path,
        required=True,
        metavar="FILE",
        help="a table or a GIS layer with at least a name or id, and a position",
    )
    parser.add_argument(
        "--out", type=_path, required=True, metavar="PATH", help="a folder, .zip or .xlsx"
    )
    parser.add_argument(
        "--date",
        action="append",
        default=[],
        metavar="YYYY-MM-DD",
        help="once for each of weekday, Saturday and Sunday (default: the usual timetable)",
    )
    parser.add_argument(
        "--agency",
        action="append",
        default=[],
        metavar="NAME",
        help="only this agency, by its id or name; repeat it for several",
    )
    parser.add_argument(
        "--skip-routes",
        type=_listed,
        action="extend",
        default=[],
        metavar="LIST",
        help="routes to leave out, such as 214,25?,N*",
    )
    parser.add_argument(
        "--route-types",
        type=_route_types,
        action="extend",
        default=[],
        metavar="LIST",
        help="the GTFS route types that are your buses, such as 0,3 (default: ordinary buses)",
    )
    parser.add_argument(
        "--routes",
        type=_path,
        metavar="FILE",
        help="a table of routes with their bus_type, current_garage or group",
    )
    for flag, figure in (
        ("--peak-buses", "buses out at the weekday peak, without spares"),
        ("--pull-outs", "pull-outs on a weekday"),
    ):
        parser.add_argument(flag, type=_count, metavar="N", help=f"fit to the real {figure}")
    parser.add_argument("--osm", type=_path, metavar="FILE", help=_EXTRACT)
    parser.add_argument("--current", type=_path, metavar="FILE", help="a table of route,garage")
    parser.add_argument(
        "--legs", type=_path, metavar="FILE", help="known deadhead runs, to calibrate travel times"
    )
    parser.add_argument("--force", action="store_true", help="replace what is at PATH")


def _version() -> str:
    try:
        return metadata.version("busbarn")
    except metadata.PackageNotFoundError:
        return "(not installed)"


def _path(text: str) -> Path:
    if not text.strip():
        raise argparse.ArgumentTypeError("the path is empty")
    return Path(text)


def _listed(text: str) -> list[str]:
    if names := [name.strip() for name in text.replace(";", ",").split(",") if name.strip()]:
        return names
    raise argparse.ArgumentTypeError("the list is empty. Separate its items with commas")


def _route_types(text: str) -> list[int]:
    types: list[int] = []
    for item in _listed(text.replace(" ", ",")):
        first, _, last = item.partition("-")
        if not all(end.isdecimal() and len(end) < 5 for end in (first, last or first)):
            raise argparse.ArgumentTypeError(f"'{item}' is not a type. Write them like 0,3,700-716")
        types += range(min(int(first), int(last or first)), max(int(first), int(last or 0)) + 1)
    return types


def _count(text: str) -> int:
    if not (text.isdecimal() and len(text) < 8 and int(text) > 0):
        raise argparse.ArgumentTypeError(f"'{text}' cannot be used. Give a whole number above 0")
    return int(text)


def _port(text: str) -> int:
    if not (text.isdecimal() and int(text) <= 65535):
        raise argparse.ArgumentTypeError(f"'{text}' is not a port. Give a number up to 65535")
    return int(text)


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not 0 < seconds <= 1e6:
        raise argparse.ArgumentTypeError(
            f"'{text}' cannot be used. Give a number of seconds above 0, up to 1000000"
        )
    return seconds


def _plan(text: str) -> str:
    if text.lower() not in _PLANS:
        raise argparse.ArgumentTypeError(f"there is no plan '{text}'. {suggestion(text, _PLANS)}")
    return text.lower()


def _names(text: str) -> list[str]:
    names = text.lower().replace(",", " ").split()
    if not names:
        raise argparse.ArgumentTypeError("name at least one plan")
    return names
