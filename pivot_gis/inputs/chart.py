"""The sprinkler chart, and the measured pattern that may go with it."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import limits
from ..arrays import Array
from ..errors import InputError, PathLike, scoped
from ..messages import Amount, Message, exact
from ..model.catalog import Catalog, orifice_flow
from ..model.outlets import RadialProfile
from ..naming import without_options
from ..numerals import parse_lone_number
from ..storage.tables.cells import Table
from ..storage.tables.columns import Column, TableOptions
from ..storage.tables.reader import read_table
from ..units import HOUR, fold
from .columns import DISTANCE, FLOW

USUAL_DISCHARGE_COEFFICIENT = 0.95
_NOZZLE_HEADERS = "bocal nozzlesize nozzleno nozzlenumber nbocal nobocal numerodobocal noz"
_COLUMNS = (
    DISTANCE,
    Column("nozzle", _NOZZLE_HEADERS),
    Column(
        "nozzle_mm", f"nozzle nozzlediameter diametrodobocal diametrobocal bore {_NOZZLE_HEADERS}", "length", "mm", True
    ),
    FLOW,
    Column("wetted_radius", "raiomolhado", "length"),
)
_THROWS: dict[str, Any] = {"low": exact(0.5, "length", 3), "high": exact(60, "length", 3)}
_PLUG = re.compile(r"plug(ged|ue)?|tamp(ao|ado|a)|fechado|bujao|closed|cego")


@dataclass(frozen=True, eq=False)
class Chart:
    """Outlets in order from the pivot point, with their flows at the rated head."""

    distance: Array
    flow: Array
    nozzles: Array | None
    wetted_radius: Array | None
    assumptions: list[str]


def read_chart(
    path: PathLike,
    length: float,
    rated_head: float,
    catalog: Catalog | None,
    discharge_coefficient: float | None = None,
    options: TableOptions | None = None,
    usual_flow: float | None = None,
) -> Chart:
    """Read a chart for a lateral of this length. Catalogue numbers come first, then bores, then flows.

    With a `usual_flow`, a chart of distances alone gives it to every outlet.
    """
    kinds = ["nozzle", "nozzle_mm", "flow"]
    table = read_table(
        path, _COLUMNS, [("distance", kind) for kind in kinds] + [("distance",)] * bool(usual_flow), options
    )
    if len(table) > limits.OUTLETS:
        raise InputError(
            Message("there are {count} outlets", count=len(table)),
            Message("The limit is {most}; check the file", most=limits.OUTLETS),
            path,
        )
    distance = _distances(table, length)
    given = [kind for kind in kinds if table.has(kind)]
    if usual_flow and not given:
        table.note(Message("{file}: every outlet was given the fitted emitter's flow.", file=table.name))
        return Chart(np.sort(distance), np.full(len(distance), usual_flow), None, None, table.assumptions)
    usable = [kind for kind in given if kind != "nozzle" or catalog]
    if not usable:
        raise InputError(
            "the chart gives nozzle numbers, and the machine names no catalogue",
            Message('Set {--sprinklers/catalog} to "senninger", "nelson" or "fabrimar"'),
            path,
            Message("column '{header}'", header=table.match("nozzle").header),
        )
    kind = next((kind for kind in usable if kind in table.options.columns), usable[0])
    nozzles = None
    if kind == "nozzle" and catalog:
        nozzles = table.numbers(kind, other=_nozzle_number)
        flow = _catalog_flows(table, nozzles, catalog, rated_head)
    else:
        flow = _sizes(table, kind)
        if kind == "nozzle_mm":
            table.refuse(
                flow > 0.05,
                kind,
                "a bore of {cell} is over {most}",
                "Check the column's unit",
                most=exact(0.05, "diameter", 3),
            )
            flow = orifice_flow(flow, _coefficient(table, flow, rated_head, catalog, discharge_coefficient), rated_head)
    table.refuse(
        flow > 200 / HOUR,
        kind,
        "{cell} gives over {most} from one outlet",
        "Check the column's unit",
        most=Amount(200 / HOUR, "flow", 0),
    )
    if not flow.any():
        raise InputError("every outlet is plugged", "Give at least one nozzle or flow", path)
    if len(given) > 1:
        other = next(name for name in given if name != kind)
        table.note(
            Message(
                "{file}: column '{used}' was read, not '{other}'.",
                file=table.name,
                used=table.match(kind).header,
                other=table.matches[other][0].header,
            )
        )
    radius = table.quantity("wetted_radius") if table.has("wetted_radius") else None
    if radius is not None:
        table.refuse(
            (radius < 0.5) | (radius > 60),
            "wetted_radius",
            "{cell} is not {low} to {high}",
            "Check the unit",
            **_THROWS,
        )
    order = np.argsort(distance)
    ordered = [None if values is None else values[order] for values in (nozzles, radius)]
    return Chart(distance[order], flow[order], ordered[0], ordered[1], table.assumptions)


def _distances(table: Table, length: float) -> Array:
    distance = table.quantity("distance")
    table.refuse(distance < 0, "distance", "{cell} is negative", "Give distances from the pivot point")
    table.refuse(
        distance > length + 0.05,
        "distance",
        "the outlet at {cell} lies beyond the end of the pipe ({length})",
        "Check the column's unit and the lateral's length",
        length=exact(length, "length"),
    )
    repeated = np.ones(len(distance), bool)
    repeated[np.unique(distance, return_index=True)[1]] = False
    table.refuse(
        repeated,
        "distance",
        "there is already an outlet at {cell}",
        "Give each one's distance from the pivot point, not its spacing",
    )
    return np.asarray(np.minimum(distance, length))


def _nozzle_number(text: str) -> float | None:
    if _PLUG.fullmatch(fold(text)):
        return 0.0
    digits = re.sub(r"^(#|n[o.°]*)\s*", "", fold(text).replace("1⁄2", " 1/2"))
    return parse_lone_number(digits)


def _sizes(table: Table, kind: str) -> Array:
    cells = table.cells[table.match(kind).index]
    cells[:] = [0.0 if _PLUG.fullmatch(fold(str(cell).strip())) else cell for cell in cells]
    sizes = table.quantity(kind)
    table.refuse(sizes < 0, kind, "{cell} is negative", "Write 0 or PLUG for a plugged outlet")
    return sizes


def _catalog_flows(table: Table, nozzles: Array, catalog: Catalog, head: float) -> Array:
    flows, flow = catalog.flows(head), np.zeros(len(nozzles))
    for row in np.flatnonzero(nozzles).tolist():
        try:
            flow[row] = flows[catalog.index(nozzles[row])]
        except InputError as error:
            raise table.error(row, table.match("nozzle"), error.cause, error.remedy) from None
    return flow


def _coefficient(table: Table, bore: Array, head: float, catalog: Catalog | None, given: float | None) -> Array | float:
    if given is None and catalog:
        return catalog.discharge_coefficient(bore, head)
    if given is None:
        table.note(
            Message(
                "With no catalogue, the nozzles' discharge coefficient was taken as {value}.",
                value=USUAL_DISCHARGE_COEFFICIENT,
            )
        )
    return given or USUAL_DISCHARGE_COEFFICIENT


@scoped(without_options)
def read_pattern(path: PathLike) -> tuple[RadialProfile, list[str]]:
    """A sprinkler's radial profile: `distance_m`, and `rate` in any unit, since only its shape counts."""
    rate = Column("rate", "ratemmh rateinh intensity intensidade depth depthmm lamina laminamm")
    table = read_table(path, (DISTANCE, rate), [("distance", "rate")])
    distance, values = table.quantity("distance"), table.numbers("rate")
    table.refuse(
        np.diff(distance, prepend=-1e-9) <= 0, "distance", "{cell} is out of order", "List distances outward from 0"
    )
    table.refuse(values < 0, "rate", "{cell} is negative", "Correct it")
    if not (0.5 <= distance[-1] <= 60 and values[distance > 0].any()):
        raise InputError(
            "this is no sprinkler's pattern",
            Message("Give rates above 0, out to a radius of {low} to {high}", **_THROWS),
            path,
        )
    return RadialProfile(distance, values), table.assumptions
