"""An engine that drives a pump, and what the Nebraska Pumping Plant Performance Criteria expect of it (Dorn 2008)."""

from __future__ import annotations

from dataclasses import dataclass

from ..systems import FOOT, GALLON, HORSEPOWER, HOUR, KILOWATT_HOUR

_HORSEPOWER_HOUR = HORSEPOWER * HOUR
_THOUSAND_CUBIC_FEET = 1000 * FOOT**3
ELECTRIC_CRITERION = 0.885 * _HORSEPOWER_HOUR / KILOWATT_HOUR  # from the meter to the water
CRITERIA_PUMP = 0.75  # the pump's efficiency that the criteria assume


@dataclass(frozen=True)
class Fuel:
    """The joules that a cubic metre should give to the `water`, and to the pump's `shaft` with drive losses counted."""

    water: float
    shaft: float
    is_gas: bool = False


FUELS = {
    name: Fuel(water * _HORSEPOWER_HOUR / volume, shaft * _HORSEPOWER_HOUR / volume, volume != GALLON)
    for name, water, shaft, volume in (
        ("diesel", 12.5, 16.66, GALLON),
        ("petrol", 8.6, 11.5, GALLON),
        ("propane", 6.89, 9.2, GALLON),
        ("natural_gas", 61.7, 82.2, _THOUSAND_CUBIC_FEET),
    )
}


@dataclass(frozen=True)
class Engine:
    """`fuel` is a key of `FUELS`. `power` is the maker's maximum in W, and `use` a measured mean in m³/s."""

    fuel: str
    power: float | None = None
    use: float | None = None
    air_temperature: float = 35.0


def continuous_share(altitude: float, air_temperature: float) -> float:
    """The share of an engine's maximum power that it can give a pump all day, at this altitude and °C.

    Oklahoma State's deratings are added up: 20 % for continuous duty, 3 % for each 1,000 ft, 1 % for each 10 °F over
    60 °F, 5 % for accessories, 5 % for fan and radiator, and 3 % for a gearhead.

    >>> round(continuous_share(2000 * FOOT, (90 - 32) / 1.8), 2)
    0.58
    """
    heat = max(1.8 * air_temperature + 32 - 60, 0) / 10
    return max(1 - 0.20 - 0.03 * max(altitude, 0) / (1000 * FOOT) - 0.01 * heat - 0.05 - 0.05 - 0.03, 0.05)
