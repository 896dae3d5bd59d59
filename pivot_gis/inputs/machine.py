"""Reading the machine file. `docs/machine-file.md` describes it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..arrays import mean_by
from ..errors import PathLike
from ..messages import Amount, Message
from ..model.catalog import CATALOG_NAMES, load_catalog
from ..model.machine import Drive, Machine, Site, Soil
from ..model.outlets import PATTERN_SHAPES, EndGun, RadialProfile, Regulator, Sprinklers
from ..model.supply import InletPressure
from ..model.sweep import Arc
from ..storage.frames import is_frame
from ..storage.settings import TABLE_KEYS, Section, read_settings
from ..storage.tables.columns import Column
from ..storage.tables.reader import read_table
from ..terrain.frame import LocalFrame, parse_crs
from .bench import read_emitter
from .chart import read_chart, read_pattern
from .columns import AZIMUTH
from .lateral import LATERAL_KEYS as LATERAL_KEYS, LONGEST as LONGEST, parse_diameters as parse_diameters, parse_lateral
from .pump import PUMP_KEYS, parse_pump

MachineLike = PathLike | Mapping[str, Any] | Machine
MACHINE_KEYS = ("name", "assumptions", "site", "lateral", "sprinklers", "end_gun", "drive", "supply", "pump", "soil")
REGULATOR_KEYS = ("regulator", "regulator_margin", "regulator_loss", "rated_pressure")
HIGHEST_HEAD = 300.0  # m
_SPRINKLER_KEYS = (
    "chart",
    *TABLE_KEYS,
    "catalog",
    *REGULATOR_KEYS,
    "exponent",
    "emitter",
    "discharge_coefficient",
    "wetted_radius",
    "pattern",
)
_INLET = Column("pressure", "inletpressure pressao pressaodeentrada pressaonopivo", "head")


def read_machine(path: MachineLike) -> Machine:
    """Read a machine file and the tables that it names; or a mapping with its keys, whose tables may be DataFrames."""
    if isinstance(path, Machine):
        return path
    file = read_settings(path, (*MACHINE_KEYS, "design"))
    if "design" in file:
        raise file.error(
            "",
            "this is a design's specification, not yet a machine",
            "Design its sprinklers first, and use the machine.toml that this writes",
        )
    return parse_machine(file)


def parse_machine(file: Section) -> Machine:
    """A machine from the settings of a machine file."""
    if "assumptions" in file:
        file.assumptions += map(str, file.items("assumptions"))
    site = parse_site(file)
    lateral = parse_lateral(file.section("lateral", LATERAL_KEYS))
    return Machine(
        name=file.text("name", "") or file.path.stem,
        site=site,
        lateral=lateral,
        sprinklers=_sprinklers(file.section("sprinklers", _SPRINKLER_KEYS), lateral.length),
        end_gun=parse_end_gun(file),
        drive=parse_drive(file),
        supply=parse_pump(file.section("pump", PUMP_KEYS))
        if file.one_of("supply", "pump") == "pump"
        else _supply(file),
        soil=_soil(file) if "soil" in file else None,
        source=file.source,
        assumptions=tuple(file.assumptions),
        files=tuple(file.files),
    )


def parse_arc(section: Section, key: str, pair: Any) -> Arc:
    """Two bearings, clockwise from the first to the second."""
    if not (isinstance(pair, list | tuple) and len(pair) == 2):
        raise section.error(
            key, Message("{given} is not an arc", given=repr(pair)), 'Give two bearings, like ["300 deg", "120 deg"]'
        )
    start, end = (section.convert(key, value, "angle", "-360 deg", "720 deg") for value in pair)
    if start == end:
        raise section.error(key, "the arc starts where it ends", "Give two different bearings, or leave the arc out")
    return Arc(start % 360, end % 360)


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


def parse_regulation(section: Section) -> tuple[float, Regulator | None]:
    """The outlets' rated head, and their regulator if they have one."""
    key = section.one_of("regulator", "rated_pressure")
    rated = section.quantity(key, "head", "1 m", "100 m")
    if key == "rated_pressure":
        for unused in {"regulator_margin", "regulator_loss"} & set(section.values):
            raise section.error(unused, "there is no regulator", "Remove this key, or give `regulator`")
        return rated, None
    margin, loss = (
        section.quantity(name, "head", "0 m", "30 m", "5 psi") for name in ("regulator_margin", "regulator_loss")
    )
    return rated, Regulator(margin, loss)


