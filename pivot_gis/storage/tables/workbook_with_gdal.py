"""An .xlsx workbook through GDAL, for a QGIS that has no openpyxl.

GDAL gives a whole column one type, and knows nothing of percent formats or of formulas that were never worked out.
So each such cell is first turned into text that says what it is.
"""

from __future__ import annotations

import html
import io
import re
import uuid
import zipfile
from collections.abc import Callable
from datetime import datetime, timedelta
from xml.parsers import expat

from osgeo import gdal

from ..rasters.with_gdal import configured

_NUMBER, _PERCENT, _FORMULA = "\ue000", "\ue001", "\ue002"  # of Unicode's private use
_CELL = re.compile(r"<(?P<space>(?:\w+:)?)c\b(?P<attributes>[^>]*?)(?:/>|>(?P<content>.*?)</(?P=space)c>)", re.DOTALL)
_BUILT_IN = {"9": "0%", "10": "0.00%", **dict.fromkeys(map(str, (*range(14, 23), 45, 46, 47)), "d")}  # and dates
Shown = Callable[[float | None, str | None, bool], str | float]


def sheets_of(
    archive: zipfile.ZipFile, shown: Shown, codes: Callable[[str], str]
) -> dict[str, list[tuple[int, list[str | float]]]]:
    """Each sheet's numbered rows. `shown` makes a cell of a stored number, its formula, and whether it is a percentage.

    `codes` gives a number format without its literal text.
    """

    def cell(text: str | None) -> str | float:
        if not text or text[0] not in (_NUMBER, _PERCENT):
            return text or ""
        value, is_formula, formula = text[1:].partition(_FORMULA)
        return shown(float(value) if value else None, formula if is_formula else None, text[0] == _PERCENT)

    path = f"/vsimem/pivot_gis_{uuid.uuid4().hex}.xlsx"
    gdal.FileFromMemBuffer(path, _marked(archive, codes))
    try:
        with configured({"OGR_XLSX_HEADERS": "DISABLE", "OGR_XLSX_FIELD_TYPES": "STRING"}):
            if (book := gdal.OpenEx(path, gdal.OF_VECTOR, ["XLSX"])) is None:
                raise ValueError(gdal.GetLastErrorMsg() or "GDAL")
            return {
                sheet.GetName(): [
                    (row.GetFID(), [cell(row.GetField(column)) for column in range(row.GetFieldCount())])
                    for row in sheet
                ]
                for sheet in map(book.GetLayer, range(book.GetLayerCount()))
            }
    finally:
        book = None
        gdal.Unlink(path)


def _attribute(name: str, text: str) -> str:
    found = re.search(rf"\b{name}=([\"'])(.*?)\1", text)
    return html.unescape(found[2]) if found else ""


def _inside(name: str, text: str) -> str | None:
    found = re.search(rf"<(?:\w+:)?{name}\b[^>]*?(?:/>|>(.*?)</(?:\w+:)?{name}>)", text, re.DOTALL)
    return found and (found[1] or "")


def _marked(archive: zipfile.ZipFile, codes: Callable[[str], str]) -> bytes:
    styles = archive.read("xl/styles.xml").decode() if "xl/styles.xml" in archive.namelist() else ""
    own = re.findall(r"<(?:\w+:)?numFmt\b(?:\"[^\"]*\"|[^>])*", styles)
    formats = {**_BUILT_IN, **{_attribute("numFmtId", one): _attribute("formatCode", one) for one in own}}
    used = re.findall(r"<(?:\w+:)?xf\b[^>]*", _inside("cellXfs", styles) or "")
    by_style = {str(index): codes(formats.get(_attribute("numFmtId", one), "")) for index, one in enumerate(used)}

    def mark(cell: re.Match[str]) -> str:
        attributes, content, space = cell["attributes"], cell["content"] or "", cell["space"]
        value, formula = _inside("v", content) or "", _inside("f", content)
        if _attribute("t", attributes) not in ("", "n") or (not value and formula is None):
            return cell[0]
        code = by_style.get(_attribute("s", attributes), "")
        text = (_PERCENT if "%" in code else _NUMBER) + value + ("" if formula is None else f"{_FORMULA}={formula}")
        # A spreadsheet makes a date of 3/4, which must not pass for a number.
        if value and re.search("(?i)[dmyhs]", code):
            text = str(datetime(1899, 12, 30) + timedelta(seconds=round(min(abs(float(value)), 2e6) * 86400)))
        place = f' r="{where}"' if (where := _attribute("r", attributes)) else ""
        return f'<{space}c{place} t="inlineStr"><{space}is><{space}t>{text}</{space}t></{space}is></{space}c>'

    with zipfile.ZipFile(copy := io.BytesIO(), "w") as marked:
        for name in archive.namelist():
            content, is_sheet = archive.read(name), re.fullmatch(r"xl/worksheets/[^/]+\.xml", name)
            if name.endswith(".xml"):  # GDAL would give the rows up to a fault, and say nothing
                expat.ParserCreate().Parse(content, True)
            marked.writestr(name, _CELL.sub(mark, content.decode()) if is_sheet else content)
    return copy.getvalue()
