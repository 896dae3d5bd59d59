"""What is known of one pivot, as a row of an inventory."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from shapely.geometry import Point

from ..errors import DownloadError, InputError, OutputError, located
from ..messages import Message
from ..model.inventory import Entry, Inventory
from ..model.sweep import Arc
from ..number_reader import ANY, NumberReader
from ..progress import Progress
from ..terrain.frame import LocalFrame
from ..terrain.ground import has_ground
from ..terrain.surface import Terrain
from .columns import USUAL_FLOWS, USUAL_HEADS
from .inventory import RANGES, TWO_TURNS, bounds, one_pivot_a_row
from .pasted_position import Position

_BEARING = r"(\d{1,3}(?:[.,]\d+)?)\s*(?:°|º|deg)?"


def known_columns(given: Mapping[str, Any], reader: NumberReader) -> dict[str, Any]:
    """An entry's fields from the options with their names, and --length for the radius. Those left empty are left out."""
    columns: dict[str, Any] = {}
    for option, value in given.items():
        if value is not None and not (isinstance(value, str) and not value.strip()):
            with located(None, option):
                name = "radius" if option == "--length" else option[2:].replace("-", "_")
                columns[name] = _arc(value) if name == "arc" else _amount(value, name, reader)
    return columns


def _amount(given: Any, name: str, reader: NumberReader) -> float:
    low, high, kind = RANGES[name]
    usual = {"flow": USUAL_FLOWS, "inlet_pressure": USUAL_HEADS}.get(name, ANY)
    value = reader.quantity(given, kind, (low, high), usual) if kind else reader.number(str(given), (low, high))
    if value is None or not low <= value <= high or (not kind and value % 1):
        cause = Message("{cell} is not {low} to {high}", cell=given, **bounds(name))
        raise InputError(cause, "Check the number and its unit" if kind else "Give a whole number")
    return value


def _arc(given: Any) -> Arc:
    text = "-".join(map(str, given)) if isinstance(given, tuple | list) else str(given)
    found = re.fullmatch(rf"\s*{_BEARING}\s*(?:[-–;:]|to|a|até)\s*{_BEARING}\s*", text)
    start, end = (float(part.replace(",", ".")) for part in found.groups()) if found else (0, 0)
    if start == end or max(start, end) > TWO_TURNS:
        raise InputError(Message("'{cell}' is not an arc", cell=text), "Write it like 300-120")
    return Arc(start % 360, end % 360)


def at_point(position: Position, terrain: Terrain, progress: Progress) -> Inventory:
    """A row for a point. Of two readings, the second is taken only if it alone has ground."""

    def is_on_ground(one: Position) -> bool:
        try:
            return has_ground(one.site, terrain, progress)
        except (DownloadError, OutputError):
            raise
        except InputError:
            return False

    if position.other and not is_on_ground(position) and is_on_ground(position.other):
        position = position.other
    site = position.site
    entry = Entry(LocalFrame.at(site).place, "", Point(site.x, site.y), warnings=position.warnings)
    return Inventory("", site.crs, [entry], position.notes)


def only_pivot(outline: Inventory) -> Inventory:
    """A layer that must hold one pivot, which is named after it if it has no name. Pins beside an outline are passed over."""
    entries = one_pivot_a_row(outline).entries
    entries = [entry for entry in entries if entry.geometry is not None and entry.geometry.length] or entries
    if len(entries) != 1:
        raise InputError(
            Message("it holds {count} pivots, and not one", count=len(entries)),
            "Select one or save it apart, or map them all as a region",
            outline.source,
        )
    name = Path(outline.source).stem if re.fullmatch(r"row\d+", entries[0].id) else entries[0].id
    return replace(outline, entries=[replace(entries[0], id=name)])
