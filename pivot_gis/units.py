"""Units at the edges: "30 psi" to SI, and SI to the metric or US units of a result.

Inside the package lengths and heads are in metres, flows in m³/s, times in seconds, shares are
fractions, and azimuths alone are in degrees.
"""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass

from .errors import InputError
from .numerals import is_ambiguous, parse_lone_number

GRAVITY = 9.80665  # m/s²
WATER_WEIGHT = 1000 * GRAVITY  # N/m³
FOOT = 0.3048
INCH = 0.0254
GALLON = 3.785411784e-3
ACRE = 4046.8564224
HOUR = 3600.0
KILOWATT_HOUR = 1000 * HOUR
KILOPASCAL = 1000 / WATER_WEIGHT  # metres of water
PSI = 6.894757293168 * KILOPASCAL
GPM = GALLON / 60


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
            "gpm galmin": GPM,
            "gph galh": GALLON / HOUR,
            "lmin lpm": 1e-3 / 60,
            "m3s": 1,
        }
    ),
    "speed": _spellings(
        {
            "mh": 1 / HOUR,
            "mmin": 1 / 60,
            "ftmin fpm": FOOT / 60,
            "fth": FOOT / HOUR,
            "ms": 1,
            "kmh": 1000 / HOUR,
            "mph": 5280 * FOOT / HOUR,
            "mmh": 1e-3 / HOUR,
            "inh": INCH / HOUR,
        }
    ),
    "angle": _spellings({"deg ° o degree degrees grau graus": 1}),
    "time": _spellings({"h hr hour hours hora horas": HOUR, "min": 60, "s": 1}),
    "volume": _spellings({"m3": 1, "l": 1e-3, "ml cm3": 1e-6, "gal": GALLON}),
    "area": _spellings({"ha": 1e4, "ac acre acres": ACRE, "m2": 1, "cm2": 1e-4}),
    "power": _spellings({"kw": 1e3, "hp": 745.69987, "cv": 735.49875, "w": 1}),
    "rotation": _spellings({"rpm": 1 / 60}),
    "share": _spellings({"pct % percent": 0.01}),
}
EXAMPLE_UNITS = {
    "length": ("m", "ft", "mm", "in"),
    "head": ("psi", "kPa", "bar", "kgf/cm2", "m", "mca", "ft"),
    "flow": ("m3/h", "L/s", "L/h", "gpm"),
    "speed": ("m/h", "ft/min", "mm/h", "in/h"),
    "angle": ("deg",),
    "time": ("h", "min"),
    "volume": ("mL", "L", "m3", "gal"),
    "area": ("ha", "ac", "m2"),
    "power": ("kW", "hp", "cv"),
    "share": ("%",),
    "rotation": ("rpm",),
}
_QUANTITY = re.compile(r"\s*([-+−]?[\d.,][\d.,\s/-]*(?:[eE][-+]?\d+)?)\s*(.*?)\s*", re.DOTALL)


def fold(text: str) -> str:
    """Lower case without accents, so that "Elevação" and "m³" compare as "elevacao" and "m3"."""
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)).lower()


def unit_factor(unit: str, dimension: str) -> float | None:
    """SI per `unit`, or None if it is no unit of that dimension."""
    return _FACTORS[dimension].get(re.sub(r"[\s/_.^-]", "", fold(unit)))


def unit_label(unit: str, dimension: str) -> str:
    """A unit from a header as people write it.

    >>> unit_label("lh", "flow"), unit_label("kpa", "head")
    ('L/h', 'kPa')
    """
    factor = unit_factor(unit, dimension)
    return next((label for label in EXAMPLE_UNITS[dimension] if unit_factor(label, dimension) == factor), unit)


