"""What is learnt of an .xls or .ods sheet before the spreadsheet library is given the file."""

from dataclasses import dataclass, field

from geodata.formats.tables.sheet_marks import SheetMarks


@dataclass
class SheetScan:
    marks: SheetMarks = field(default_factory=SheetMarks)
    #: Errors and uncalculated formulas by row and column, which the library reads as empty.
    unreadable: dict[tuple[int, int], str] = field(default_factory=dict)
    #: As far as there are values, since the library lays all of that out.
    height: int = 0
    width: int = 0

    def reach(self, height: int, width: int) -> None:
        self.height, self.width = max(self.height, height), max(self.width, width)
