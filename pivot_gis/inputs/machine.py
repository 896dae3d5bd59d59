"""Reading the machine file. `docs/machine-file.md` describes it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..arrays import mean_by
from ..errors import PathLike
from ..messages import Message, sorted_notes
from ..model.machine import Drive, Machine, Site, Soil
from ..model.supply import InletPressure, LevelPressure
from ..storage.settings import TABLE_KEYS, Section, read_settings
from ..storage.tables.columns import Column
from ..storage.tables.reader import read_table
from ..terrain.frame import LocalFrame, parse_crs
from .assumed import still_assumed
from .columns import AZIMUTH, USUAL_HEADS
from .condition import parse_condition
from .corner import with_corner
from .end_gun import parse_arc as parse_arc, parse_end_gun as parse_end_gun
from .lateral import LATERAL_KEYS as LATERAL_KEYS, LONGEST as LONGEST, parse_diameters as parse_diameters, parse_lateral
from .pump import PUMP_KEYS, parse_pump
from .sprinklers import (
    REGULATOR_KEYS as REGULATOR_KEYS,
    parse_pattern as parse_pattern,
    parse_regulation as parse_regulation,
    parse_sprinklers,
)
from .weather import parse_weather

MachineLike = PathLike | Mapping[str, Any] | Machine
MACHINE_KEYS = (
    *("name", "assumptions", "assumed"),
    *("site", "lateral", "sprinklers", "corner", "end_gun", "drive", "supply", "pump", "soil", "weather", "condition"),
)
HIGHEST_HEAD = 300.0  # m
_INLET = Column("pressure", "inletpressure pivotpressure pressao pressaodeentrada pressaonopivo", "head")


def read_machine(path: MachineLike) -> Machine:
    """Read a machine file and the tables that it names; or a mapping with its keys, whose tables may be DataFrames."""
    if isinstance(path, Machine):
        return path
    return parse_machine(machine_settings(path))


def machine_settings(path: PathLike | Mapping[str, Any], typed_in: str | None = None) -> Section:
    """A machine file's settings, unless it is a specification. `typed_in` is as for `read_settings`."""
    file = read_settings(path, (*MACHINE_KEYS, "design"), typed_in)
    if "design" in file:
        raise file.error(
            "",
            "this is a design's specification, not yet a machine",
            "Design its sprinklers first, and use the machine.toml that this writes",
        )
    return file


def parse_machine(file: Section) -> Machine:
    """A machine from the settings of a machine file."""
    parse_assumptions(file)
    site = parse_site(file)
    lateral = parse_lateral(file.section("lateral", LATERAL_KEYS))
    sprinklers, warnings = parse_sprinklers(file, lateral)
    weather, of_weather = parse_weather(file)
    machine = Machine(
        name=file.text("name", "") or file.path.stem,
        site=site,
        lateral=lateral,
        sprinklers=sprinklers,
        end_gun=parse_end_gun(file),
        drive=parse_drive(file),
        supply=parse_pump(file.section("pump", PUMP_KEYS))
        if file.one_of("supply", "pump") == "pump"
        else _supply(file),
        soil=_soil(file) if "soil" in file else None,
        source=file.source,
        warnings=(*warnings, *of_weather),
        weather=weather,
        assumed=still_assumed(file.values, file.path.parent),
    )
    machine = with_corner(file, machine)
    condition = parse_condition(file, machine.lateral)
    notes, doubts = sorted_notes(file.assumptions, machine.warnings)
    return replace(machine, condition=condition, assumptions=notes, warnings=doubts, files=tuple(file.files))


def parse_assumptions(file: Section) -> None:
    """Take up those that the file lists."""
    if "assumptions" in file:
        file.assumptions += map(str, file.items("assumptions"))


def parse_site(file: Section) -> Site:
    """The [site] table."""
    section = file.section("site", ("x", "y", "crs", "arc"))
    crs = str(section.get("crs")) if hasattr(section.get("crs"), "to_wkt") else section.text("crs")
    with section.at("crs"):
        parse_crs(crs)
    arc = parse_arc(section, "arc", section.get("arc")) if "arc" in section else None
    site = Site(section.coordinate("x"), section.coordinate("y"), crs, arc)
    with section.at("x"):
        LocalFrame.at(site)
    return site


def parse_drive(file: Section) -> Drive:
    """The [drive] table."""
    section = file.section("drive", ("speed", "timer_percent"))
    speed = section.quantity("speed", "speed", "5 m/h", "3000 m/h")
    if "timer_percent" in section:
        return Drive(speed, section.number("timer_percent", 1, 100) / 100)
    section.assumptions.append(Message("The timer was taken as 100 %."))
    return Drive(speed)


def _soil(file: Section) -> Soil:
    section = file.section("soil", ("kostiakov_k", "kostiakov_a", "kostiakov_time", "final_intake", "surface_storage"))
    return Soil(
        section.quantity("kostiakov_k", "length", "0.01 mm", "500 mm"),
        section.number("kostiakov_a", 0.05, 1),
        section.quantity("kostiakov_time", "time", "1 s", "24 h"),
        section.quantity("final_intake", "speed", "0 mm/h", "500 mm/h"),
        section.quantity("surface_storage", "length", "0 mm", "100 mm") if "surface_storage" in section else None,
    )


def _supply(file: Section) -> InletPressure:
    section = file.section("supply", ("pressure", "assumed_pressure", "pressure_by_azimuth", *TABLE_KEYS))
    key = section.one_of("pressure", "pressure_by_azimuth")
    if key == "pressure":
        given, *assumed = (
            section.quantity(name, "head", "0.1 m", f"{HIGHEST_HEAD:g} m", usual=USUAL_HEADS)
            for name in (key, "assumed_pressure")
            if name in section
        )
        return LevelPressure((given,)) if given in assumed else InletPressure((given,))
    with section.reading_table():
        table = read_table(section.file(key), (AZIMUTH, _INLET), [("azimuth", "pressure")], section.table_options())
        azimuth, head = table.azimuths(), table.quantity("pressure")
    table.refuse(
        (head <= 0) | (head > HIGHEST_HEAD), "pressure", "{cell} is no pivot's pressure", "Check it and its unit"
    )
    section.assumptions += table.assumptions
    azimuths, heads = mean_by(azimuth % 360, head)
    if (np.abs(heads[np.searchsorted(azimuths, azimuth % 360)] - head) > 1e-6).any():
        section.assumptions.append(
            Message("{file}: pressures given for the same azimuth were averaged.", file=table.name)
        )
    return InletPressure(tuple(heads.tolist()), tuple(azimuths.tolist()))
