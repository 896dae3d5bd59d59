"""Reading a design specification: a machine file with [design] in place of the chart and the supply."""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from .. import limits
from ..hydraulics.design import specification_of
from ..messages import Message, exact
from ..model.machine import Machine
from ..model.pipe import check_diameter_count
from ..model.specification import Demand, Specification
from ..storage.settings import Section, read_settings
from ..units import HOUR
from . import machine as shared
from .catalog import parse_catalog
from .lateral import fitted_pipes, parse_listed_pipes, parse_pipe_height
from .machine import MachineLike
from .pipes import FRICTION_KEYS, parse_friction

SPECIFICATION_KEYS = (*shared.MACHINE_KEYS, "design", "existing")
_DESIGN_KEYS = (
    "flow",
    "daily_depth",
    "hours_per_day",
    "efficiency_percent",
    "spacing",
    "outlets",
    "layout",
    "nozzle",
    "max_velocity",
)


def read_specification(path: MachineLike) -> tuple[Specification, Machine | None]:
    """A specification, and the existing machine that it starts from. A machine file is its own specification."""
    if isinstance(path, Machine):
        return _of_existing(path, {}, [], [])
    return parse_specification(read_settings(path, SPECIFICATION_KEYS))


def parse_specification(file: Section) -> tuple[Specification, Machine | None]:
    """The same from settings."""
    existing = None
    if isinstance(file.get("sprinklers", {}), Mapping) and "chart" in file.get("sprinklers", {}):
        existing = shared.parse_machine(file)
        changes = {}
    else:
        existing = shared.read_machine(file.file("existing")) if "existing" in file else None
        changes = _hardware(file, existing)
    design = file.section("design", _DESIGN_KEYS, optional=existing is not None)
    changes.update(_water(design, existing is not None))
    if existing is None:
        changes.update(_layout(design))
        return Specification(**changes, assumptions=tuple(file.assumptions), files=tuple(file.files)), None
    for key in {"spacing", "outlets", "layout", "nozzle"} & set(design.values):
        raise design.error(key, "an existing machine keeps its outlets", "Remove this key, or design a new machine")
    return _of_existing(existing, changes, file.assumptions, file.files)


def _of_existing(
    existing: Machine, changes: dict[str, Any], assumptions: list[str], files: list[str]
) -> tuple[Specification, Machine]:
    notes = (*existing.assumptions, *assumptions)
    if existing.sprinklers.catalog is None and "catalog" not in changes:
        notes = (*notes, Message("Defaults were used for: {keys}.", keys=f"catalog = {Specification.catalog}"))
    return replace(specification_of(existing), **changes, assumptions=notes, files=(*files, *existing.files)), existing


def _default(key: str, value: float, kind: str) -> Message:
    return Message("{key} = {value}", key=key, value=exact(value, kind, 3))


def _hardware(file: Section, existing: Machine | None) -> dict[str, Any]:
    for key in {"supply", "pump", "soil", *(["lateral"] if existing else [])} & set(file.values):
        cause = (
            "an existing machine keeps its lateral"
            if key == "lateral"
            else Message("a design has no use for [{key}]", key=key)
        )
        raise file.error(key, cause, Message("Remove [{key}]", key=key))
    values: dict[str, Any] = {"name": file.text("name", existing.name if existing else file.path.stem)}
    defaults = []
    if "site" in file or not existing:
        values["site"] = shared.parse_site(file)
    if not existing:
        values.update(_lateral(file.section("lateral", (*shared.LATERAL_KEYS, "spans", "overhang"))))
        if "friction" not in values:
            defaults.append("hazen_williams_c = 130")
        if "outlet_height" not in values:
            defaults.append(_default("outlet_height", Specification.outlet_height, "length"))
    section = file.section(
        "sprinklers", ("catalog", *shared.REGULATOR_KEYS, "wetted_radius", "pattern"), existing is not None
    )
    if "catalog" in section or not existing:
        catalog = parse_catalog(section)
        values["catalog"], values["own_catalog"] = catalog.name, None if catalog.is_built_in else catalog
    if set(shared.REGULATOR_KEYS) & set(section.values) or not existing:
        values["rated_head"], values["regulator"] = shared.parse_regulation(section)
        values["own_heads"] = values["own_regulators"] = None
    if "pattern" in section:
        values["pattern"] = shared.parse_pattern(section)
    if "wetted_radius" in section:
        values["wetted_radius"] = section.quantity("wetted_radius", "length", "0.5 m", "60 m")
    elif not isinstance(values.get("pattern", ""), str):
        values["wetted_radius"] = float(values["pattern"].distance[-1])
    elif not existing:
        defaults.append(_default("wetted_radius", float(Specification.wetted_radius), "length"))
    if "end_gun" in file:
        values["end_gun"] = shared.parse_end_gun(file, flow_optional=True)
    if "drive" in file:
        values["drive"] = shared.parse_drive(file)
    elif not existing:
        defaults.append(_default("speed", Specification.drive.speed, "speed"))
    if defaults:
        file.assumptions.append(Message("Defaults were used for: {keys}.", keys=tuple(defaults)))
    return values


