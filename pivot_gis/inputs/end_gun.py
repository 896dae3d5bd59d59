"""The [end_gun] table of a machine file, with the gun's own table and its booster's curve."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import InputError, PathLike, scoped
from ..messages import Amount, Message
from ..model.end_gun import DESIGNED_SHARE, END_GUN_SHARE, THROW_EXPONENT, EndGun, GunTable
from ..model.sweep import Arc
from ..naming import without_options
from ..storage.frames import is_frame
from ..storage.settings import Section, has_file_ending
from ..storage.tables.columns import Column
from ..storage.tables.reader import read_table
from ..units import HOUR
from .columns import FLOW, PRESSURE
from .pump import read_curve

_KEYS = (
    "flow",
    "pressure",
    "throw",
    "throw_exponent",
    "table",
    "booster",
    "booster_efficiency_percent",
    "counted_percent",
    "arcs",
)
_COLUMNS = (
    replace(PRESSURE, aliases=f"{PRESSURE.aliases} head nozzlepressure"),
    FLOW,
    Column("throw", "radius wettedradius alcance raio raiomolhado", "length"),
    Column("wetted_diameter", "diameter dia diametromolhado diametro", "length"),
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


def parse_end_gun(file: Section, flow_optional: bool = False) -> EndGun | None:
    """The [end_gun] table, if there is one. In a design the flow may be left out, and is then 0."""
    if "end_gun" not in file:
        return None
    section = file.section("end_gun", _KEYS)
    pairs = section.items("arcs") if "arcs" in section else []
    if pairs and isinstance(pairs[0], str):
        pairs = [pairs]
    follows = THROW_EXPONENT if flow_optional or "table" in section else 0
    gun = EndGun(
        flow=0.0,
        rated_head=section.quantity("pressure", "head", "1 m", "150 m"),
        throw=0.0,
        arcs=tuple(parse_arc(section, "arcs", pair) for pair in pairs),
        throw_exponent=section.number("throw_exponent", 0, 1, follows),
        counted=section.number("counted_percent", 10, 100, 100 * (DESIGNED_SHARE if flow_optional else END_GUN_SHARE))
        / 100,
    )
    if "table" in section:
        gun = _with_table(section, gun)
    elif "flow" in section or not flow_optional:
        gun = replace(gun, flow=section.quantity("flow", "flow", "0.1 m3/h", "300 m3/h"))
    if not gun.throw:
        gun = replace(gun, throw=section.quantity("throw", "length", "3 m", "100 m"))
    return _with_booster(section, gun) if "booster" in section else gun


def _with_table(section: Section, gun: EndGun) -> EndGun:
    table, notes = read_gun_table(section.file("table"))
    section.assumptions += notes
    for key in ("flow", "throw"):
        if key in section and getattr(table, key) is not None:
            raise section.error(key, "the gun's table already gives it", "Remove this key")
    if not 0.5 * table.head[0] <= gun.rated_head <= 1.5 * table.head[-1]:
        cause = Message(
            "the gun's table runs from {low} to {high}",
            low=Amount(table.head[0], "head"),
            high=Amount(table.head[-1], "head"),
        )
        raise section.error(
            "pressure", cause, "Give the pressure at which the gun is meant to run, and check the units"
        )
    gun = replace(gun, table=table)
    flow = gun.flow_at(gun.rated_head)
    return replace(gun, flow=float(flow), throw=0.0 if table.throw is None else float(gun.throw_at(flow)))


def _with_booster(section: Section, gun: EndGun) -> EndGun:
    given, key = section.get("booster"), "booster_efficiency_percent"
    gun = replace(gun, booster_efficiency=section.number(key, 10, 95) / 100 if key in section else None)
    if not is_frame(given) and not has_file_ending(given):
        return replace(gun, boost=section.quantity("booster", "head", "0 m", "100 m"))
    path = section.file("booster")
    curve, notes = scoped(without_options)(read_curve)(path, may_rise=True)
    if curve.head.max() > 100:
        cause = Message("a booster does not add {head}", head=Amount(curve.head.max(), "head"))
        raise InputError(cause, "Check the column's unit", path)
    section.assumptions += notes
    return replace(gun, booster=curve)


@scoped(without_options)
def read_gun_table(path: PathLike) -> tuple[GunTable, list[str]]:
    """Rows of pressure and flow for one nozzle, with its throw or wetted diameter if that is known."""
    table = read_table(path, _COLUMNS, [("pressure", "flow")])
    head, flow = table.quantity("pressure"), table.quantity("flow")
    table.refuse((head < 1) | (head > 150), "pressure", "{cell} is no gun's pressure", "Check it and its unit")
    table.refuse((flow <= 0) | (flow > 300 / HOUR), "flow", "{cell} is no gun's flow", "Check it and its unit")
    order, throw = np.argsort(head), None
    if not ((np.diff(head[order]) > 0) & (np.diff(flow[order]) > 0)).all():
        raise InputError(
            "the flow does not rise with the pressure", "Give the rows of one nozzle, one for each pressure", path
        )
    if name := next(filter(table.has, ("throw", "wetted_diameter")), None):
        throw = table.quantity(name) / (1 if name == "throw" else 2)
        table.refuse((throw < 3) | (throw > 100), name, "{cell} is no gun's throw", "Check it and its unit")
    return GunTable(head[order], flow[order], None if throw is None else throw[order]), table.assumptions
