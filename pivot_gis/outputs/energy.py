"""The energy bill of one turn, and what a variable-speed drive would change."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ..analysis.drive import DriveAppraisal
from ..analysis.energy import Energy
from ..hydraulics.energy import Indicators
from ..messages import Amount, Message
from ..model.engine import FUELS, Engine
from ..model.turn import Turn
from ..progress import Progress
from ..storage.ledger import JobFiles
from ..storage.records import Field, as_record, write_csv, write_json
from ..storage.safekeeping import Destination
from ..units import ACRE, INCH, KILOWATT_HOUR
from .figures import credited, png
from .map import well
from .record import job_record
from .wording import Wording

FILES = JobFiles("energy", ("energy.json", "energy.csv", "energy.png"))


_FUEL_NAMES = {
    "diesel": Message("diesel"),
    "petrol": Message("petrol"),
    "propane": Message("propane"),
    "natural_gas": Message("natural gas"),
}


def sentences(audit: Energy, wording: Wording) -> list[Message]:
    """The use, its cost, the drive, the suction, the log, the booster and the rating."""
    engine, margin = audit.plant.pump.engine, audit.npsh_margin
    lines = [_burn(audit, engine) if engine else _use(Message("One pass"), audit.use, audit.duration)]
    if not np.isnan(audit.price):
        cost = Amount(audit.use.electric * audit.duration * audit.price, "money")
        lines.append(
            Message("At {tariff} a kWh it costs {cost}.", tariff=float(audit.tariff), cost=cost)
            if audit.tariff
            else Message("That fuel costs {cost}.", cost=cost)
        )
    is_throttled = engine and not audit.drive.too_small.any()
    lines += [_throttled(audit)] if is_throttled else drive_sentences(audit.turn, audit.drive)
    if np.isnan(margin):
        lines.append(Message("NPSH was not checked: that takes suction_lift, and an npsh_m column in the curve."))
    elif margin >= 0:
        lines.append(Message("The suction has {margin} of NPSH to spare.", margin=Amount(margin, "length")))
    subjects = Message("As logged, it"), Message("By the catalogue at the logged flow, it")
    lines += [_use(*pair, audit.duration) for pair in zip(subjects, audit.logged or (), strict=False)]
    if booster := _booster_energy(audit):
        lines.append(Message("The end gun's booster takes {amount} of a pass's total.", amount=_amount(audit, booster)))
    rating = Amount(audit.rating, "share")
    if audit.logged:
        measured = Amount(audit.plant.rating(audit.logged[0].efficiency, np.nan), "share")
        return [
            *lines,
            Message(
                "The plant reaches {rating} of the Nebraska criteria, and {measured} as logged.",
                rating=rating,
                measured=measured,
            ),
        ]
    return [*lines, Message("The plant reaches {rating} of the Nebraska criteria.", rating=rating)]


def _booster_energy(audit: Energy) -> float:
    return float(audit.plant.draws @ audit.turn.duration)


def _fuel_kind(engine: Engine) -> str:
    return "gas" if FUELS[engine.fuel].is_gas else "fuel"


def _amount(audit: Energy, joules: float) -> Amount:
    """As electricity, or as the engine's fuel."""
    engine = audit.plant.pump.engine
    return Amount(joules * audit.fuel_per_joule, _fuel_kind(engine)) if engine else Amount(joules, "energy")


def _burn(audit: Energy, engine: Engine) -> Message:
    use = audit.use
    return Message(
        "One pass burns {amount} of {fuel}: {rate} for {flow} at {head}, with {power} at the engine's shaft.",
        amount=_amount(audit, use.electric * audit.duration),
        fuel=_FUEL_NAMES[engine.fuel],
        rate=Amount(use.electric * audit.fuel_per_joule, f"{_fuel_kind(engine)}_rate"),
        flow=Amount(use.flow, "flow"),
        head=Amount(use.head, "head"),
        power=Amount(use.electric, "power"),
    )


