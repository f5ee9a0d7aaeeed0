"""Variations on the tiny case that exports must cope with."""

import csv
import shutil
from pathlib import Path

TINY = Path(__file__).parent.parent / "examples" / "tiny"
#: Names that could pass for a formula, markup or mathematics, in sets of three garages.
NAMES = (("=1+1", "<b>x</b> & Co", "$5 to $6"), ("Žirmūnai", "</script><!--", "<r>x</r>"))


def tiny_with(folder, names=(), without=()):
    """A copy of the case in `folder`, with its garages renamed and some columns left out."""
    shutil.copytree(TINY, folder)
    for table in ("garages.csv", "routes.csv"):
        rows = list(csv.DictReader((TINY / table).read_text(encoding="utf-8").splitlines()))
        for row, name in zip(rows, names if table == "garages.csv" else (), strict=False):
            row["name"] = name
        with (folder / table).open("w", encoding="utf-8", newline="") as file:
            columns = [column for column in rows[0] if not column.endswith(without)]
            writer = csv.DictWriter(file, columns, extrasaction="ignore")
            writer.writeheader()
            writer.writerows(rows)
    return folder
