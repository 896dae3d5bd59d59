"""What a file holds, as a hash that stays the same when QGIS or GDAL has only looked at it."""

from __future__ import annotations

import hashlib
import os
import re
import sqlite3
import stat
from contextlib import closing
from pathlib import Path

from .geopackage import opened, rows_of

# What GDAL, QGIS and SQLite keep beside a file. It would describe the old content.
SIDECARS = (".aux.xml", ".ovr", "-wal", "-shm", "-journal")
_UPKEEP = re.compile(r"sqlite_|rtree_|trigger_\w+_feature_count|gpkg_(ogr_contents|extensions)$")
_STATISTICS = rb'<Histograms>.*?</Histograms>|<MDI key="STATISTICS_\w+">[^<]*</MDI>|</?Metadata ?/?>'
# GDAL also spells a mosaic's CRS and its tiles' blocks anew when it stores statistics in it.
_RESPELLED = rb'<SRS[^>]*>[^<]*</SRS>|<SourceProperties[^>]*>| block[XY]Size="\d+"'
_NUMBERS = rb"(<(?:GeoTransform|NoDataValue|NODATA)>)([^<]*)"
_BARE_TAGS = rb"</?PAM(?:Dataset|RasterBand)[^>]*>|<Description>\w*</Description>"


def fingerprint(path: Path) -> str | None:
    """The hash of a plain file; None for a link, a folder, or what is missing or cannot be read."""
    try:
        if not stat.S_ISREG(path.lstat().st_mode):
            return None
        if path.suffix == ".vrt":
            return hashlib.sha256(mosaic_essence(path.read_bytes())).hexdigest()
        if path.suffix == ".gpkg":
            return _of_geopackage(path)
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except (OSError, sqlite3.Error, ValueError):
        return None


def mosaic_essence(text: bytes) -> bytes:
    """A VRT without its statistics, and without what GDAL changes when it writes one back."""
    text = re.sub(_STATISTICS + b"|" + _RESPELLED, b"", text, flags=re.DOTALL)
    text = re.sub(_NUMBERS, lambda found: found[1] + b"%r" % [*map(float, found[2].split(b","))], text)
    return re.sub(rb"\s+(?=<|/>|$)", b"", text)


def _of_geopackage(path: Path) -> str:
    """Its tables and their rows. Opening it changes the header, and may refresh an extent, a count or an index."""
    digest = hashlib.sha256()
    with closing(opened(path)) as database:
        schema = database.execute("SELECT type, name, sql FROM sqlite_master ORDER BY name").fetchall()
        for kind, name, statement in schema:
            if _UPKEEP.match(name):
                continue
            digest.update(repr(statement).encode())
            for row in rows_of(database, name) if kind == "table" else ():
                for value in row[:4] if name == "gpkg_contents" else row:
                    digest.update(value if isinstance(value, bytes) else b"%a," % (value,))
        pages, size = (database.execute(pragma).fetchone()[0] for pragma in ("PRAGMA page_count", "PRAGMA page_size"))
    digest.update(b"%d" % max(path.stat().st_size - pages * size, 0))  # SQLite overlooks what follows its last page
    return digest.hexdigest()


def is_derived(sidecar: Path) -> bool:
    """Whether a sidecar holds only what a program worked out from its file: statistics, pyramids, SQLite's own log."""
    try:
        with sidecar.open("rb") as file:
            content = file.read() if sidecar.suffix == ".xml" else file.read(4)
    except OSError:
        return False
    if sidecar.suffix == ".xml":
        return not re.sub(_STATISTICS + b"|" + _BARE_TAGS, b"", content, flags=re.DOTALL).strip()
    return re.match(rb"\Z|II[*+]\0|MM\0[*+]|7\x7f\x06|\x18\xe2-\0|\xd9\xd5\x05\xf9|\0{4}", content) is not None


def sidecars_of(path: Path) -> list[Path]:
    """Those that are there."""
    return [Path(name) for ending in SIDECARS if os.path.lexists(name := f"{path}{ending}")]
