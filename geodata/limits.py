"""The sizes past which input is refused. All are well above what the largest cities bring.

Those on garages and routes bind scenarios too, and are in solver/problem/scenario.py.
"""

MEGABYTE = 1_000_000

#: One file on disk, and everything that is unpacked from one zip or workbook.
MAX_FILE_BYTES = 200 * MEGABYTE
MAX_TOML_BYTES = 5 * MEGABYTE
#: A KML file, also within a KMZ, or a JSON list. Both take many times their size in memory.
MAX_LIST_BYTES = 20 * MEGABYTE
MAX_KML_ELEMENTS = 1_000_000
MAX_XLS_BYTES = 50 * MEGABYTE
#: All the sheets of an .xls or .ods workbook, and the process that reads them.
MAX_WHOLE_WORKBOOK_CELLS = 2_000_000
MAX_WORKBOOK_MEMORY_BYTES = 1_000 * MEGABYTE
MAX_WORKBOOK_SECONDS = 60
#: An OpenStreetMap extract or download, and its points that lie around the network.
MAX_EXTRACT_BYTES = 2_000 * MEGABYTE
MAX_MAP_POINTS = 40_000_000
MAX_PARCELS = 50_000
MAX_ZIP_ENTRIES = 5_000
MAX_TABLE_ROWS = 1_000_000
MAX_TABLE_CELLS = 10_000_000
#: Rows of a regional or national list, of which only those near the network are kept.
MAX_LISTED_GARAGES = 100_000
MAX_BUSES_IN_A_CELL = 100_000
#: Problems after this many are counted and not listed.
MAX_PROBLEMS = 500
