"""`python -m tools.vancouver [build|results|compare]`, from the project's root."""

import argparse
import os
from pathlib import Path

from geodata.cases.case import VANCOUVER
from tools.vancouver.build import build
from tools.vancouver.compare import comparison
from tools.vancouver.results import results


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.vancouver")
    parser.add_argument(
        "command",
        nargs="?",
        default="build",
        choices=("build", "results", "compare"),
        help="rebuild the case, print the docs' tables, or measure against the 2016 route lines",
    )
    command = parser.parse_args().command
    if command == "build":
        print(f"Wrote {VANCOUVER}; the rates are scaled by {build(VANCOUVER):.4f}.")
    elif command == "results":
        print(results(VANCOUVER))
    elif data := os.environ.get("BUSBARN_DATA"):
        try:
            print(comparison(VANCOUVER, Path(data)))
        except FileNotFoundError as error:
            parser.error(f"{error.filename} is missing. Check BUSBARN_DATA.")
    else:
        parser.error(
            "set BUSBARN_DATA to the folder that holds vancouver/route_shapes_2016.geojson"
        )


if __name__ == "__main__":
    main()
