"""The [sprinklers] table of a machine file."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..messages import Amount, Message
from ..model.outlets import PATTERN_SHAPES, RadialProfile, Regulator, Sprinklers
from ..model.pipe import Lateral
from ..storage.frames import is_frame
from ..storage.settings import TABLE_KEYS, Section
from ..units import PSI
from .bench import read_emitter
from .catalog import parse_catalog
from .chart import read_chart, read_pattern

_VALVE_KEYS = ("regulator_margin", "regulator_loss", "regulator_flow_range")
REGULATOR_KEYS = ("regulator", *_VALVE_KEYS, "rated_pressure")
_KEYS = (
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


def parse_sprinklers(file: Section, lateral: Lateral, listing: Section | None = None) -> tuple[Sprinklers, list[str]]:
    """The sprinklers of a machine file, and what is doubtful in their chart. Another table may be `listing` that."""
    section = file.section("sprinklers", _KEYS)
    listing = listing or section
    is_rated = bool({"regulator", "rated_pressure", "emitter"} & set(section.values))
    rated = _rated_head(section) if is_rated else 10 * PSI  # which then serves the plugs alone
    catalog = parse_catalog(section) if "catalog" in section else None
    coefficient = section.number("discharge_coefficient", 0.3, 1.1) if "discharge_coefficient" in section else None
    emitter = read_emitter(section.file("emitter")) if "emitter" in section else None
    with listing.reading_table():
        chart = read_chart(
            listing.file("chart"),
            lateral.length,
            rated,
            catalog,
            coefficient,
            listing.table_options(),
            emitter.flow_at(rated) if emitter else None,
            regulated="regulator" in section,
            has_gun="end_gun" in file,
        )
    if chart.needs_head:
        section.one_of("regulator", "rated_pressure")
    section.assumptions += chart.assumptions
    pattern, radius, is_open = parse_pattern(section), chart.wetted_radius, chart.flow > 0
    if radius is None:
        measured = f"{pattern.distance[-1]:.6f} m" if isinstance(pattern, RadialProfile) else None
        radius = np.full(len(chart.flow), section.quantity("wetted_radius", "length", "0.5 m", "60 m", measured))
    heads, regulated = np.asarray(chart.heads), np.asarray(chart.regulated)
    regulator = _regulator(section, bool(regulated[is_open].any()))
    sprinklers = Sprinklers(
        chart.distance,
        chart.flow,
        rated if rated in heads[is_open] else float(np.sort(heads[is_open])[is_open.sum() // 2]),
        radius,
        regulator,
        section.number("exponent", 0, 1, emitter.exponent if emitter else 0.5),
        pattern,
        catalog.name if catalog else None,
        chart.nozzles,
        own_heads=_if_varied(heads, is_open),
        own_regulators=_if_varied(regulated, is_open),
        own_catalog=None if catalog is None or catalog.is_built_in else catalog,
    )
    if chart.heights is not None:
        sprinklers = replace(sprinklers, own_heights=np.nan_to_num(chart.heights, nan=lateral.outlet_height))
    return sprinklers, chart.warnings


def _if_varied(values: Array, is_open: Array) -> Array | None:
    return values if len(np.unique(values[is_open])) > 1 else None


def _rated_head(section: Section) -> float:
    return section.quantity(section.one_of("regulator", "rated_pressure"), "head", "1 m", "100 m")


def _regulator(section: Section, is_fitted: bool) -> Regulator | None:
    if not is_fitted:
        for unused in set(_VALVE_KEYS) & set(section.values) if "regulator" not in section else ():
            raise section.error(unused, "there is no regulator", "Remove this key, or give `regulator`")
        return None
    if "regulator_margin" in section:
        margin = section.quantity("regulator_margin", "head", "0 m", "30 m")
    else:
        margin = Regulator.margin
        section.assumptions.append(
            Message("Regulators were taken to need {margin} above their rating.", margin=Amount(margin, "head"))
        )
    loss = section.quantity("regulator_loss", "head", "0 m", "30 m", "5 psi")
    if (key := "regulator_flow_range") not in section:
        return Regulator(margin, loss)
    flows = section.quantities(key, "flow", "0 m3/h", "200 m3/h")
    if len(flows) != 2 or flows[0] >= flows[1]:
        raise section.error(key, "this is not a least and a most flow", 'Write it like ["0.5 gpm", "15 gpm"]')
    return Regulator(margin, loss, (flows[0], flows[1]))


def parse_regulation(section: Section) -> tuple[float, Regulator | None]:
    """The outlets' rated head, and their regulator if they have one."""
    return _rated_head(section), _regulator(section, "regulator" in section)


def parse_pattern(section: Section) -> str | RadialProfile:
    """A pattern's shape, or the file of a measured one."""
    if not is_frame(section.get("pattern", "")) and "." not in section.text("pattern", "elliptical"):
        return section.choice("pattern", PATTERN_SHAPES, "elliptical")
    profile, notes = read_pattern(section.file("pattern"))
    section.assumptions += notes
    return profile