def _throttled(audit: Energy) -> Message:
    drive = audit.drive
    return Message(
        "Throttling the engine to {low} to {high} speed would save {amount} a pass ({share}).",
        low=Amount(drive.speeds.min(), "share"),
        high=Amount(drive.speeds.max(), "share"),
        amount=_amount(audit, drive.saving),
        share=Amount(drive.share, "share", 1),
    )


def _for_source(audit: Energy, fields: list[Field]) -> list[Field]:
    """With an engine, those that tell of electricity are blank."""
    if audit.plant.pump.engine is None:
        return fields
    electric = ("mean", "power", "vfd", "overall_efficiency", "motor_efficiency")
    return [
        replace(one, values=one.values * np.nan) if "wh" in one.name or one.name in electric else one for one in fields
    ]


def _plant_fields(audit: Energy) -> list[Field]:
    """The booster's part, and an engine's fuel."""
    engine, booster, fuel = audit.plant.pump.engine, _booster_energy(audit), audit.fuel_per_joule
    if engine is None:
        return [Field("booster_kwh_per_turn", booster / KILOWATT_HOUR, decimals=2)]
    kind = _fuel_kind(engine)
    return [
        Field("fuel", engine.fuel),
        Field("fuel_per_turn", audit.use.electric * audit.duration * fuel, kind, 2),
        Field("fuel_rate", audit.use.electric * fuel, f"{kind}_rate"),
        Field("booster_fuel_per_turn", booster * fuel, kind, 2),
        Field("mean_shaft", audit.use.electric, "power", 2),
    ]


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


def drive_sentences(turn: Turn, drive: DriveAppraisal) -> list[Message]:
    """What a drive would save, and when it would have paid."""
    if drive.too_small.any():
        return [
            Message(
                "The pump is too small at {azimuths}: it would need up to {speed} of its speed, so no saving from a drive is given.",
                azimuths=turn.sweep.describe(drive.too_small),
                speed=Amount(drive.speeds.max(), "share", 1, up=True),
            )
        ]
    values = {
        "low": Amount(drive.speeds.min(), "share"),
        "high": Amount(drive.speeds.max(), "share"),
        "energy": Amount(abs(drive.saving), "energy"),
        "share": Amount(abs(drive.share), "share", 1),
    }
    lines = [
        Message(
            "A drive at {low} to {high} speed would save {energy} a pass ({share}), after its own losses.", **values
        )
        if drive.saving > 0
        else Message(
            "A drive at {low} to {high} speed would lose more than it saves: {energy} a pass ({share}).", **values
        )
    ]
    if not np.isnan(drive.payback):
        years, hours = round(drive.payback, 1), float(drive.hours_per_year)
        lines.append(
            Message("It would pay for itself in {years} years, at {hours} hours a year.", years=years, hours=hours)
        )
    return lines


def record(audit: Energy, wording: Wording) -> dict[str, Any]:
    """`energy.json`."""
    units = wording.units
    extremes = [
        Field("max_motor_load", audit.power.load.max(), "share", 1),
        Field("npsh_margin", audit.npsh_margin, "length"),
        Field("turn", audit.duration, "time"),
        Field("nebraska_rating", audit.rating, "share", 1),
    ]
    figures = {
        "name": audit.turn.machine.name,
        **_indicators(audit, audit.use, units),
        **as_record([*_for_source(audit, drive_fields(audit.drive)), *extremes, *_plant_fields(audit)], units),
    }
    for name, use in zip(("measured", "catalogue"), audit.logged or (), strict=False):
        rating = Field("nebraska_rating", audit.plant.rating(use.efficiency, np.nan), "share", 1)
        figures[name] = {**_indicators(audit, use, units), **as_record([rating], units)}
    return job_record(wording, figures, audit.assumptions, audit.warnings)


