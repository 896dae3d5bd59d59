"""Formats that people bring and that are not read: what each is, and the way to convert it."""

from __future__ import annotations

import re

from ..errors import InputError, PathLike
from ..messages import Message
from .archives import own_name

_GRID_IT = Message(
    "Make a DEM of its ground points, in QGIS 3.32 or later with Point cloud conversion → Export to raster, or with PDAL"
)
_EXPORT = Message(
    "Export the points from the program that made it, as CSV or a shapefile with latitude, longitude and elevation"
)
_POST_PROCESS = Message("Process it to positions first, as RTKLIB does, and give the .pos or CSV")
_LEVELLER = Message("a land leveller's own file")
_AS_TABLE = Message("Save it as .xlsx or CSV")
# How a file begins, what it then is, and the remedy.
_BY_CONTENT = (
    (r"LASF", Message("a LAS or LAZ point cloud"), _GRID_IT),
    (r"ASTM-E57|ply\s+format |# \.PCD", Message("a point cloud"), _GRID_IT),
    (r"AC1\d{3}\0", Message("an AutoCAD DWG drawing"), Message("Save it as DXF")),
    (
        r"%PDF-",
        Message("a PDF"),
        Message("Give the data from which it was printed, or copy its table into a spreadsheet"),
    ),
    (r"Rar!\x1a|7z\xbc\xaf|BZh\d1AY|\xfd7zXZ", Message("a RAR, 7z, bzip2 or xz archive"), Message("Unpack it first")),
    (r"\xd0\xcf\x11\xe0", Message("an old or password-protected Excel file"), _AS_TABLE),
    (r"PK.{28}mimetypeapplication/vnd\.oasis", Message("an OpenDocument file"), _AS_TABLE),
    (
        r"<.{0,600}schemas-microsoft-com:office:(spreadsheet|excel)",
        Message("a spreadsheet saved as XML or HTML"),
        _AS_TABLE,
    ),
    (
        r"(?i:<!doctype html|<html)",
        Message("a web page, as a failed download leaves"),
        Message("Download the file again"),
    ),
    (
        r"<.{0,600}\bqgis\b[^>]*version=",
        Message("a QGIS project or style"),
        Message("Give the file that its layer shows"),
    ),
    (
        r"<.{0,600}LandXML",
        Message("a LandXML surface"),
        Message("Export it from your CAD program as a GeoTIFF, DXF or point list"),
    ),
    (r"<.{0,600}ISO11783_TaskData", Message("an ISOXML task from a tractor's or pivot's panel"), _EXPORT),
    (r"<.{0,600}JOBFile|JB,NM|00NMSDR|\*?11[\d.]{4}\+\w{8}", Message("a survey instrument's own file"), _EXPORT),
    (
        r"[^\n]{0,80}\bMB\w*[\s,]+[NS] ?\d+:\d+",
        Message("a land leveller's own file (Multiplane), in metres or feet from a benchmark"),
        _EXPORT,
    ),
    (r"[^\n]{60}RINEX VERSION|\xb5b[\x01-\x2f]", Message("a receiver's raw observations"), _POST_PROCESS),
    (
        r"([^\n]{0,100}\n)?\$G[PNLAB][A-Z]{3},",
        Message("a receiver's NMEA log"),
        Message("Convert it to GPX, as GPSBabel does"),
    ),
    (r"[\x0c\x0e].{7}\.FIT", Message("a Garmin FIT file"), Message("Convert it to GPX, as GPSBabel does")),
)
# Makers' formats have no published signature, so here the name is all there is to go by.
_BY_NAME = (
    (".gps .fls .ezigrade .svd .svl .ttm .tn3 .tp3 .gc3", _LEVELLER),
    (".vri .rx .jdl .fdd .fdl .agdata .ilf .yld .cn1", Message("a pivot panel's or field monitor's own file")),
    (".job .jxl .t02 .t04 .crd .raw .tsj .mjf", Message("a survey instrument's own file")),
)


def refuse_foreign(head: str, path: PathLike) -> None:
    """Refuse a file that begins like a known format. `head` is its text, or its bytes as Latin-1."""
    for signature, name, remedy in _BY_CONTENT:
        if re.match(signature, head, re.DOTALL):
            raise InputError(Message("this is {name}, which is not read", name=name), remedy, path)


def named_foreign(path: PathLike) -> InputError | None:
    """The error for a file that no reader could open, if its name says what it is."""
    suffix = own_name(path).suffix.lower()
    if suffix in (".shx", ".dbf", ".prj", ".cpg", ".tfw"):
        return InputError("this file only accompanies a shapefile or raster", "Give the .shp or .tif beside it", path)
    name = next((name for suffixes, name in _BY_NAME if suffix in suffixes.split()), None)
    return InputError(Message("this seems to be {name}, which is not read", name=name), _EXPORT, path) if name else None


def unknown_format(path: PathLike) -> InputError:
    """The error for a file that no reader knows."""
    return named_foreign(path) or InputError(
        "the file is damaged, or in a format that is not read, such as a panel's, leveller's or receiver's own",
        Message("Check that it opens in QGIS. {advice}", advice=_EXPORT),
        path,
    )
