"""Positions given as two columns of a table, with whatever else the table says of them."""

from __future__ import annotations

import re

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..messages import Message, as_option
from ..numerals import parse_degrees, parse_lone_number
from ..storage.tables.cells import Table
from ..storage.tables.columns import Column, Companion, header_words, squash
from ..terrain.frame import WGS84, horizontal_crs
from ..units import fold, unit_factor
from .columns import EASTING, LATITUDE, LONGITUDE, NORTHING

_NEGATIVE = {"latitude": {"s", "south", "sul"}, "longitude": {"w", "west", "o", "oeste"}}
_POSITIVE = {"latitude": {"n", "north", "norte"}, "longitude": {"e", "east", "l", "leste", "este"}}
_LARGEST = {"longitude": 180, "latitude": 90}
# Degrees in one of the units that a header may name.
_SCALES = {"semicirc": 180 / 2**31, "e7|x107": 1e-7, "e6|microdeg": 1e-6, "rad(ian(o?s)?)?$": 180 / np.pi}


def _qualifiers(name: str, short: str, letters: str) -> tuple[Column, ...]:
    """The columns that may hold a coordinate's minutes, seconds and hemisphere."""
    hemisphere = Companion(name, f"^({letters})|hem|{short}", "|".join(_NEGATIVE[name] | _POSITIVE[name]))
    return (
        *(
            Column(f"{name}_{part}", companion=Companion(name, header, r"\d+([.,]\d+)?", False), is_input=False)
            for part, header in (
                ("minutes", f"^{short}[a-z]*m(in[a-z]*)?$|^min[a-z]*{short}"),
                ("seconds", f"^{short}[a-z]*se[cg][a-z]*$|^se[cg][a-z]*{short}|^{short}g?s$"),
            )
        ),
        Column(f"{name}_ref", f"gps{name}ref", companion=hemisphere, is_input=False),
    )


POSITION_COLUMNS = (
    *(LONGITUDE, LATITUDE, EASTING, NORTHING),
    *_qualifiers("longitude", "lon", "ew|we$|lo$|ol$|eo$|eastwest"),
    *_qualifiers("latitude", "lat", "ns|northsouth"),
    Column("zone", "utmzone zoneutm zona zonautm fuso fusoutm", is_input=False),
)
POSITION_NEEDS = (("longitude", "latitude"), ("x", "y"))


def read_positions(table: Table, crs: str | None, option: str) -> tuple[Array, Array, str]:
    """x, y and their CRS. Degrees are on WGS 84 unless `crs` says otherwise; `option` is how users give it."""
    pairs = [names for names in POSITION_NEEDS if all(map(table.has, names))]
    projected = crs is not None and horizontal_crs(crs).is_projected
    # A receiver leaves one pair empty when it was given no local system.
    filled = [names for names in pairs if any(table.text(names[0], 1000))]
    pairs = filled or pairs
    pair = pairs[-1 if projected else 0]
    x, y = _degrees(table, projected) if pair == POSITION_NEEDS[0] else (table.coordinates(n, True) for n in pair)
    in_degrees = _are_degrees(x, y)
    if crs is None and not in_degrees:
        raise InputError(
            "the coordinates are not degrees, and a table carries no CRS",
            Message("Give the CRS, such as EPSG:32723, in {option}", option=as_option(option)),
            table.path,
        )
    if crs is None or (projected and in_degrees and pairs[-1] == POSITION_NEEDS[0]):
        table.note(Message("{file}: coordinates were taken as longitude and latitude on WGS 84.", file=table.name))
        return x, y, WGS84
    if projected and pair == POSITION_NEEDS[1]:
        _refuse_other_zones(table, crs)
        x, y = (values * _to_unit_of(crs, table, name) for values, name in zip((x, y), pair, strict=True))
    return x, y, crs


def _are_degrees(x: Array, y: Array) -> bool:
    known = np.isfinite(x) & np.isfinite(y)
    return not known.any() or bool(np.median(np.maximum(np.abs(x), np.abs(y))[known]) <= 180)


def _to_unit_of(crs: str, table: Table, name: str) -> float:
    """The CRS's units in one of the header's. A header's `ft` may be either foot, so it gives way to the CRS's."""
    own = horizontal_crs(crs).axis_info[0].unit_conversion_factor
    ratio = (unit_factor(table.match(name).unit or "", "length") or own) / own
    return ratio if abs(ratio - 1) > 1e-3 else 1.0


