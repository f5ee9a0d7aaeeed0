"""The sizes past which a feed is refused. All are well above what the largest cities bring."""

from geodata.limits import MEGABYTE

MAX_ZIP_BYTES = 2_000 * MEGABYTE
#: One table, unpacked. Long tables are streamed, so this bounds time and not memory.
MAX_TABLE_BYTES = 10_000 * MEGABYTE
#: The tables that are held whole: all but stop_times.txt and shapes.txt.
MAX_HELD_ROWS = 5_000_000
MAX_SHAPE_POINTS = 30_000_000
#: On one date, with frequencies expanded.
MAX_TRIPS_A_DAY = 1_000_000
