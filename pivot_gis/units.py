"""Units at the edges: "30 psi" to SI, and SI to the metric or US units of a result.

Inside the package lengths and heads are in metres, flows in m³/s, times in seconds, shares are
fractions, and azimuths alone are in degrees.
"""

from __future__ import annotations

import re
import unicodedata

from .errors import InputError
from .messages import Message
from .numerals import is_ambiguous, parse_lone_number
from .systems import (
    ACRE as ACRE,
    FOOT as FOOT,
    GALLON as GALLON,
    GPM as GPM,
    GRAVITY as GRAVITY,
    HORSEPOWER,
    HOUR as HOUR,
    INCH as INCH,
    KILOPASCAL as KILOPASCAL,
    KILOWATT_HOUR as KILOWATT_HOUR,
    PSI as PSI,
    SHOWN,
    SYSTEMS as SYSTEMS,
    WATER_WEIGHT as WATER_WEIGHT,
    Unit as Unit,
)


def _spellings(factors: dict[str, float]) -> dict[str, float]:
    return {name: factor for names, factor in factors.items() for name in names.split()}


_METRE = "m meter meters metre metres metro metros"
_FOOT = "ft feet foot pes '"
_FACTORS = {
    "length": _spellings(
        {
            _METRE: 1,
            _FOOT: FOOT,
            "mm": 1e-3,
            "cm centimeter centimeters centimetre centimetres": 1e-2,
            "dm decimeter decimeters decimetre decimetres": 0.1,
            'in inch inches pol "': INCH,
            "km": 1e3,
            "usft ftus ussurveyfoot ussurveyfeet footus": 1200 / 3937,
        }
    ),
    "head": _spellings(
        {
            "psi psig": PSI,
            "kpa": KILOPASCAL,
            "bar": 100 * KILOPASCAL,
            f"{_METRE} mca mh2o": 1,
            "kgfcm2 kgcm2": 10,
            _FOOT: FOOT,
            "mpa": 1000 * KILOPASCAL,
            "atm": 101.325 * KILOPASCAL,
        }
    ),
    "flow": _spellings(
        {
            "m3h m3hr": 1 / HOUR,
            "ls lps": 1e-3,
            "lh lph": 1e-3 / HOUR,
            "gpm usgpm galmin": GPM,
            "gph galh": GALLON / HOUR,
            "lmin lpm": 1e-3 / 60,
            "m3s": 1,
            "ft3h cfh": FOOT**3 / HOUR,
        }
    ),
    "speed": _spellings(
        {
            "mh mhr": 1 / HOUR,
            "mmin": 1 / 60,
            "ftmin fpm": FOOT / 60,
            "fth fthr": FOOT / HOUR,
            "inmin": INCH / 60,
            "ms": 1,
            "fts": FOOT,
            "kmh": 1000 / HOUR,
            "mph": 5280 * FOOT / HOUR,
            "mmh": 1e-3 / HOUR,
            "inh": INCH / HOUR,
        }
    ),
    "angle": _spellings({"deg ° o degree degrees grau graus": 1}),
    "time": _spellings({"h hr hour hours hora horas": HOUR, "min": 60, "s": 1}),
    "volume": _spellings({"m3": 1, "l": 1e-3, "ml cm3": 1e-6, "gal": GALLON, "ft3": FOOT**3, "mcf": 1000 * FOOT**3}),
    "area": _spellings({"ha": 1e4, "ac acre acres": ACRE, "m2": 1, "cm2": 1e-4}),
    "power": _spellings({"kw": 1e3, "hp": HORSEPOWER, "cv": 735.49875, "w": 1}),
    "specific_capacity": _spellings(
        {
            "m3hm m2h": 1 / HOUR,
            "m3dm m3daym m3diam m2d m2day": 1 / (24 * HOUR),
            "lsm": 1e-3,
            "gpmft galminft": GPM / FOOT,
        }
    ),
    "rotation": _spellings({"rpm": 1 / 60}),
    "share": _spellings({"pct % percent": 0.01}),
}
EXAMPLE_UNITS = {
    "length": ("m", "ft", "mm", "in"),
    "head": ("psi", "kPa", "bar", "kgf/cm2", "m", "mca", "ft"),
    "flow": ("m3/h", "L/s", "L/h", "gpm"),
    "speed": ("m/h", "ft/min", "mm/h", "in/h", "m/s", "km/h", "mph"),
    "angle": ("deg",),
    "time": ("h", "min"),
    "volume": ("mL", "L", "m3", "gal"),
    "area": ("ha", "ac", "m2"),
    "power": ("kW", "hp", "cv"),
    "share": ("%",),
    "rotation": ("rpm",),
    "specific_capacity": ("m3/h/m", "L/s/m", "gpm/ft"),
}
_DIMENSIONS = {
    "length": Message("length"),
    "head": Message("pressure"),
    "flow": Message("flow"),
    "speed": Message("speed"),
    "angle": Message("angle"),
    "time": Message("time"),
    "volume": Message("volume"),
    "area": Message("area"),
    "power": Message("power"),
    "share": Message("percentage"),
    "rotation": Message("rotation"),
    "specific_capacity": Message("specific capacity"),
}
_QUANTITY = re.compile(r"\s*([-+−]?[\d.,][\d.,\s/-]*(?:[eE][-+]?\d+)?)\s*(.*?)\s*", re.DOTALL)
# Whole feet, and inches under twelve. With 5/8, the inches are a pipe's size and no part of the length.
_FEET_AND_INCHES = re.compile(
    r"(?i)(?<![\d.,])(\d+) ?(?:ft\.?|feet|['’′]) ?-? ?((?:1[01]|\d)(?:\.\d+|[ -][13]/[24])?) ?(?:in\b\.?|inch(?:es)?|[\"”″]|'')"
)


