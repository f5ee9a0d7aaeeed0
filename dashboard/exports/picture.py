"""The current view as one slide."""

import datetime
import io
import textwrap
import threading

from dashboard import words
from dashboard.changes import changes_of
from dashboard.exports.canvas import HEIGHT, POINTS_PER_INCH, WIDTH, Canvas
from dashboard.exports.paint import paint
from dashboard.maps.colours import MUTED
from dashboard.maps.compose import compose
from dashboard.study import Study
from dashboard.tables import four_panes

_MARGIN, _GAP = 36, 10
_MAP_TOP, _MAP_HEIGHT = 132, 500
#: Matplotlib's fonts are shared by all threads.
_DRAWING = threading.Lock()


def picture(study: Study, format: str) -> bytes:
    scenario = study.result.problem.scenario
    changes = "; ".join(change.text for change in changes_of(study.case, scenario))
    with _DRAWING:
        canvas = Canvas()
        headline = textwrap.wrap(words.headline(study.result, study.currency), 100)
        for n, line in enumerate(headline[:2]):
            canvas.text(_MARGIN, 36 + 28 * n, line, 22, bold=True)
        subtitle = f"{study.case_title} · {scenario.name} · {changes or 'no changes from base'}"
        canvas.text(_MARGIN, 92, words.shortened(subtitle, 160), 14, MUTED)
        width = (WIDTH - 2 * _MARGIN + _GAP) / len(study.panes) - _GAP
        for n, pane in enumerate(study.panes):
            left = _MARGIN + n * (width + _GAP)
            canvas.text(left, _MAP_TOP - 13, study.title(pane), 15, bold=True)
            axes = canvas.panel(left, _MAP_TOP, width, _MAP_HEIGHT)
            paint(axes, compose(study, pane, width, _MAP_HEIGHT))
        for n, pane in enumerate(four_panes(study)):
            left, plan = _MARGIN + n * 280, study.result.plans.get(pane.name)
            total = study.money(plan.cost.total) if plan and plan.cost else "–"
            canvas.text(left, 656, f"{words.PLAN_TITLES[pane.name]} {total}", 17, bold=True)
            canvas.text(left, 678, words.status_words(plan) if plan else "solving", 13, MUTED)
        stamp = f"Busbarn, {datetime.date.today()}"
        canvas.text(WIDTH - _MARGIN, HEIGHT - 16, stamp, 11, MUTED, ha="right")
        file = io.BytesIO()
        canvas.figure.savefig(file, format=format, dpi=2 * POINTS_PER_INCH)
    return file.getvalue()
