"""The prices and hours that a user types for an energy audit."""

from __future__ import annotations

import re

from ..errors import InputError, located
from ..messages import Message
from ..model.engine import FUELS
from ..model.machine import Machine
from ..model.pump import Pump
from ..number_reader import ANY, NumberReader, Range
from ..units import GALLON, unit_factor

_CURRENCY = re.compile(r"^\s*(?:R|US)?[$€£]\s*")
# What is possible and what is usual. A usual price is in a currency like the dollar or the real.
_RANGES: dict[str, tuple[Range, Range]] = {
    "--tariff": (ANY, (0, 100)),
    "--drive-price": (ANY, (1000, 1e12)),
    "--hours-per-year": ((0, 8784), (10, 8784)),
}
_USUAL_FUEL_PRICE = (0, 200)  # for a litre, a gallon, or the unit in which gas is sold


def parse_amount(given: str | float | None, option: str, reader: NumberReader) -> float | None:
    """The value of --tariff, --drive-price or --hours-per-year, from a number or from text such as "R$ 45.000,00"."""
    if not isinstance(given, str):
        return given
    with located(None, option):
        if (value := reader.number(_CURRENCY.sub("", given).strip(), *_RANGES[option])) is None:
            raise InputError(Message("{value} is not a plain number", value=repr(given)), "Give a number, with no unit")
    return value


def parse_fuel_price(given: str | None, machine: Machine, reader: NumberReader) -> float | None:
    """The price of a cubic metre, from one like "6,20/L" in a unit by which the machine's fuel is sold."""
    if given is None or not str(given).strip():
        return None
    number, _, unit = str(given).strip().lstrip("RUS$€£ ").partition("/")
    engine = machine.supply.engine if isinstance(machine.supply, Pump) else None
    is_gas = engine is not None and FUELS[engine.fuel].is_gas
    price = reader.number(number.strip(), usual=_USUAL_FUEL_PRICE, unit=f"/{unit}")
    volume = unit_factor(unit, "volume")
    if price is None or volume is None or (engine and (volume > GALLON) != is_gas):
        raise InputError(
            Message("'{given}' is not a price for a volume of this fuel", given=str(given)),
            "Write it like 0.40/m3 or 9/mcf" if is_gas else "Write it like 1.10/L or 3.50/gal",
            place="--fuel-price",
        )
    return price / volume
