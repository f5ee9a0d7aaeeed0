"""A script that turns the workbook on its standard input into JSON.

Calamine believes the sizes that an .xls or .ods file states, and ends the whole process when it
cannot have the memory. So it runs here, apart from the server. This imports nothing of Busbarn's.
Arguments: the most bytes of memory to use, and the most bytes to write.
"""

import io
import json
import sys
from contextlib import suppress


def main(max_memory_bytes: int, max_output_bytes: int) -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    if sys.platform != "win32":
        import resource

        for limit, most in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_AS, max_memory_bytes)):
            with suppress(ValueError, OSError):
                resource.setrlimit(limit, (most, most))
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = [
        {
            "name": sheet.name,
            "hidden": sheet.visible != SheetVisibleEnum.Visible,
            "rows": book.get_sheet_by_index(index).to_python(skip_empty_area=False)
            if sheet.typ == SheetTypeEnum.WorkSheet
            else None,
        }
        for index, sheet in enumerate(book.sheets_metadata)
    ]
    # A date or a time, which JSON lacks, goes as a list of its text.
    output = json.dumps(sheets, default=lambda moment: [str(moment)]).encode()
    if len(output) > max_output_bytes:
        raise MemoryError
    sys.stdout.buffer.write(output)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
