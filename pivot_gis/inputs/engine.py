"""The keys of [pump] that describe an engine, and the option that names a fuel."""

from __future__ import annotations

from dataclasses import replace

from ..errors import InputError, located, suggest
from ..messages import Message
from ..model.engine import FUELS, Engine
from ..model.machine import Machine
from ..model.pump import Pump
from ..storage.settings import Section
from ..units import fold

ENGINE_KEYS = ("fuel", "engine_power", "fuel_use", "air_temperature_c")
_ELECTRICITY = "electricity"
_OTHER_NAMES = {
    **dict.fromkeys(("electric", "eletricidade"), _ELECTRICITY),
    **dict.fromkeys(("gasoline", "gasolina"), "petrol"),
    **dict.fromkeys(("lpg", "glp", "propano"), "propane"),
    "gas_natural": "natural_gas",
}


def _fuel(given: object) -> str:
    word, known = "_".join(fold(str(given)).replace("-", " ").split()), (_ELECTRICITY, *FUELS)
    if (name := _OTHER_NAMES.get(word, word)) not in known:
        raise InputError(Message("'{word}' is not known here", word=word), suggest(word, known))
    return name


def parse_engine(section: Section) -> Engine | None:
    """The engine, if the pump has one."""
    with section.at("fuel"):
        fuel = _fuel(section.text("fuel", _ELECTRICITY))
    if fuel == _ELECTRICITY:
        for key in (key for key in ENGINE_KEYS[1:] if key in section):
            raise section.error(key, "the pump has no engine", 'Add its fuel, like fuel = "diesel"')
        return None
    if "motor_power" in section and "engine_power" not in section:
        raise section.error("motor_power", "the pump has an engine", "Give its maximum power as engine_power")
    return Engine(
        fuel,
        section.quantity("engine_power", "power", "1 kW", "5000 kW") if "engine_power" in section else None,
        section.quantity("fuel_use", "flow", "0.1 L/h", "2000 m3/h") if "fuel_use" in section else None,
        section.number("air_temperature_c", -10, 55, Engine.air_temperature),
    )


def fuelled(machine: Machine, given: str | None) -> Machine:
    """The machine with its pump run on this in place of its own source of energy."""
    if not given or not isinstance(pump := machine.supply, Pump):
        return machine
    with located(None, "--fuel"):
        fuel = _fuel(given)
    if fuel == (pump.engine.fuel if pump.engine else _ELECTRICITY):
        return machine
    return replace(machine, supply=replace(pump, engine=None if fuel == _ELECTRICITY else Engine(fuel)))
