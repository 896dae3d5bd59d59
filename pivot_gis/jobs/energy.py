"""The energy bill of one turn, and what a variable-speed drive would change."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..analysis.drive import FULL_SPEED, Prices, appraise_drive
from ..analysis.simulate import simulate
from ..arrays import Array
from ..errors import InputError, PathLike
from ..hydraulics import pump as pumping
from ..hydraulics.energy import Indicators, Power, power_at
from ..messages import Amount, Message
from ..model.machine import Machine
from ..model.observations import PumpLog
from ..model.pump import Pump
from ..model.turn import Turn
from ..outputs.figures.energy import draw_energy
from ..outputs.record import job_record
from ..outputs.wording import Wording
from ..progress import SILENT, Progress
from ..storage.records import Field, as_record, write_csv, write_json
from ..storage.staging import staged
from ..terrain.surface import Terrain
from ..units import ACRE, INCH, KILOWATT_HOUR
from .result import Outcome


def energy_audit(
    machine: Machine,
    terrain: Terrain,
    out: PathLike,
    *,
    step: float = 1.0,
    prices: Prices = Prices(),
    log: PumpLog | None = None,
    wording: Wording = Wording(),
    progress: Progress = SILENT,
) -> Outcome:
    """Write `energy.csv`, `energy.json` and `energy.png`."""
    pump, units = _pump_of(machine), wording.units
    turn = simulate(machine, terrain, step, progress=progress.part(0, 0.6))
    setting = pump.drive_speed(turn.azimuth)
    power = power_at(pump, turn.total_flow, setting if pump.drive_speeds else None)
    now, duration = Indicators.of(power.flow, power.head, power.electric, turn.duration), float(turn.duration.sum())
    if not now.hydraulic > 0:
        raise InputError("the pump delivers no water", "Check its curve against the lift", machine.source, "[pump]")
    required = pumping.head_to_pivot(pump, turn.required_flow) + turn.required_inlet_pressure
    speeds = (
        np.ceil(pumping.setting_for(pump, turn.required_flow, required) * 1e5) / 1e5
    )  # so that the table's are enough
    driven = power_at(pump, turn.required_flow, speeds)
    available, needed = _npsh(turn, pump, setting)

    assumptions = [*turn.assumptions, *(log.assumptions if log else ())]
    if machine.end_gun and machine.end_gun.boost:
        assumptions.append(Message("The end gun's booster and the towers' motors are not counted."))
    lines = [_use(Message("One pass"), now, duration)]
    figures = {"name": machine.name, **_indicators(now, duration, prices, units)}
    if prices.tariff:
        lines.append(
            Message(
                "At {tariff} a kWh it costs {cost}.",
                tariff=prices.tariff,
                cost=Amount(figures["cost_per_turn"], "money"),
            )
        )
    drive_figures, drive_lines, drive_assumptions = appraise_drive(turn, pump, now, driven, speeds, prices)
    figures.update(drive_figures)
    lines += drive_lines
    assumptions += drive_assumptions
    margin = np.nan if np.isnan(available - needed).all() else float(np.min(available - needed))
    if np.isnan(margin):
        lines.append(Message("NPSH was not checked: that takes suction_lift, and an npsh_m column in the curve."))
    elif margin >= 0:
        lines.append(Message("The suction has {margin} of NPSH to spare.", margin=Amount(margin, "length")))
    extremes = [
        Field("max_motor_load", power.load.max(), "share", 1),
        Field("npsh_margin", margin, "length"),
        Field("turn", duration, "time"),
    ]
    figures.update(as_record(extremes, units))
    if log:
        catalogue = power_at(pump, log.flow)
        both = Indicators.of(log.flow, log.head, log.power), Indicators.of(log.flow, catalogue.head, catalogue.electric)
        lines += [
            _use(Message("As logged, it"), both[0], duration),
            _use(Message("By the catalogue at the logged flow, it"), both[1], duration),
        ]
        figures.update(
            measured=_indicators(both[0], duration, prices, units),
            catalogue=_indicators(both[1], duration, prices, units),
        )
    record = job_record(
        wording, figures, tuple(assumptions), (*turn.warnings, *_doubts(turn, power, available, needed))
    )
    picture = draw_energy(turn, power.head, required, wording)
    progress(0.9)
    with staged(out, inputs=(*machine.files, *turn.terrain, log.source if log else None)) as folder:
        write_csv(folder / "energy.csv", _rows(turn, power, required, available, needed, speeds, driven, prices), units)
        write_json(folder / "energy.json", record)
        (folder / "energy.png").write_bytes(picture)
        progress(1)
    return Outcome(tuple(map(wording, lines)), record)


def _pump_of(machine: Machine) -> Pump:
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
    available = pumping.npsh_available(air, pump.temperature, lift, pumping.conduit_loss(pump.suction, turn.total_flow))
    return available, pumping.npsh_required(pump, turn.total_flow, setting)


def _use(subject: Message, use: Indicators, duration: float) -> Message:
    return Message(
        "{subject} takes {energy}: {power} for {flow} at {head}, with {efficiency} overall efficiency, or {specific}.",
        subject=subject,
        energy=Amount(use.electric * duration, "energy"),
        power=Amount(use.electric, "power"),
        flow=Amount(use.flow, "flow"),
        head=Amount(use.head, "head"),
        efficiency=Amount(use.efficiency, "share"),
        specific=Amount(use.per_volume, "specific_energy"),
    )


def _indicators(use: Indicators, duration: float, prices: Prices, units: str) -> dict[str, Any]:
    energy, per_cubic_metre = use.electric * duration / KILOWATT_HOUR, use.per_volume / KILOWATT_HOUR
    fields = [
        Field("mean_flow", use.flow, "flow", 2),
        Field("mean_head", use.head, "head", 2),
        Field("hydraulic", use.hydraulic, "power", 2),
        Field("mean", use.electric, "power", 2),
        Field("overall_efficiency", use.efficiency, "share", 2),
        Field("volume", use.flow * duration, "volume", 1),
        Field("kwh_per_turn", energy, decimals=2),
        Field("kwh_per_m3", per_cubic_metre, decimals=5),
        Field("kwh_per_mm_ha", 10 * per_cubic_metre, decimals=4),
        Field("wh_per_m3_per_m", 1000 * per_cubic_metre / use.head),
        Field("cost_per_turn", energy * (prices.tariff or np.nan), decimals=2),
    ]
    return as_record(
        [*fields, *([Field("kwh_per_acin", per_cubic_metre * ACRE * INCH)] if units == "us" else [])], units
    )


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


def _rows(
    turn: Turn,
    power: Power,
    required: Array,
    available: Array,
    needed: Array,
    speeds: Array,
    driven: Power,
    prices: Prices,
) -> list[Field]:
    energy = power.electric * turn.duration / KILOWATT_HOUR
    per_cubic_metre = power.electric / np.where(power.flow * power.head > 0, power.flow, np.nan) / KILOWATT_HOUR
    return [
        Field("azimuth", turn.azimuth, "angle"),
        Field("flow", power.flow, "flow"),
        Field("inlet_pressure", turn.inlet_pressure, "head"),
        Field("pump_head", power.head, "head"),
        Field("required_head", required, "head"),
        Field("pump_efficiency", power.pump_efficiency, "share", 2),
        Field("motor_load", power.load, "share", 2),
        Field("motor_efficiency", power.motor_efficiency, "share", 2),
        Field("shaft", power.shaft, "power"),
        Field("power", power.electric, "power"),
        Field("kwh", energy, decimals=4),
        Field("kwh_per_m3", per_cubic_metre, decimals=5),
        Field("kwh_per_mm_ha", 10 * per_cubic_metre, decimals=4),
        Field("wh_per_m3_per_m", 1000 * per_cubic_metre / np.maximum(power.head, 1e-9)),
        Field("cost", energy * (prices.tariff or np.nan), decimals=4),
        Field("npsh_available", available, "length"),
        Field("npsh_required", needed, "length"),
        Field("vfd_speed", speeds, "share"),
        Field("vfd", np.where(speeds > FULL_SPEED, np.nan, driven.electric), "power"),
    ]
