"""The [pump] table of a machine file, and a log of the pump at work."""

from __future__ import annotations

import numpy as np

from ..errors import InputError, scoped
from ..messages import Amount, Doubt, Message
from ..model.observations import PumpLog
from ..model.pump import Conduit, Motor, Pump, PumpCurve
from ..naming import without_options
from ..storage.frames import Source, as_source
from ..storage.settings import TABLE_KEYS, Section
from ..storage.tables.columns import Column, TableOptions
from ..storage.tables.reader import read_table
from ..units import WATER_WEIGHT
from .columns import AZIMUTH, FLOW, USUAL_FLOWS
from .engine import ENGINE_KEYS, parse_engine
from .pipes import parse_pipes
from .pump_curve import HEAD, choose_curve, read_curve as read_curve
from .well import WELL_KEYS, parse_well

PUMP_KEYS = (
    *("curve", *TABLE_KEYS, "speed", "curve_speed", "impeller", "curve_impeller", "stages", "speed_by_azimuth"),
    *(
        "lift",
        "mainline",
        "mainline_loss",
        "suction",
        "suction_loss",
        "suction_lift",
        "altitude",
        "water_temperature_c",
    ),
    *("motor_power", "motor_efficiency_percent", "drive_efficiency_percent"),
    *WELL_KEYS,
    *ENGINE_KEYS,
)
# The keys that scale a curve: their dimension, their range, and the ratios within which the affinity laws hold.
_SCALED = {
    "speed": ("rotation", "100 rpm", "10000 rpm", (0.3, 1.5)),
    "impeller": ("length", "30 mm", "2 m", (0.7, 1.15)),
}
_POWER = Column("power", "potencia potenciaativa electricpower", "power")
_SETTING = Column("vfd_speed", "speed rotacao", "share", "%")


def parse_pump(section: Section) -> Pump:
    """A pump from its table."""
    curve, of_curve = _own_curve(section)
    if not {"mainline", "mainline_loss"} & set(section.values):
        section.assumptions.append(Message("The pump was taken to stand at the pivot, with no mainline."))
    azimuths, speeds = _drive_speeds(section) if "speed_by_azimuth" in section else ((), ())
    lift = section.quantity("lift", "length", "-200 m", "1000 m")
    return Pump(
        curve,
        lift,
        _conduit(section, "mainline"),
        _conduit(section, "suction"),
        speed=_ratio(section, "speed", of_curve),
        trim=_ratio(section, "impeller", of_curve),
        stages=round(section.number("stages", 1, 40, 1)),
        motor=_motor(section),
        suction_lift=section.quantity("suction_lift", "length", "-100 m", "12 m")
        if "suction_lift" in section
        else None,
        altitude=section.quantity("altitude", "length", "-450 m", "6000 m") if "altitude" in section else None,
        temperature=section.number("water_temperature_c", 0, 60, 20),
        drive_azimuths=azimuths,
        drive_speeds=speeds,
        well=parse_well(section, lift),
        engine=parse_engine(section),
    )


def _own_curve(section: Section) -> tuple[PumpCurve, dict[str, float]]:
    """The pump's curve, and the speed and impeller that it is for, as far as the machine file or the table says."""
    given, wanted = {}, {"stages": section.number("stages", 1, 40)} if "stages" in section else {}
    for key, (dimension, low, high, _) in _SCALED.items():
        if f"curve_{key}" in section:
            given[key] = wanted[key] = section.quantity(f"curve_{key}", dimension, low, high)
        elif key in section and not _is_share(section, key):
            wanted[key] = section.quantity(key, dimension, low, high)
    with section.reading_table():
        curve, stated, notes = choose_curve(section.file("curve"), section.table_options(), wanted)
    section.assumptions += notes
    for key in [key for key in given if abs(stated.get(key, given[key]) / given[key] - 1) > 0.03]:
        section.assumptions.append(
            Doubt("The pump's table has no curve for this `curve_{key}`, so that key was not used.", key=key)
        )
        del given[key]
    return curve, {**stated, **given}


def _is_share(section: Section, key: str) -> bool:
    return str(section.get(key)).strip().endswith("%")