def parse_pattern(section: Section) -> str | RadialProfile:
    """A pattern's shape, or the file of a measured one."""
    if not is_frame(section.get("pattern", "")) and "." not in section.text("pattern", "elliptical"):
        return section.choice("pattern", PATTERN_SHAPES, "elliptical")
    profile, notes = read_pattern(section.file("pattern"))
    section.assumptions += notes
    return profile


def _sprinklers(section: Section, length: float) -> Sprinklers:
    rated, regulator = parse_regulation(section)
    catalog = section.choice("catalog", CATALOG_NAMES) if "catalog" in section else None
    coefficient = section.number("discharge_coefficient", 0.3, 1.1) if "discharge_coefficient" in section else None
    emitter = read_emitter(section.file("emitter")) if "emitter" in section else None
    with section.reading_table():
        chart = read_chart(
            section.file("chart"),
            length,
            rated,
            load_catalog(catalog) if catalog else None,
            coefficient,
            section.table_options(),
            emitter.flow_at(rated) if emitter else None,
        )
    section.assumptions += chart.assumptions
    pattern, radius = parse_pattern(section), chart.wetted_radius
    if radius is None:
        measured = f"{pattern.distance[-1]:.6f} m" if isinstance(pattern, RadialProfile) else None
        radius = np.full(len(chart.flow), section.quantity("wetted_radius", "length", "0.5 m", "60 m", measured))
    if regulator and "regulator_margin" not in section:
        section.assumptions.append(
            Message(
                "Regulators were taken to need {margin} above their rating.", margin=Amount(regulator.margin, "head")
            )
        )
    exponent = section.number("exponent", 0, 1, emitter.exponent if emitter else 0.5)
    return Sprinklers(chart.distance, chart.flow, rated, radius, regulator, exponent, pattern, catalog, chart.nozzles)


def parse_end_gun(file: Section, flow_optional: bool = False) -> EndGun | None:
    """The [end_gun] table, if there is one. A flow that may be left out is then 0."""
    if "end_gun" not in file:
        return None
    section = file.section("end_gun", ("flow", "pressure", "throw", "booster", "arcs"))
    pairs = section.items("arcs") if "arcs" in section else []
    if pairs and isinstance(pairs[0], str):
        pairs = [pairs]
    return EndGun(
        flow=0.0
        if flow_optional and "flow" not in section
        else section.quantity("flow", "flow", "0.1 m3/h", "300 m3/h"),
        rated_head=section.quantity("pressure", "head", "1 m", "150 m"),
        throw=section.quantity("throw", "length", "3 m", "100 m"),
        boost=section.quantity("booster", "head", "0 m", "100 m", "0 m"),
        arcs=tuple(parse_arc(section, "arcs", pair) for pair in pairs),
    )


def parse_drive(file: Section) -> Drive:
    """The [drive] table."""
    section = file.section("drive", ("speed", "timer_percent"))
    if "timer_percent" not in section:
        section.assumptions.append(Message("The timer was taken as 100 %."))
    return Drive(
        section.quantity("speed", "speed", "5 m/h", "3000 m/h"), section.number("timer_percent", 1, 100, 100) / 100
    )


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
    section = file.section("supply", ("pressure", "pressure_by_azimuth", *TABLE_KEYS))
    key = section.one_of("pressure", "pressure_by_azimuth")
    if key == "pressure":
        return InletPressure((section.quantity(key, "head", "0.1 m", f"{HIGHEST_HEAD:g} m"),))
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
