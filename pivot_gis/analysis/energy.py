"""The pump's energy over one turn."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array
from ..errors import InputError, located
from ..hydraulics import pump as pumping
from ..hydraulics.design import checked_need
from ..hydraulics.energy import Indicators, Power, power_at
from ..hydraulics.operate import PivotNetwork
from ..messages import Amount, Message
from ..model.machine import Machine
from ..model.observations import PumpLog
from ..model.pump import Pump
from ..model.turn import Turn
from ..units import KILOWATT_HOUR
from .drive import DriveAppraisal, Prices, weigh_drive
from .plant import Plant

_LIKELY_RATINGS = (0.3, 1.5)


@dataclass(frozen=True, eq=False)
class Energy:
    """The pump's `power` at each azimuth, its mean `use`, and the head `required` of it.

    Power and use count any booster. With a log, `logged` has the pump's own use as measured and by the catalogue at the
    same flows. `price` is that of a joule, and NaN if none was given; `rating` is against the Nebraska criteria.
    """

    turn: Turn
    power: Power
    use: Indicators
    required: Array
    npsh_available: Array
    npsh_needed: Array
    drive: DriveAppraisal
    tariff: float | None
    logged: tuple[Indicators, Indicators] | None
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]
    plant: Plant
    fuel_per_joule: float
    price: float
    rating: float

    @property
    def duration(self) -> float:
        """The seconds of one pass."""
        return float(self.turn.duration.sum())

    @property
    def npsh_margin(self) -> float:
        """The least to spare over the turn; NaN if it cannot be checked."""
        return float(np.min(self.npsh_available - self.npsh_needed))


def pump_energy(turn: Turn, prices: Prices, log: PumpLog | None = None) -> Energy:
    """The energy of a turn of a machine that has a pump."""
    machine, plant = turn.machine, Plant.of(turn, pump_of(turn.machine, prices, log))
    pump, setting = plant.pump, plant.pump.drive_speed(turn.azimuth)
    power = plant.power(turn.total_flow, setting if pump.drive_speeds else None)
    own = Indicators.of(power.flow, power.head, power.electric - plant.draws, turn.duration)
    boost, draws = (float(np.average(watts, weights=turn.duration)) for watts in (plant.boost, plant.draws))
    now = replace(own, hydraulic=own.hydraulic + boost, electric=own.electric + draws)
    if not own.hydraulic > 0:
        raise InputError("the pump delivers no water", "Check its curve against the lift", machine.source, "[pump]")
    with located(machine.source):
        checked_need(float(turn.required_inlet_pressure.max()))
    required = pumping.head_to_pivot(pump, turn.required_flow) + turn.required_inlet_pressure
    speeds = np.ceil(pumping.setting_for(pump, turn.required_flow, required) * 1e5) / 1e5  # so the table's are enough
    drive = weigh_drive(turn, pump, now, _just_enough(turn, plant).power(turn.required_flow, speeds), speeds, prices)
    (available, needed), notes, logged = _npsh(turn, pump, setting), [*turn.assumptions, *plant.assumptions], None
    if log:
        catalogue = power_at(pump, log.flow)
        logged = (
            Indicators.of(log.flow, log.head, log.power),
            Indicators.of(log.flow, catalogue.head, catalogue.electric),
        )
        notes += log.assumptions
    fuel = plant.fuel_per_joule(now.electric)
    price = fuel * (prices.fuel or np.nan) if pump.engine else (prices.tariff or np.nan) / KILOWATT_HOUR
    rating = plant.rating(own.efficiency, fuel)
    return Energy(
        turn,
        power,
        now,
        required,
        available,
        needed,
        drive,
        prices.tariff,
        logged,
        (*notes, *drive.assumptions),
        (*turn.warnings, *_doubts(turn, pump, power, available, needed), *_fuel_doubts(pump, rating)),
        plant,
        fuel,
        price,
        rating,
    )


def _just_enough(turn: Turn, plant: Plant) -> Plant:
    """With a drive, the booster passes the gun's flow at the least pressure that is enough."""
    gun = turn.machine.end_gun
    if not (gun and (gun.boost or gun.booster)):
        return plant
    flow = PivotNetwork(turn.machine, turn.sweep, turn.ground).just_enough().flow[:, -1]
    return Plant.of(replace(turn, gun_flow=flow), plant.pump)


def pump_of(machine: Machine, prices: Prices = Prices(), log: object = None) -> Pump:
    """The machine's pump, if enough is known of it, and if the prices and any log suit what drives it."""
    pump = machine.supply
    if not isinstance(pump, Pump):
        raise InputError(
            "the machine has no pump", "Describe it under [pump], in place of [supply]", machine.source, "[supply]"
        )
    if pump.engine:
        if prices.tariff:
            raise InputError("the pump has an engine", Message("Give {--fuel-price} in its place"), place="--tariff")
        if log is not None:
            remedy = Message("Give its measured {--pump/fuel_use} in place of a log of power")
            raise InputError("the pump has an engine", remedy, place="--log")
        return pump
    if prices.fuel:
        raise InputError("the pump has no engine", Message("Give {--fuel} too, or {--tariff}"), place="--fuel-price")
    if not (pump.curve.efficiency > 0).any():
        raise InputError(
            "the pump's curve gives no efficiency", "Add a column efficiency_pct", machine.source, "[pump] curve"
        )
    if not pump.motor.efficiencies:
        raise InputError(
            "'motor_efficiency_percent' is missing", "Add it from the motor's plate", machine.source, "[pump]"
        )
    return pump


def _npsh(turn: Turn, pump: Pump, setting: Array) -> tuple[Array, Array]:
    """Available and required. Without an altitude, the water's follows from the terrain and the lift."""
    water = float(turn.ground[0, 0]) + turn.machine.lateral.outlet_height - pump.lift
    air = pumping.atmospheric_pressure(water if pump.altitude is None else pump.altitude)
    lift = np.nan if pump.suction_lift is None else pump.suction_lift
    if pump.suction_lift is None and pump.well and pump.well.intake is not None:
        lift = pump.well.static - pump.well.intake
    lost = pumping.conduit_loss(pump.suction, turn.total_flow) + pump.drawdown(turn.total_flow)
    available = pumping.npsh_available(air, pump.temperature, lift, lost)
    return available, pumping.npsh_required(pump, turn.total_flow, setting)


def _doubts(turn: Turn, pump: Pump, power: Power, available: Array, needed: Array) -> list[str]:
    doubts: list[str] = []
    if (available < needed).any():
        worst = int((available - needed).argmin())
        doubts.append(
            Message(
                "The pump may cavitate at {azimuths}: {available} of NPSH is available, and it needs {needed}.",
                azimuths=turn.sweep.describe(available < needed),
                available=Amount(float(available[worst]), "length"),
                needed=Amount(float(needed[worst]), "length"),
            )
        )
    if (power.load > 1).any():
        load = Amount(power.load.max(), "share", up=True)
        azimuths = turn.sweep.describe(power.load > 1)
        doubts.append(
            Message("The engine is overloaded at {azimuths}, up to {load}.", azimuths=azimuths, load=load)
            if pump.engine
            else Message("The motor is overloaded at {azimuths}, up to {load}.", azimuths=azimuths, load=load)
        )
    return doubts


def _fuel_doubts(pump: Pump, rating: float) -> list[str]:
    if pump.engine and pump.engine.use and not _LIKELY_RATINGS[0] < rating < _LIKELY_RATINGS[1]:
        return [
            Message(
                "Hardly any plant rates {rating}; check {--pump/fuel_use} and its unit.", rating=Amount(rating, "share")
            )
        ]
    return []