def _ratio(section: Section, key: str, of_curve: dict[str, float]) -> float:
    """The pump's speed or impeller over its curve's: a percentage, or a quantity beside the curve's own."""
    if key not in section:
        return 1.0
    dimension, low, high, trusted = _SCALED[key]
    if _is_share(section, key):
        ratio = section.quantity(key, "share", "1 %", "1000 %")
    else:
        own = section.quantity(key, dimension, low, high)
        ratio = own / (of_curve.get(key) or section.quantity(f"curve_{key}", dimension, low, high))
    if not trusted[0] <= ratio <= trusted[1]:
        cause = Message(
            "this is {share} of the curve's, and the affinity laws hold only from {low} to {high}",
            share=Amount(ratio, "share"),
            low=Amount(trusted[0], "share"),
            high=Amount(trusted[1], "share"),
        )
        raise section.error(key, cause, "Use a curve nearer to it")
    return ratio


def _conduit(section: Section, key: str) -> Conduit:
    pipes = parse_pipes(section, key) if key in section else ()
    if f"{key}_loss" not in section:
        return Conduit(pipes)
    measured = section.section(f"{key}_loss", ("loss", "flow"))
    return Conduit(
        pipes,
        (
            measured.quantity("loss", "head", "0 m", "500 m"),
            measured.quantity("flow", "flow", "0.5 m3/h", "20000 m3/h", usual=USUAL_FLOWS),
        ),
    )


def _motor(section: Section) -> Motor:
    key = "motor_efficiency_percent"
    power = section.quantity("motor_power", "power", "0.1 kW", "5000 kW") if "motor_power" in section else None
    drive = section.number("drive_efficiency_percent", 50, 100, Motor.drive_efficiency * 100) / 100
    if not isinstance(section.get(key, 0), list):
        return Motor((section.number(key, 10, 100) / 100,) if key in section else (), (), power, drive)
    try:
        loads, efficiencies = (np.array(section.get(key), dtype=float).reshape(-1, 2) / 100).T
    except (ValueError, TypeError):
        loads = efficiencies = np.zeros(0)
    if len(set(loads)) < 2 or not ((loads >= 0.05) & (loads <= 2) & (efficiencies >= 0.1) & (efficiencies <= 1)).all():
        raise section.error(
            key, "these are not points of load and efficiency", "Write them like [[50, 94.3], [75, 94.8], [100, 95.2]]"
        )
    if power is None:
        raise section.error(key, "efficiency by load needs the motor's size", 'Add motor_power, like "110 kW"')
    return Motor(tuple(efficiencies.tolist()), tuple(loads.tolist()), power, drive)


@scoped(without_options)
def _drive_speeds(section: Section) -> tuple[tuple[float, ...], tuple[float, ...]]:
    table = read_table(section.file("speed_by_azimuth"), (AZIMUTH, _SETTING), [("azimuth", "vfd_speed")])
    speeds = table.quantity("vfd_speed")
    table.refuse(
        (speeds < 0.05) | (speeds > 1.5),
        "vfd_speed",
        "{cell} is not 5 to 150 %",
        "Give a percentage of the pump's speed",
    )
    section.assumptions += table.assumptions
    return tuple(table.quantity("azimuth").tolist()), tuple(speeds.tolist())


def read_pump_log(path: Source, options: TableOptions | None = None) -> PumpLog:
    """A log of the pump at work. Rows with a blank or a zero, as when it stood still, are left out."""
    path = as_source(path, "log")
    table = read_table(path, (FLOW, HEAD, _POWER), [("flow", "head", "power")], options)
    flow, head, power = (table.quantity(name, blanks=True) for name in ("flow", "head", "power"))
    running = (flow > 0) & (head > 0) & (power > 0)
    if not running.any():
        raise InputError("no row has a flow, a head and a power", "Log all three while the pump runs", path)
    if WATER_WEIGHT * (flow * head)[running].sum() > power[running].sum():
        raise InputError(
            "the water would get more power than the motor draws", "Check the units of the three columns", path
        )
    if not running.all():
        table.note(
            Message("{file}: blank or zero readings left out: {count}.", file=table.name, count=int((~running).sum()))
        )
    return PumpLog(str(path), flow[running], head[running], power[running], tuple(table.assumptions))
