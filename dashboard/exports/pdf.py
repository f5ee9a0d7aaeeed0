"""The briefing as a PDF, with real text and vector maps."""

import io

from matplotlib.backends.backend_pdf import PdfPages

from dashboard.exports import notes
from dashboard.exports.briefing import briefing
from dashboard.exports.canvas import drawing
from dashboard.exports.pages import printable
from dashboard.exports.print_page import print_page
from dashboard.reporting.study import Study


def pdf(study: Study) -> bytes:
    file = io.BytesIO()
    about = {"Title": printable(notes.subject(study)), "Creator": "Busbarn"}
    with drawing(), PdfPages(file, metadata=about) as document:
        for page in briefing(study):
            document.savefig(print_page(page))
    return file.getvalue()
