"""Small workbooks of each kind. Rows and columns count from 0; "#N/A" is written as an error."""

import io
import struct
from dataclasses import dataclass
from xml.sax.saxutils import escape

import xlsxwriter

from geodata.formats.archives import zip_bytes


@dataclass
class Sheet:
    rows: list
    hidden_rows: tuple = ()
    hidden_columns: tuple = ()
    #: Top, left, bottom and right of each block.
    merged: tuple = ()

    def cells(self):
        for r, row in enumerate(self.rows):
            yield from ((r, c, value) for c, value in enumerate(row) if value != "")


def xlsx(**sheets):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        for name, sheet in sheets.items():
            page = book.add_worksheet(name)
            for block in sheet.merged:
                page.merge_range(*block, "")
            for r, c, value in sheet.cells():
                page.write(r, c, *(("=NA()", None, value) if value == "#N/A" else (value,)))
            for r in sheet.hidden_rows:
                page.set_row(r, options={"hidden": True})
            for c in sheet.hidden_columns:
                page.set_column(c, c, options={"hidden": True})
    return file.getvalue()


def ods(**sheets):
    return ods_file(ods_content(**sheets))


def ods_content(**sheets):
    tables = ""
    for name, sheet in sheets.items():
        tables += f'<table:table table:name="{name}">'
        for c in range(max(map(len, sheet.rows))):
            shown = "collapse" if c in sheet.hidden_columns else "visible"
            tables += f'<table:table-column table:visibility="{shown}"/>'
        for r, row in enumerate(sheet.rows):
            shown = "filter" if r in sheet.hidden_rows else "visible"
            cells = "".join(_ods_cell(sheet, r, c, value) for c, value in enumerate(row))
            tables += f'<table:table-row table:visibility="{shown}">{cells}</table:table-row>'
        # LibreOffice pads a formatted sheet out to its full size.
        tables += (
            '<table:table-row table:number-rows-repeated="1048000"><table:table-cell '
            'table:number-columns-repeated="1024"/></table:table-row></table:table>'
        )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    return (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>{tables}"
        "</office:spreadsheet></office:body></office:document-content>"
    ).encode()


def ods_file(content):
    kind = b"application/vnd.oasis.opendocument.spreadsheet"
    return zip_bytes({"mimetype": kind, "META-INF/manifest.xml": b"<m/>", "content.xml": content})


def _ods_cell(sheet, r, c, value):
    more = ""
    for top, left, bottom, right in sheet.merged:
        if (r, c) == (top, left):
            more = f' table:number-rows-spanned="{bottom - top + 1}"'
            more += f' table:number-columns-spanned="{right - left + 1}"'
        elif top <= r <= bottom and left <= c <= right:
            return "<table:covered-table-cell/>"
    if value == "#N/A":
        more += ' table:formula="of:=NA()" office:value-type="string" office:string-value=""'
    elif not isinstance(value, str):
        more += f' office:value-type="float" office:value="{value}"'
    elif value:
        more += ' office:value-type="string"'
    text = f"<text:p>{escape(str(value))}</text:p>" if value != "" else ""
    return f"<table:table-cell{more}>{text}</table:table-cell>"


def xls(**sheets):
    def record(kind, body=b""):
        return struct.pack("<2H", kind, len(body)) + body

    def begin(kind):
        return record(0x809, struct.pack("<2H12x", 0x600, kind))

    def head(starts):
        names = b"".join(
            record(0x85, struct.pack("<I2xBB", start, len(name), 0) + name.encode())
            for start, name in zip(starts, sheets, strict=True)
        )
        return begin(5) + record(0x42, struct.pack("<H", 1200)) + names + record(0x0A)

    bodies = []
    for sheet in sheets.values():
        body = begin(0x10)
        for c in sheet.hidden_columns:
            body += record(0x7D, struct.pack("<6H", c, c, 2000, 0, 1, 0))
        for r in sheet.hidden_rows:
            body += record(0x208, struct.pack("<H10xI", r, 0x120))
        for r, c, value in sheet.cells():
            place = struct.pack("<3H", r, c, 0)
            if value == "#N/A":
                body += record(0x205, place + b"\x2a\1")
            elif isinstance(value, str):
                text = struct.pack("<HB", len(value), 1) + value.encode("utf-16-le")
                body += record(0x204, place + text)
            else:
                body += record(0x203, place + struct.pack("<d", value))
        for top, left, bottom, right in sheet.merged:
            body += record(0xE5, struct.pack("<5H", 1, top, bottom, left, right))
        bodies.append(body + record(0x0A))
    first = len(head([0] * len(sheets)))
    starts = [first + sum(map(len, bodies[:n])) for n in range(len(bodies))]
    return _compound_file(head(starts) + b"".join(bodies))


def _compound_file(stream):
    """Sector 0 is the table of sectors, 1 the directory, and the rest are the stream."""
    end, free = 0xFFFFFFFE, 0xFFFFFFFF
    count = max(8, -(-len(stream) // 512))

    def entry(name, kind, child, first, length):
        links = struct.pack("<HBB3I", 2 * len(name) + 2, kind, 1, free, free, child)
        name = name.encode("utf-16-le").ljust(64, b"\0")
        return name + links + struct.pack("<36xIQ", first, length)

    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + struct.pack(
        "<16x5H6x10I", 0x3E, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, end, 0, end, 0, 0
    )
    table = struct.pack(f"<{count + 2}I", 0xFFFFFFFD, end, *range(3, count + 2), end)
    listing = entry("Root Entry", 5, 1, end, 0) + entry("Workbook", 2, free, 2, count * 512)
    return b"".join(
        [
            header.ljust(512, b"\xff"),
            table.ljust(512, b"\xff"),
            listing.ljust(512, b"\0"),
            stream.ljust(count * 512, b"\0"),
        ]
    )


WRITERS = {"xlsx": xlsx, "xlsm": xlsx, "xls": xls, "ods": ods}