def _refuse_other_zones(table: Table, crs: str) -> None:
    if table.has("zone") and (zone := horizontal_crs(crs).utm_zone):
        match = table.matches["zone"][0]
        stated = [re.fullmatch(r"(\d\d?) ?[A-Za-z]?", text) for text in table.text("zone", match=match)]
        numbers = np.array([int(one[1]) if one else int(zone[:-1]) for one in stated])
        # Under a bare `zone`, numbers far from the CRS's are a farm's own zones.
        if re.search("utm|fuso", squash(match.header)) or (np.abs(numbers - int(zone[:-1])) <= 3).all():
            remedy = "Give each zone's rows in a file of their own, with that zone's CRS"
            table.refuse(
                numbers != int(zone[:-1]), "zone", "the CRS is of zone {zone}, not {cell}", remedy, match, zone=zone
            )


def _degrees(table: Table, projected: bool) -> tuple[Array, Array]:
    """Longitude and latitude in decimal degrees, from any form in which a receiver or a surveyor writes them."""
    read = {name: table.numbers(name, True, _with_hemisphere) for name in _LARGEST}
    headers = squash("".join(table.match(name).header for name in read))
    if form := re.search(r"(dd|gg)mm(ss)?", headers) if _are_degrees(*read.values()) else None:
        if any(re.search(r"(?i)[dg][.,]mm", table.match(name).header) for name in read):
            read = {name: np.round(values * (1e4 if form[2] else 100), 8) for name, values in read.items()}
    elif scale := next((one for word, one in _SCALES.items() if re.search(word, headers)), None):
        read = {name: values * scale for name, values in read.items()}
    if not _are_degrees(*read.values()):
        read = _unpacked(table, read, projected)
    x, y = (_signed(table, name, _with_minutes(table, name, values)) for name, values in read.items())
    return x, y


def _with_hemisphere(text: str) -> float | None:
    """Degrees in any notation, or a longer number with its hemisphere, such as 2108.424S."""
    found = re.fullmatch(r"([NSEWOL]?)[\s,]*(\d{4,7}(?:[.,]\d+)?)[\s,]*([NSEWOL]?)", text.upper())
    if not found:
        return parse_degrees(text)
    return (parse_lone_number(found[2].lstrip("0").rjust(4, "0")) or 0) * (-1 if {found[1], found[3]} & {*"SWO"} else 1)


def _unpacked(table: Table, read: dict[str, Array], projected: bool) -> dict[str, Array]:
    """Numbers such as 2108.424 or 210825.4 as degrees, if every row of both columns can be one of these forms."""
    for form, base in (("ddmm.mm", 100), ("ddmmss.s", 10_000))[: 1 if projected else 2]:
        unpacked = {}
        for name, values in read.items():
            degrees, rest = np.divmod(np.abs(values), base)
            minutes, seconds = np.divmod(rest, 100) if base > 100 else (rest, 0 * rest)
            if not ((degrees > _LARGEST[name]) | (minutes >= 60) | (seconds > 60)).any():
                unpacked[name] = np.sign(values) * (degrees + minutes / 60 + seconds / 3600)
        if len(unpacked) == 2:
            note = Message(
                "{file}: coordinates were taken as degrees and minutes run together, {form}.",
                file=table.name,
                form=form,
            )
            table.note(note)
            return unpacked
    if not projected and min(np.nanmedian(np.abs(values)) for values in read.values()) > 1e7:
        raise InputError(
            "the coordinates are a receiver's whole numbers, and not degrees",
            "End their headers with (degE7) for degrees × 10⁷, (degE6), or (semicircles)",
            table.path,
        )
    return read


def _with_minutes(table: Table, name: str, degrees: Array) -> Array:
    """The degrees, with any minutes and seconds that stand in columns of their own."""
    for part, per_degree in ((f"{name}_minutes", 60), (f"{name}_seconds", 3600)):
        if table.has(part):
            degrees = degrees + np.copysign(np.nan_to_num(table.numbers(part, True)) / per_degree, degrees)
    return degrees


def _signed(table: Table, name: str, values: Array) -> Array:
    """The degrees, made negative where the header, or a column of hemispheres, says south or west."""
    words = set(header_words(table.match(name).header))
    if words & _NEGATIVE[name] and not words & _POSITIVE[name]:
        return -np.abs(values)
    if not table.has(f"{name}_ref"):
        return values
    return np.where([fold(text) in _NEGATIVE[name] for text in table.text(f"{name}_ref")], -np.abs(values), values)
