"""Keeps GDAL and PROJ to the bytes that they are given.

Both follow references to other files and addresses, so a layer is checked before they see it.
"""

import re
import sqlite3
from contextlib import closing

from solver.errors import InputError

# Web Mercator is commonly spelled with "+nadgrids=@null", which names no file.
_LINK_IN_CRS = re.compile(
    r"PARAMETERFILE|GEOIDMODEL|PROJ4_GRIDS|PROJ-based|://(?!www\.opengis\.net/)"
    r"|(?:grids|init|file|model)\W*=(?!@null[\s\"])",
    re.IGNORECASE,
)
# SQLite itself spells the first words so. The only virtual table allowed is the spatial index.
_PLAIN_SQL = re.compile(
    r"CREATE (?:TABLE|INDEX|UNIQUE INDEX|TRIGGER) "
    r"""|CREATE VIRTUAL TABLE (?:"[^"]*"|'[^']*'|\w+) USING rtree ?\(""",
    re.IGNORECASE,
)


def refuse_linked_crs(definition: str, source: str) -> None:
    if _LINK_IN_CRS.search(definition):
        raise InputError(
            f"{source}: the coordinate system refers to another file. Export the layer in WGS84."
        )


def plain_geopackage(data: bytes, source: str) -> bytes:
    """The file without its views, which are programs. Tables that live elsewhere are refused."""
    try:
        with closing(sqlite3.connect(":memory:", isolation_level=None)) as database:
            # These two bytes turn off the write-ahead log, which a file in memory cannot have.
            database.deserialize(data[:18] + b"\1\1" + data[20:])
            views = database.execute("SELECT name FROM sqlite_master WHERE type = 'view'")
            for (name,) in views.fetchall():
                database.execute('DROP VIEW "{}"'.format(str(name).replace('"', '""')))
            schema = database.execute("SELECT sql FROM sqlite_master WHERE sql IS NOT NULL")
            if not all(_PLAIN_SQL.match(str(sql)) for (sql,) in schema.fetchall()):
                raise InputError(
                    f"{source}: this holds a virtual table, which can stand for another file. "
                    "Export the layer alone to a new GeoPackage."
                )
            systems = database.execute("SELECT * FROM gpkg_spatial_ref_sys")
            columns = [column[0].lower() for column in systems.description]
            for row in systems:
                for column, value in zip(columns, row, strict=True):
                    if column.startswith("definition"):
                        refuse_linked_crs(str(value), source)
            return database.serialize()
    except (sqlite3.Error, UnicodeError):
        raise InputError(f"{source}: this file is damaged. Export the layer again.") from None
