"""One position, as phones, web maps and GPS receivers give it."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass, replace
from typing import Any
from urllib.parse import unquote

import numpy as np

from ..errors import InputError
from ..messages import Amount, Message
from ..model.machine import Site
from ..numerals import parse_degrees, parse_lone_number
from ..terrain.frame import UTM_BANDS, WGS84, LocalFrame

_NUMBER = r"[-+]?\d{1,3}(?:\.\d+)?"
_PAIR = rf"({_NUMBER})[,~_][ +]*({_NUMBER})(?![\d.])"
_LATITUDE_FIRST = re.compile(r"(?i)\bgeo:|(?<![\w-])(google|apple|waze|bing|here|openstreetmap|osm)\.")
# In their links: a pin, before the middle of the view.
_PINS = (
    rf".*!3d({_NUMBER})!4d({_NUMBER})",
    rf".*[?&](?:q|query|destination|daddr|coordinate|sp|to)=(?:loc:|point\.|ll\.)?{_PAIR}",
    rf".*(?:/place/|/search/|/dir/.*?/|/l/|\bgeo:(?!0,0\?)|[?&]ll=){_PAIR}",
)
_VIEWS = (rf".*(?:@|[?&](?:center|cp|map)=){_PAIR}", rf".*#map=[\d.]+/({_NUMBER})/({_NUMBER})")
_LABELS = (r"m?lon(?:g|gitude)?|lng|(?<![?&])x(?= ?[:=])", r"m?lat(?:itude)?|(?<![?&])y(?= ?[:=])")
_WORDS = {"N": "north|norte", "S": "south|sul", "E": "east|leste|este", "W": "west|oeste"}
_SEPARATORS = (r"[;/|]", r",\s", r"\s", ",", r"(?<=[NS])|(?=[EWLO])")  # the surest first
_UTM = re.compile(
    r"(?i)(?:utm\W*)?(?:zon[ea]\W*|fuso\W*)?(\d\d?)\s*([C-HJ-NP-X])[\s,;]+(?:E\W*)?(0?\d{6}(?:[.,]\d+)?)[\sm]*[EL]?"
    r"[\s,;]+(?:N\W*)?(\d{5,8}(?:[.,]\d+)?)[\sm]*[NS]?"
)
_WITH_CRS = re.compile(r"(?i)([-+\d.]+)[\s,;]+([-+\d.]+)[\s,;\[]+([a-z]+:\d+)\]?")
_PLUS_DIGITS = "23456789CFGHJMPQRVWX"
_PLUS_CODE = re.compile(rf"(?i)(?<!\w)([{_PLUS_DIGITS}]{{4,8}})\+([{_PLUS_DIGITS}]{{2,}})(?!\w)")


@dataclass(frozen=True)
class Position:
    """A `site`, with what was guessed and what is doubtful. Two bare numbers may also mean an `other`."""

    site: Site
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    other: Position | None = None


def read_position(given: Any) -> Position:
    """From text; or from a point, (longitude, latitude) or (x, y, CRS).

    >>> read_position("21°08'24.0\\"S 44°54'36.0\\"W").site, read_position("geo:-21.14,-44.91").site.y
    (Site(x=-44.91, y=-21.14, crs='EPSG:4326', arc=None), -21.14)
    """
    position = _from_text(given) if isinstance(given, str) else _from_values(given)
    LocalFrame.at(position.site)
    return position


def _from_values(given: Any) -> Position:
    parts = np.array(given.coords[0][:2] if getattr(given, "geom_type", "") == "Point" else given, object, ndmin=1)
    x, y, *crs = (*parts.tolist(), None)[: max(len(parts), 2)]
    if len(crs) > 1 or None in (numbers := [parse_lone_number(str(value)) for value in (x, y)]):
        raise _not_understood(str(given))
    return Position(Site(numbers[0] or 0.0, numbers[1] or 0.0, str(crs[0]) if crs else WGS84))


def _from_text(given: str) -> Position:
    text = "".join(sign for sign in unquote(given[:2000]) if unicodedata.category(sign) != "Cf")
    text = " ".join(text.replace("−", "-").split())
    if found := _in_link(text, _PINS) or _labelled(text) or _plus_code(text):
        return Position(Site(*found, WGS84))
    if place := re.search(r"(?:/place/|/search/|[?&]q=)([^/&?]*°[^/&?]*)", text):
        return _from_text(place[1].replace("+", " "))
    if found := _in_link(text, _VIEWS):
        doubt = Message("The link has no pin, so the middle of its view was taken for the pivot point.")
        return Position(Site(*found, WGS84), warnings=(doubt,))
    if "://" in text or "goo.gl" in text:
        raise InputError(
            "no position can be read from this link, and it is not opened",
            "Open it, drop a pin on the pivot point, and copy the pin's coordinates",
        )
    grid = re.sub(
        r"(?<![\d.])\d{1,3}(\.\d{3})+(?!\d)", lambda number: number[0].replace(".", ""), text
    )  # thousands marks
    if utm := _UTM.fullmatch(re.sub(r"(.*?)[\s,;]+(\d\d? ?[A-Za-z])$", r"\2 \1", grid)):
        return _from_utm(int(utm[1]), utm[2].upper(), *(float(part.replace(",", ".")) for part in utm.group(3, 4)))
    if with_crs := _WITH_CRS.fullmatch(text):
        return _from_values(with_crs.groups())
    if shape := re.fullmatch(r"(?i)(?:point ?z? ?\(|\[) ?([-+\d.]+)[ ,]+([-+\d.]+)(?:[ ,]+[-+\d.]+)? ?[)\]]", text):
        return _from_values(shape.groups())  # WKT and GeoJSON have the longitude first
    return _from_pair(text)


def _in_link(text: str, patterns: tuple[str, ...]) -> tuple[float, float] | None:
    """Only from the services that are known to write the latitude first."""
    matches = (re.match(pattern, text) for pattern in patterns if _LATITUDE_FIRST.search(text))
    return next(((float(match[2]), float(match[1])) for match in matches if match), None)


def _labelled(text: str) -> tuple[float, float] | None:
    """As in "Lat: -21,14 Long: -44,91", in JSON, and in many links."""
    values = []
    for label in _LABELS:
        found = re.search(
            rf"(?i)\b(?:{label})\b[\s.\"']*[:=]?[\s\"']*(.+?)(?=\b(?:{'|'.join(_LABELS)}|alt)|[&#}}]|$)", text
        )
        first = re.split(r"[,;] |,(?=\")", _with_letters(found[1]))[0] if found else ""
        values.append(parse_degrees(re.sub(r"(?<=\.\d)(\d*)\"$", r"\1", first.rstrip(" ,;/|)"))))
    return None if values[0] is None or values[1] is None else (values[0], values[1])


def _plus_code(text: str) -> tuple[float, float] | None:
    """The middle of an Open Location Code's square of 14 m, or of its smaller one with an eleventh digit."""
    if not (code := _PLUS_CODE.search(text)) or ("://" in text and len(code[1]) < 8):
        return None
    if len(code[1]) < 8:
        raise InputError("a short plus code holds only within its town", "Copy the whole code, or the coordinates")
    digits = [_PLUS_DIGITS.index(sign) for sign in (code[1] + code[2]).upper()]
    south, west = (sum(digit * 20.0 ** (1 - n) for n, digit in enumerate(digits[axis:10:2])) for axis in (0, 1))
    up, right = ((digits[10] // 4 + 0.5) / 5, (digits[10] % 4 + 0.5) / 4) if digits[10:] else (0.5, 0.5)
    return round(west + right / 8000 - 180, 7), round(south + up / 8000 - 90, 7)


def _from_utm(zone: int, letter: str, east: float, north: float) -> Position:
    """The letter is a band of latitude; but many write S for the south, whose northings here lie beyond all farms."""
    is_north = 3.5e6 < north < 4.5e6 if letter == "S" else letter >= "N"
    site = Site(east, north, f"EPSG:{(32600 if is_north else 32700) + zone}")
    middle = 8 * UTM_BANDS.index(letter) - 76
    if not 1 <= zone <= 60 or (letter not in "NS" and abs(LocalFrame.at(site).latitude - middle) > 4.5):
        raise InputError("the UTM zone and the numbers do not go together", "Write it like 23K 509402 7662306")
    return Position(
        site, (Message("The UTM position was taken to be on WGS 84, which serves for SIRGAS 2000 and NAD83."),)
    )


def _with_letters(text: str) -> str:
    for letter, words in _WORDS.items():
        text = re.sub(rf"(?i)\b({words})\b", letter, text)
    return text


def _from_pair(text: str) -> Position:
    """Two angles in any notation. Hemispheres say which is which, if they are there."""
    plain = _with_letters(text).strip("() ")
    plain = re.sub(rf"^({_NUMBER}\.\d+, ?{_NUMBER}), ?[-\d.]+ ?m?$", r"\1", plain)  # a height may follow
    plain = re.sub(r"\b(\d{1,3})\.(\d\d)\.(\d\d)", r"\1°\2'\3", plain)
    for separator in _SEPARATORS:
        cuts = ((plain[: cut.start()], plain[cut.end() :]) for cut in re.finditer(separator, plain[:120]))
        pairs = {pair for parts in cuts if (pair := _angles(*parts))}
        if len(pairs) == 1:
            first, second, axes = pairs.pop()
            position = (
                Position(Site(*((first, second) if axes == "xy" else (second, first)), WGS84))
                if axes
                else _in_either_order(first, second, is_typed=" " not in plain)
            )
            return _with_doubts(position, plain)
        if pairs:
            break
    raise _not_understood(text)


def _angles(*parts: str) -> tuple[float, float, str] | None:
    """Both values, and "xy" or "yx" if their letters tell the longitude from the latitude."""
    parts = tuple(part.strip(" ,") for part in parts)
    first, second = map(parse_degrees, parts)
    letters = ["".join(re.findall("[NSEWOL]", re.sub(r"(?i)deg|m\s*[\d.,]+s", "", part).upper())) for part in parts]
    axes = "".join("y" if letter in "NS" else "x" for letter in letters if letter)
    is_contrary = any("-" in part and letter in ("N", "E", "L") for part, letter in zip(parts, letters, strict=True))
    if first is None or second is None or is_contrary or axes not in ("", "xy", "yx"):
        return None
    return (first, second, axes) if max(abs(first), abs(second)) <= 180 else None


def _could_be_farm(site: Site) -> bool:
    """The wrong order puts the Americas in the Antarctic or the South Atlantic, and Australia off the globe."""
    return -56 <= site.y <= 72 and not (site.y < -30 and -45 < site.x < 15)


def _in_either_order(first: float, second: float, is_typed: bool) -> Position:
    """LON,LAT as it is typed; "LAT, LON" as it is pasted, with a space. An order that no farm could have gives way."""
    orders = [
        (Site(first, second, WGS84), Message("longitude first")),
        (Site(second, first, WGS84), Message("latitude first")),
    ][:: 1 if is_typed else -1]
    orders.sort(key=lambda order: (not _could_be_farm(order[0]), abs(order[0].y) > 90))
    (site, order), (other, _) = orders
    if site == other or not _could_be_farm(other):
        return Position(site, (Message("The position was read with the {order}.", order=order),))
    said, said_of_other = (
        Message(
            "The position was read with the {order}. If it is the other way round, write it as {place}.",
            order=one[1],
            place=LocalFrame(two[0].x, two[0].y).place,
        )
        for one, two in (orders, orders[::-1])
    )
    return Position(site, warnings=(said,), other=None if is_typed else Position(other, warnings=(said_of_other,)))


def _with_doubts(position: Position, text: str) -> Position:
    """What the way in which two angles were written leaves open."""
    notes, doubts = list(position.notes), list[str]()
    decimals = [len(digits) for digits in re.findall(r"\d\.(\d+)" if "." in text else r"\d,(\d+)", text)]
    if re.search("['’′]", text):
        if not re.search("(?i)[-NSWOL]", text):
            doubts.append(Message("The position has no sign or hemisphere, and was taken as north and east."))
    elif len(decimals) == 2 and max(decimals) <= 3:
        off = Amount(55_600 / 10 ** max(decimals), "distance")
        notes.append(
            Message("The position was taken as exact; if it was rounded, it may be off by {distance}.", distance=off)
        )
    if "O" in text.upper() and position.site.y > 45:  # where it may stand for Ost or oost
        doubts.append(Message("The letter O was taken as west. For east, write E."))
    other = position.other and replace(position.other, warnings=(*doubts, *position.other.warnings))
    return Position(position.site, tuple(notes), (*doubts, *position.warnings), other)


def _not_understood(text: str) -> InputError:
    return InputError(
        Message("'{text}' is not a position", text=text[:80]),
        "Paste a map's link or coordinates, or write them like 21.1404S 44.9094W",
    )
