"""Reading a design specification: a machine file with [design] in place of the chart and the supply."""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from .. import limits
from ..errors import InputError
from ..hydraulics.arm import without_arm
from ..hydraulics.design import specification_of
from ..messages import Message, exact
from ..model.condition import Condition
from ..model.machine import Machine
from ..model.pipe import check_diameter_count
from ..model.specification import Demand, Specification
from ..storage.settings import Section, read_settings
from ..units import HOUR
from . import machine as shared
from .catalog import parse_catalog
from .columns import USUAL_FLOWS
from .lateral import fitted_pipes, parse_listed_pipes, parse_pipe_height
from .machine import MachineLike
from .pipes import parse_friction
from .pump import PUMP_KEYS, parse_pump

SPECIFICATION_KEYS = (*shared.MACHINE_KEYS, "design", "existing")
_USUAL_C = 130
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


def read_specification(
    path: MachineLike, as_template: bool = False, typed_in: str | None = None
) -> tuple[Specification, Machine | None]:
    """A specification, and the existing machine that it starts from. A machine file is its own specification.

    A corner machine serves only `as_template`, by its fixed spans. `typed_in` is as for `read_settings`.
    """
    if isinstance(path, Machine):
        return _of_existing(_spans(path, as_template), {}, [], [])
    return parse_specification(read_settings(path, SPECIFICATION_KEYS, typed_in), as_template)


def _spans(machine: Machine, as_template: bool) -> Machine:
    if machine.corner and not as_template:
        raise _no_corner(machine.source)
    return replace(without_arm(machine), end_gun=None) if machine.corner else machine


def _no_corner(source: str | None) -> InputError:
    remedy = "Design the fixed spans alone, then add [corner] to their machine.toml: the arm is nozzled to match them"
    return InputError("a corner machine cannot be designed", remedy, source, "[corner]")


def parse_specification(file: Section, as_template: bool = False) -> tuple[Specification, Machine | None]:
    """The same from settings."""
    existing = None
    if isinstance(file.get("sprinklers", {}), Mapping) and "chart" in file.get("sprinklers", {}):
        existing = _spans(shared.parse_machine(file), as_template)
        changes = {}
        file.defaults.clear()
    else:
        shared.parse_assumptions(file)
        if "corner" in file:
            raise _no_corner(file.source)
        existing = _spans(shared.read_machine(file.file("existing")), as_template) if "existing" in file else None
        changes = _hardware(file, existing)
    optional = existing is not None or "pump" in changes
    design = file.section("design", _DESIGN_KEYS, optional)
    water = _water(design, optional)
    changes.update(water, for_pump="pump" in changes and not water)
    if existing is None:
        changes.update(_layout(design, "diameters" in changes or "pipes" in changes))
        notes = (*file.assumptions, *file.defaults_note())
        return Specification(**changes, assumptions=notes, files=tuple(file.files)), None
    for key in {"spacing", "outlets", "layout", "nozzle"} & set(design.values):
        raise design.error(key, "an existing machine keeps its outlets", "Remove this key, or design a new machine")
    return _of_existing(existing, changes, [*file.assumptions, *file.defaults_note()], file.files)


def _of_existing(
    existing: Machine, changes: dict[str, Any], assumptions: list[str], files: list[str]
) -> tuple[Specification, Machine]:
    notes, old = [*existing.assumptions, *assumptions], existing.sprinklers
    specification = replace(specification_of(existing), **changes)
    if existing.condition != Condition():
        notes.append(Message("The wear, clogs and leaks under [condition] were taken as mended."))
    if old.catalog is None and "catalog" not in changes:
        notes.append(Message("Defaults were used for: {keys}.", keys=f"catalog = {Specification.catalog}"))
    if old.sizes and old.nozzles is not None and old.catalog != specification.catalog:
        titles = {"old": old.sizes.title, "new": specification.sizes.title}
        notes.append(
            Message("The old nozzles' flows are from the {old} catalogue, and the new ones' from {new}.", **titles)
        )
    return replace(specification, assumptions=tuple(notes), files=(*files, *existing.files)), existing


