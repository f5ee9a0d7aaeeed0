"""One plan's assignments as CSV."""

import csv
import io

from dashboard.exports.records import Allotment, allotments, one_plan, provenance
from dashboard.reporting.study import Study


def csv_table(study: Study) -> bytes:
    study = one_plan(study)
    about = provenance(study)
    # With no plan, one row is left to say why.
    rows: list[tuple[object, ...]] = [*allotments(study.shown)] or [("",) * len(Allotment._fields)]
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow([*Allotment._fields, *about])
    writer.writerows([_cell(value) for value in (*row, *about.values())] for row in rows)
    # Without the byte order mark, Excel misreads accents.
    return text.getvalue().encode("utf-8-sig")


def _cell(value: object) -> object:
    """CSV cannot mark a cell as text, so what would run as a formula gets an apostrophe."""
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"
    return f"{value:.2f}" if isinstance(value, float) else value
