"""Opens a workbook by what it holds, since its suffix is often wrong."""

from geodata.formats.archives import Archive
from geodata.formats.files import too_large
from geodata.formats.workbooks.compound_file import SIGNATURE
from geodata.formats.workbooks.ods import scan_ods
from geodata.formats.workbooks.other_workbooks import WholeWorkbook
from geodata.formats.workbooks.xls import scan_xls
from geodata.formats.workbooks.xlsx import Workbook
from geodata.limits import MAX_XLS_BYTES

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")

AnyWorkbook = Workbook | WholeWorkbook


def open_workbook(data: bytes, source: str) -> AnyWorkbook | None:
    """None if the file is no kind of workbook."""
    if data.startswith(SIGNATURE):
        if len(data) > MAX_XLS_BYTES:
            raise too_large(source, MAX_XLS_BYTES)
        return WholeWorkbook(data, source, scan_xls(data, source))
    if not data.startswith(b"PK"):
        return None
    archive = Archive(data, source)
    if "xl/workbook.xml" in archive.paths:
        return Workbook(data, source)
    if {"content.xml", "mimetype"} <= set(archive.paths):
        return WholeWorkbook(data, source, scan_ods(archive.read("content.xml"), source))
    return None