def fold(text: str) -> str:
    """Lower case without accents, so that "Elevação" and "m³" compare as "elevacao" and "m3"."""
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)).lower()


def unit_factor(unit: str, dimension: str) -> float | None:
    """SI per `unit`, or None if it is no unit of that dimension."""
    return _FACTORS[dimension].get(re.sub(r"[\s/_.^()·-]", "", fold(unit)))


def unit_label(unit: str, dimension: str) -> str:
    """A unit from a header as people write it.

    >>> unit_label("lh", "flow"), unit_label("kpa", "head")
    ('L/h', 'kPa')
    """
    factor = unit_factor(unit, dimension)
    return next((label for label in EXAMPLE_UNITS[dimension] if unit_factor(label, dimension) == factor), unit)


def not_a_unit(unit: str, dimension: str) -> Message:
    """The cause of an error about a unit."""
    return Message("'{unit}' is not a unit of {dimension}", unit=unit, dimension=_DIMENSIONS[dimension])


def in_decimal_feet(text: str) -> str:
    """A text with every length in feet and inches rewritten in feet.

    >>> in_decimal_feet("12 ft 6 in")
    '12.500000 ft'
    """
    return _FEET_AND_INCHES.sub(lambda found: f"{int(found[1]) + (parse_lone_number(found[2]) or 0) / 12:f} ft", text)


def split_quantity(text: object, dimension: str) -> tuple[str, str, float]:
    """A quantity's number and unit as they are written, and SI per that unit. A bare number is refused."""
    examples = EXAMPLE_UNITS[dimension]
    choices = ", ".join(examples)
    match = _QUANTITY.fullmatch(in_decimal_feet(str(text)[:100]))
    digits, unit = (match[1].strip(), match[2]) if match else ("", "")
    if parse_lone_number(digits) is None:
        raise InputError(
            Message("{given} is not a number with a unit", given=repr(text)),
            Message('Write it like "10 {unit}"', unit=examples[0]),
        )
    if not unit:  # any one unit offered here would be copied, whether or not it is the one meant
        remedy = Message("Write its unit after it, one of: {choices}", choices=choices)
        raise InputError(Message("{number} has no unit", number=digits), remedy)
    factor = unit_factor(unit, dimension)
    if factor is None:
        raise InputError(not_a_unit(unit, dimension), Message("Use one of: {choices}", choices=choices))
    return digits, unit, factor


def has_english_marks(factor: float) -> bool:
    """Whether a unit is feet or gallons, whose users mark thousands with a comma."""
    return factor in (FOOT, GPM, GALLON)


def ambiguous_comma(digits: str, unit: str) -> tuple[Message, Message]:
    """The cause and the remedy of the error for a number such as 1,200 that nothing settles."""
    return (
        Message("the comma in '{given}' could mark decimals or thousands", given=digits + unit),
        Message(
            "Write {one} if it marks decimals, or else {other}",
            one=f"{digits}0{unit}",
            other=digits.replace(",", "") + unit,
        ),
    )


def parse_quantity(text: object, dimension: str) -> float:
    """A number with its unit, in SI, where a point is known to be a decimal point. Users' text goes to `NumberReader`.

    >>> round(parse_quantity("10PSI", "head"), 3), parse_quantity("54,19 m", "length")
    (7.031, 54.19)
    """
    digits, unit, factor = split_quantity(text, dimension)
    if "," in digits and is_ambiguous(digits) and not has_english_marks(factor):
        raise InputError(*ambiguous_comma(digits, f" {unit}"))
    return (parse_lone_number(digits) or 0.0) * factor


def whole_psi(head: float, within: float = 1e-9) -> str:
    """A regulator's rating as it is sold everywhere, if it is `within` so many psi of a whole number; or else nothing.

    >>> whole_psi(10 * PSI), whole_psi(7.0), whole_psi(7.0, within=0.15)
    ('10 psi', '', '10 psi')
    """
    psi = head / PSI
    return f"{round(psi)} psi" if abs(psi - round(psi)) < within else ""


def shown_unit(kind: str, system: str) -> Unit:
    """The unit in which results of this kind are given in the "metric" or "us" system."""
    if system not in SYSTEMS:
        raise InputError(
            Message("'{system}' is not a system of units", system=system), "Use 'metric' or 'us'", place="--units"
        )
    return SHOWN[kind][SYSTEMS.index(system)]