def _hardware(file: Section, existing: Machine | None) -> dict[str, Any]:
    for key in {"supply", "soil", "weather", "condition", *(["lateral"] if existing else [])} & set(file.values):
        cause = (
            "an existing machine keeps its lateral"
            if key == "lateral"
            else Message("a design has no use for [{key}]", key=key)
        )
        raise file.error(key, cause, Message("Remove [{key}]", key=key))
    values: dict[str, Any] = {"name": file.text("name", existing.name if existing else file.path.stem)}
    if "site" in file or not existing:
        values["site"] = shared.parse_site(file)
    if not existing:
        values.update(_lateral(file.section("lateral", (*shared.LATERAL_KEYS, "spans", "overhang"))))
    section = file.section(
        "sprinklers", ("catalog", *shared.REGULATOR_KEYS, "wetted_radius", "pattern"), existing is not None
    )
    if "catalog" in section or not existing:
        catalog = parse_catalog(section)
        values["catalog"], values["own_catalog"] = catalog.name, None if catalog.is_built_in else catalog
    if set(shared.REGULATOR_KEYS) & set(section.values) or not existing:
        values["rated_head"], values["regulator"] = shared.parse_regulation(section)
        values["own_heads"] = values["own_regulators"] = None
    if "pattern" in section or not existing:
        values["pattern"] = shared.parse_pattern(section)
    if "wetted_radius" not in section and not isinstance(values.get("pattern", ""), str):
        values["wetted_radius"] = float(values["pattern"].distance[-1])
    elif "wetted_radius" in section or not existing:
        usual = f"{Specification.wetted_radius} m"
        values["wetted_radius"] = section.quantity("wetted_radius", "length", "0.5 m", "60 m", usual)
    if "end_gun" in file:
        values["end_gun"] = shared.parse_end_gun(file, flow_optional=True)
    if "drive" in file:
        values["drive"] = shared.parse_drive(file)
    elif not existing:
        file.defaults += [
            Message("{key} = {value}", key="speed", value=exact(Specification.drive.speed, "speed", 3)),
            "timer_percent = 100",
        ]
    if "pump" in file:
        values["pump"] = parse_pump(file.section("pump", PUMP_KEYS))
    return values


def _lateral(section: Section) -> dict[str, Any]:
    values: dict[str, Any] = {"fitting_loss": section.number("fitting_loss_percent", 0, 100, 0) / 100}
    if "spans" in section:
        section.one_of("spans", "towers")
        values["towers"] = tuple(itertools.accumulate(section.quantities("spans", "length", "5 m", "120 m")))
    elif "towers" in section:
        values["towers"] = section.quantities("towers", "length", "1 m", shared.LONGEST)
    pipes = parse_listed_pipes(section, _USUAL_C) if "pipes" in section else ()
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
    if pipes:
        values["pipes"] = fitted_pipes(section, pipes, values["length"])
    else:
        values["friction"] = parse_friction(section, _USUAL_C)
    values["pipe_height"] = parse_pipe_height(section)
    values["outlet_height"] = section.quantity(
        "outlet_height", "length", "0 m", "10 m", f"{Specification.outlet_height} m"
    )
    return values


def _water(section: Section, optional: bool) -> dict[str, Any]:
    if optional and "flow" not in section and "daily_depth" not in section:
        return {}
    if section.one_of("flow", "daily_depth") == "flow":
        return {"flow": section.quantity("flow", "flow", "0.5 m3/h", "5000 m3/h", usual=USUAL_FLOWS)}
    demand = Demand(
        section.quantity("daily_depth", "length", "0.5 mm", "40 mm"),
        section.number("hours_per_day", 1, 24, Demand.duration / HOUR) * HOUR,
        section.number("efficiency_percent", 30, 100, Demand.efficiency * 100) / 100,
    )
    return {"flow": None, "demand": demand}


def _layout(section: Section, has_pipes: bool) -> dict[str, Any]:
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
        )
        if "max_velocity" in section or not has_pipes
        else Specification.max_velocity,
    }
