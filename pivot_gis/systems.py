"""The metric and US systems: the constants that define them, and the unit in which each kind of result is shown."""

from dataclasses import dataclass

GRAVITY = 9.80665  # m/s²
WATER_WEIGHT = 1000 * GRAVITY  # N/m³
FOOT = 0.3048
INCH = 0.0254
GALLON = 3.785411784e-3
ACRE = 4046.8564224
HOUR = 3600.0
KILOWATT_HOUR = 1000 * HOUR
HORSEPOWER = 745.69987  # W
KILOPASCAL = 1000 / WATER_WEIGHT  # metres of water
PSI = 6.894757293168 * KILOPASCAL
GPM = GALLON / 60


@dataclass(frozen=True)
class Unit:
    """How one kind of result is shown: SI per unit, column suffix, label, decimals in prose."""

    factor: float
    suffix: str
    label: str
    decimals: int


def _both(unit: Unit) -> tuple[Unit, Unit]:
    return unit, unit


SHOWN = {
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
    "wind": (Unit(1, "ms", "m/s", 1), Unit(5280 * FOOT / HOUR, "mph", "mph", 1)),
    "emitter_head": (Unit(KILOPASCAL, "kpa", "kPa", 1), Unit(PSI, "psi", "psi", 1)),
    "emitter_flow": (Unit(1e-3 / HOUR, "lh", "L/h", 2), Unit(GALLON / HOUR, "gph", "gph", 3)),
    "rate": (Unit(1e-3 / HOUR, "mmh", "mm/h", 0), Unit(INCH / HOUR, "inh", "in/h", 1)),
    "specific_energy": (
        Unit(KILOWATT_HOUR, "kwh_per_m3", "kWh/m³", 3),
        Unit(KILOWATT_HOUR / (ACRE * INCH), "kwh_per_acin", "kWh/ac-in", 1),
    ),
    "fuel": (Unit(1e-3, "l", "L", 1), Unit(GALLON, "gal", "gal", 1)),
    "fuel_rate": (Unit(1e-3 / HOUR, "lh", "L/h", 1), Unit(GALLON / HOUR, "gph", "gal/h", 1)),
    "gas": (Unit(1, "m3", "m³", 0), Unit(FOOT**3, "ft3", "ft³", 0)),
    "gas_rate": (Unit(1 / HOUR, "m3h", "m³/h", 1), Unit(FOOT**3 / HOUR, "ft3h", "ft³/h", 0)),
    "power": _both(Unit(1e3, "kw", "kW", 1)),
    "energy": _both(Unit(KILOWATT_HOUR, "kwh", "kWh", 0)),
    "money": _both(Unit(1, "", "", 2)),
    "angle": _both(Unit(1, "deg", "°", 0)),
    "share": _both(Unit(0.01, "pct", "%", 0)),
    "time": _both(Unit(HOUR, "hours", "h", 1)),
}
SYSTEMS = ("metric", "us")
