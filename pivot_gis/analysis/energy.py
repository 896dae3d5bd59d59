"""The pump's energy over one turn."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..errors import InputError, located
from ..hydraulics import pump as pumping
from ..hydraulics.design import checked_need
from ..hydraulics.energy import Indicators, Power, power_at
from ..messages import Amount, Message
from ..model.machine import Machine
from ..model.observations import PumpLog
from ..model.pump import Pump
from ..model.turn import Turn
from .drive import DriveAppraisal, Prices, weigh_drive


@dataclass(frozen=True, eq=False)
class Energy:
    """The pump's `power` at each azimuth, its mean `use`, and the head `required` of it.

    With a log, `logged` has the use as measured and by the catalogue at the same flows.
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
    machine, pump = turn.machine, pump_of(turn.machine)
    setting = pump.drive_speed(turn.azimuth)
    power = power_at(pump, turn.total_flow, setting if pump.drive_speeds else None)
    now = Indicators.of(power.flow, power.head, power.electric, turn.duration)
    if not now.hydraulic > 0:
        raise InputError("the pump delivers no water", "Check its curve against the lift", machine.source, "[pump]")
    with located(machine.source):
        checked_need(float(turn.required_inlet_pressure.max()))
    required = pumping.head_to_pivot(pump, turn.required_flow) + turn.required_inlet_pressure
    speeds = np.ceil(pumping.setting_for(pump, turn.required_flow, required) * 1e5) / 1e5  # so the table's are enough
    drive = weigh_drive(turn, pump, now, power_at(pump, turn.required_flow, speeds), speeds, prices)
    (available, needed), notes, logged = _npsh(turn, pump, setting), [*turn.assumptions], None
    if log:
        catalogue = power_at(pump, log.flow)
        logged = (
            Indicators.of(log.flow, log.head, log.power),
            Indicators.of(log.flow, catalogue.head, catalogue.electric),
        )
        notes += log.assumptions
    if machine.end_gun and (machine.end_gun.boost or machine.end_gun.booster):
        notes.append(Message("The end gun's booster and the towers' motors are not counted."))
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
        (*turn.warnings, *_doubts(turn, power, available, needed)),
    )


def pump_of(machine: Machine) -> Pump:
    """The machine's pump, if enough is known of it."""
    pump = machine.supply
    if not isinstance(pump, Pump):
        raise InputError(
            "the machine has no pump", "Describe it under [pump], in place of [supply]", machine.source, "[supply]"
        )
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


def _doubts(turn: Turn, power: Power, available: Array, needed: Array) -> list[str]:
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
        doubts.append(
            Message(
                "The motor is overloaded at {azimuths}, up to {load}.",
                azimuths=turn.sweep.describe(power.load > 1),
                load=load,
            )
        )
    return doubts