def _lateral(section: Section) -> dict[str, Any]:
    values: dict[str, Any] = {"fitting_loss": section.number("fitting_loss_percent", 0, 100, 0) / 100}
    if "spans" in section:
        section.one_of("spans", "towers")
        values["towers"] = tuple(itertools.accumulate(section.quantities("spans", "length", "5 m", "120 m")))
    elif "towers" in section:
        values["towers"] = section.quantities("towers", "length", "1 m", shared.LONGEST)
    pipes = parse_listed_pipes(section, Specification.friction) if "pipes" in section else ()
    if pipes and not {"length", "overhang"} & set(section.values):
        values["length"] = max([sum(pipe.length for pipe in pipes), *values.get("towers", ())[-1:]])
    elif "length" in section or not values.get("towers"):
        if "overhang" in section:
            raise section.error(
                "overhang", "an overhang goes with spans and no length", "Give spans and overhang, or a length"
            )
        values["length"] = section.quantity("length", "length", "10 m", shared.LONGEST)
    else:
        values["length"] = values["towers"][-1] + section.quantity("overhang", "length", "0 m", "60 m", "0 m")
    if "diameter" in section:
        values["diameters"] = shared.parse_diameters(section, values.get("towers", ()), values["length"])
        if "towers" in values:
            with section.at("diameter"):
                check_diameter_count(values["diameters"], values["towers"])
    if set(FRICTION_KEYS) & set(section.values):
        values["friction"] = parse_friction(section)
    if pipes:
        values["pipes"] = fitted_pipes(section, pipes, values["length"])
    values["pipe_height"] = parse_pipe_height(section)
    if "outlet_height" in section:
        values["outlet_height"] = section.quantity("outlet_height", "length", "0 m", "10 m")
    return values


def _water(section: Section, optional: bool) -> dict[str, Any]:
    if optional and "flow" not in section and "daily_depth" not in section:
        return {}
    if section.one_of("flow", "daily_depth") == "flow":
        return {"flow": section.quantity("flow", "flow", "0.5 m3/h", "5000 m3/h")}
    defaults = {"hours_per_day": Demand.duration / HOUR, "efficiency_percent": Demand.efficiency * 100}
    if missing := [f"{key} = {value:g}" for key, value in defaults.items() if key not in section]:
        section.assumptions.append(Message("Defaults were used for: {keys}.", keys=", ".join(missing)))
    demand = Demand(
        section.quantity("daily_depth", "length", "0.5 mm", "40 mm"),
        section.number("hours_per_day", 1, 24, defaults["hours_per_day"]) * HOUR,
        section.number("efficiency_percent", 30, 100, defaults["efficiency_percent"]) / 100,
    )
    return {"flow": None, "demand": demand}


def _layout(section: Section) -> dict[str, Any]:
    equal = section.choice("layout", ("equal_spacing", "equal_outlets"), "equal_spacing") == "equal_outlets"
    if "nozzle" in section and not equal:
        raise section.error(
            "nozzle", "one nozzle goes with equal outlets", 'Add layout = "equal_outlets", or remove this key'
        )
    if len(given := [key for key in ("spacing", "outlets", "nozzle") if key in section]) > 1:
        section.one_of(*given)
    return {
        "equal_outlets": equal,
        "spacing": section.quantity("spacing", "length", "0.3 m", "30 m") if "spacing" in section else None,
        "outlets": round(section.number("outlets", 2, limits.OUTLETS)) if "outlets" in section else None,
        "nozzle": section.number("nozzle", 0, 100) if "nozzle" in section else None,
        "max_velocity": section.quantity(
            "max_velocity", "speed", "0.5 m/s", "6 m/s", f"{Specification.max_velocity} m/s"
        ),
    }