def parse_quantity(text: object, dimension: str) -> float:
    """A number with its unit, in SI. A bare number is refused.

    >>> round(parse_quantity("10PSI", "head"), 3), parse_quantity("54,19 m", "length")
    (7.031, 54.19)
    """
    examples = EXAMPLE_UNITS[dimension]
    choices = ", ".join(examples)
    match = _QUANTITY.fullmatch(str(text)[:100])
    digits, unit = (match[1].strip(), match[2]) if match else ("", "")
    value = parse_lone_number(digits)
    if value is None:
        raise InputError(f"{text!r} is not a number with a unit", f'Write it like "10 {examples[0]}"')
    if not unit:
        raise InputError(f"{digits} has no unit", f'Write it like "{digits} {examples[0]}" (units: {choices})')
    factor = unit_factor(unit, dimension)
    if factor is None:
        raise InputError(f"'{unit}' is not a unit of {dimension}", f"Use one of: {choices}")
    if "," in digits and is_ambiguous(digits) and factor not in (FOOT, GPM, GALLON):
        raise InputError(
            f"the comma in '{text}' could mark decimals or thousands",
            f"Write {digits.replace(',', '.')} or {digits.replace(',', '')}",
        )
    return value * factor


@dataclass(frozen=True)
class Unit:
    """How one kind of result is shown: SI per unit, column suffix, label, decimals in prose."""

    factor: float
    suffix: str
    label: str
    decimals: int


def _both(unit: Unit) -> tuple[Unit, Unit]:
    return unit, unit


_SHOWN = {
    "length": (Unit(1, "m", "m", 1), Unit(FOOT, "ft", "ft", 1)),
    "distance": (Unit(1, "m", "m", 0), Unit(FOOT, "ft", "ft", 0)),
    "head": (Unit(1, "m", "m", 1), Unit(PSI, "psi", "psi", 1)),
    "flow": (Unit(1 / HOUR, "m3h", "m³/h", 1), Unit(GPM, "gpm", "gpm", 0)),
    "depth": (Unit(1e-3, "mm", "mm", 1), Unit(INCH, "in", "in", 2)),
    "diameter": (Unit(1e-3, "mm", "mm", 1), Unit(INCH, "in", "in", 2)),
    "area": (Unit(1e4, "ha", "ha", 1), Unit(ACRE, "ac", "ac", 1)),
    "volume": (Unit(1, "m3", "m³", 0), Unit(GALLON, "gal", "gal", 0)),
    "speed": (Unit(1 / HOUR, "mh", "m/h", 0), Unit(FOOT / 60, "ftmin", "ft/min", 1)),
    "velocity": (Unit(1, "ms", "m/s", 1), Unit(FOOT, "fts", "ft/s", 1)),
    "emitter_head": (Unit(KILOPASCAL, "kpa", "kPa", 1), Unit(PSI, "psi", "psi", 1)),
    "emitter_flow": (Unit(1e-3 / HOUR, "lh", "L/h", 2), Unit(GALLON / HOUR, "gph", "gph", 3)),
    "rate": (Unit(1e-3 / HOUR, "mmh", "mm/h", 0), Unit(INCH / HOUR, "inh", "in/h", 1)),
    "specific_energy": (
        Unit(KILOWATT_HOUR, "kwh_per_m3", "kWh/m³", 3),
        Unit(KILOWATT_HOUR / (ACRE * INCH), "kwh_per_acin", "kWh/ac-in", 1),
    ),
    "power": _both(Unit(1e3, "kw", "kW", 1)),
    "energy": _both(Unit(KILOWATT_HOUR, "kwh", "kWh", 0)),
    "money": _both(Unit(1, "", "", 2)),
    "angle": _both(Unit(1, "deg", "°", 0)),
    "share": _both(Unit(0.01, "pct", "%", 0)),
    "time": _both(Unit(HOUR, "hours", "h", 1)),
}
SYSTEMS = ("metric", "us")


def shown_unit(kind: str, system: str) -> Unit:
    """The unit in which results of this kind are given in the "metric" or "us" system."""
    if system not in SYSTEMS:
        raise InputError(f"'{system}' is not a system of units", "Use 'metric' or 'us'", place="--units")
    return _SHOWN[kind][SYSTEMS.index(system)]