def _indicators(audit: Energy, use: Indicators, units: str) -> dict[str, Any]:
    energy, per_cubic_metre = use.electric * audit.duration / KILOWATT_HOUR, use.per_volume / KILOWATT_HOUR
    fields = [
        Field("mean_flow", use.flow, "flow", 2),
        Field("mean_head", use.head, "head", 2),
        Field("hydraulic", use.hydraulic, "power", 2),
        Field("mean", use.electric, "power", 2),
        Field("overall_efficiency", use.efficiency, "share", 2),
        Field("volume", use.flow * audit.duration, "volume", 1),
        Field("kwh_per_turn", energy, decimals=2),
        Field("kwh_per_m3", per_cubic_metre, decimals=5),
        Field("kwh_per_mm_ha", 10 * per_cubic_metre, decimals=4),
        Field("wh_per_m3_per_m", 1000 * per_cubic_metre / use.head),
        Field("cost_per_turn", energy * KILOWATT_HOUR * audit.price, decimals=2),
    ]
    fields += [Field("kwh_per_acin", per_cubic_metre * ACRE * INCH)] if units == "us" else []
    return as_record(_for_source(audit, fields), units)


def drive_fields(drive: DriveAppraisal) -> list[Field]:
    """The drive's figures."""
    return [
        Field("pump_too_small", bool(drive.too_small.any())),
        Field("vfd_min_speed", drive.speeds.min(), "share"),
        Field("vfd_max_speed", drive.speeds.max(), "share"),
        Field("vfd_kwh_per_turn", drive.energy / KILOWATT_HOUR, decimals=2),
        Field("vfd_saving_kwh_per_turn", drive.saving / KILOWATT_HOUR, decimals=2),
        Field("vfd_saving", drive.share, "share", 2),
        Field("vfd_payback_years", drive.payback, decimals=2),
    ]


def position_rows(audit: Energy) -> list[Field]:
    """`energy.csv`."""
    turn, power, drive = audit.turn, audit.power, audit.drive
    energy = power.electric * turn.duration / KILOWATT_HOUR
    per_cubic_metre = power.electric / np.where(power.flow * power.head > 0, power.flow, np.nan) / KILOWATT_HOUR
    fields = [
        Field("azimuth", turn.azimuth, "angle"),
        Field("flow", power.flow, "flow"),
        Field("inlet_pressure", turn.inlet_pressure, "head"),
        Field("pump_head", power.head, "head"),
        Field("required_head", audit.required, "head"),
        Field("pump_efficiency", power.pump_efficiency, "share", 2),
        Field("motor_load", power.load, "share", 2),
        Field("motor_efficiency", power.motor_efficiency, "share", 2),
        Field("shaft", power.shaft, "power"),
        Field("power", power.electric, "power"),
        Field("kwh", energy, decimals=4),
        Field("kwh_per_m3", per_cubic_metre, decimals=5),
        Field("kwh_per_mm_ha", 10 * per_cubic_metre, decimals=4),
        Field("wh_per_m3_per_m", 1000 * per_cubic_metre / np.maximum(power.head, 1e-9)),
        Field("cost", energy * KILOWATT_HOUR * audit.price, decimals=4),
        Field("npsh_available", audit.npsh_available, "length"),
        Field("npsh_required", audit.npsh_needed, "length"),
        Field("vfd_speed", drive.speeds, "share"),
        Field("vfd", np.where(drive.too_small, np.nan, drive.power.electric), "power"),
        *well.position_fields(turn),
    ]
    if audit.plant.draws.any():
        fields.append(Field("booster", audit.plant.draws, "power"))
    if engine := audit.plant.pump.engine:
        fields.append(Field("fuel_rate", power.electric * audit.fuel_per_joule, f"{_fuel_kind(engine)}_rate"))
    return _for_source(audit, fields)


def figure(audit: Energy, wording: Wording) -> Any:
    """`energy.png`."""
    from .figures.energy import plot_energy

    return credited(plot_energy(audit.turn, audit.power.head, audit.required, wording), audit.assumptions, wording)


def write(audit: Energy, out: Destination, wording: Wording, progress: Progress) -> None:
    """The table, the record and the figure."""
    picture = png(figure(audit, wording))
    progress(0.7)
    with out.staged() as folder:
        write_csv(folder / "energy.csv", position_rows(audit), wording.units)
        write_json(folder / "energy.json", record(audit, wording))
        (folder / "energy.png").write_bytes(picture)
        progress(1)
