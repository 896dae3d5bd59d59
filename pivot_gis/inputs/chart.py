"""The sprinkler chart, and the measured pattern that may go with it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import InputError, PathLike, scoped
from ..messages import Amount, Message, exact
from ..model.catalog import Catalog, orifice_flow
from ..model.outlets import RadialProfile
from ..naming import without_options
from ..storage.tables.cells import Table
from ..storage.tables.columns import LOOSE, Column, TableOptions, squash
from ..storage.tables.reader import read_table
from ..units import HOUR
from .columns import DISTANCE
from .printout.facts import rating_doubts, read_facts
from .printout.makers import catalog_doubts
from .printout.outlets import (
    Nozzles,
    read_counts,
    read_distances,
    read_nozzles,
    read_optional,
    read_ratings,
    read_sizes,
)
from .printout.reader import Printout, read_printout
from .printout.vocabulary import POSITIONS, SIZES

USUAL_DISCHARGE_COEFFICIENT = 0.95
NEEDS = [(position, size) for position in POSITIONS for size in SIZES]
_THROWS: dict[str, Any] = {"low": exact(0.5, "length", 3), "high": exact(60, "length", 3)}


@dataclass(frozen=True, eq=False)
class Chart:
    """Nozzles in order from the pivot point, with their flows at their rated heads.

    Where the chart gives them, `heads` are those heads, `regulated` says which have a regulator, and `heights` are NaN
    where blank. `needs_head` says that some nozzle has no pressure but the machine's.
    """

    distance: Array
    flow: Array
    nozzles: Array | None
    wetted_radius: Array | None
    assumptions: list[str]
    heads: Array | None = None
    regulated: Array | None = None
    heights: Array | None = None
    needs_head: bool = True
    warnings: list[str] = field(default_factory=list)


def read_chart(
    path: PathLike,
    length: float,
    rated_head: float,
    catalog: Catalog | None,
    discharge_coefficient: float | None = None,
    options: TableOptions | None = None,
    usual_flow: float | None = None,
    *,
    regulated: bool = True,
    has_gun: bool = False,
) -> Chart:
    """Read a chart for a lateral of this length. Catalogue numbers come first, then bores, then flows.

    A nozzle for which the chart names no regulator has the `rated_head`, and one if the machine is `regulated`.
    With a `usual_flow`, a chart of distances alone gives it to every outlet.
    """
    needs = [*NEEDS, *((position,) for position in POSITIONS if usual_flow)]
    printout = read_printout(path, needs, options, gun_is_outlet=not has_gun)
    table, (distance, warnings) = printout.table, read_distances(printout)
    table.refuse(
        distance > length + (0.05 if printout.position == "distance" else 0.003 * length),  # rounded spacings drift
        printout.position,
        "the outlet at {cell} lies beyond the end of the pipe ({length})"
        if printout.position == "distance"
        else "the spacings add up to more than the pipe's length ({length})",
        "Check the column's unit and the lateral's length",
        length=exact(length, "length"),
    )
    kind = _size_column(table, catalog)
    counts, unread = read_counts(printout, kind == "nozzle")
    nozzles = read_nozzles(table, counts).numbered_for(catalog, table) if kind == "nozzle" and catalog else None
    if nozzles:
        size, rows = nozzles.number, nozzles.row
    else:
        size, rows = read_sizes(table, kind) if kind else np.full(len(table), usual_flow), np.arange(len(table))
    is_open = np.bincount(rows, size) > 0
    fittings = read_fittings(table, is_open)
    if "regulator" not in fittings:
        warnings += rating_doubts(printout, read_facts(printout), rated_head * regulated)
    heads, has_regulator = _regulation(table, fittings, is_open, rated_head, regulated)
    needs_head, heads = bool(np.isnan(heads[is_open]).any()), np.nan_to_num(heads, nan=rated_head)
    if nozzles and catalog:
        flow = catalog_flows(table, nozzles, catalog, heads[rows])
        warnings += catalog_doubts(printout, nozzles, catalog)
    elif kind == "nozzle_mm":
        flow = bore_flows(table, size, heads, catalog, discharge_coefficient)
    else:
        flow = size
    if kind:
        most = Amount(200 / HOUR, "flow", 0)
        table.refuse(
            np.bincount(rows, flow) > most.value,
            kind,
            "{cell} gives over {most} from one outlet",
            "Check the column's unit",
            most=most,
        )
    else:
        table.note(Message("{file}: every outlet was given the fitted emitter's flow.", file=table.name))
        flow = flow * np.sqrt(heads / rated_head)
    order = np.argsort(distance[rows], kind="stable")
    radius, heights = (
        fittings[name][rows[order]] if name in fittings else None for name in ("wetted_radius", "height")
    )
    distance = np.minimum(distance, length)[rows[order]]
    if further := int((np.diff(distance) == 0).sum()):
        table.note(
            Message("{file}: further nozzles on an outlet, whose flows add: {count}.", file=table.name, count=further)
        )
    numbers = size[order] if nozzles else None
    warnings += [*unread, *_gun_doubts(printout, has_gun)]
    return Chart(
        distance,
        flow[order],
        numbers,
        radius,
        table.assumptions,
        heads[rows[order]],
        has_regulator[rows[order]],
        heights,
        needs_head,
        warnings,
    )


def _size_column(table: Table, catalog: Catalog | None) -> str | None:
    given = [kind for kind in SIZES if table.has(kind)]
    usable = [kind for kind in given if kind != "nozzle" or catalog]
    if given and not usable:
        raise InputError(
            "the chart gives nozzle numbers, and the machine names no catalogue",
            Message('Set {--sprinklers/catalog} to "senninger-up3", "komet-kpt", "senninger", "nelson" or "fabrimar"'),
            table.path,
            Message("column '{header}'", header=table.match("nozzle").header),
        )

    def is_doubtful(kind: str) -> bool:
        return (
            kind.startswith("nozzle")
            and table.matches[kind][0].rank >= LOOSE
            and any(table.matches[one][0].rank < LOOSE for one in usable)
        )

    kind = min(usable, key=lambda kind: (kind not in table.options.columns, is_doubtful(kind)), default=None)
    if kind and len(given) > 1:
        other = table.matches[next(name for name in given if name != kind)][0].header
        table.note(
            Message(
                "{file}: column '{used}' was read, not '{other}'.",
                file=table.name,
                used=table.match(kind).header,
                other=other,
            )
        )
    return kind


def _regulation(
    table: Table, fittings: dict[str, Array], is_open: Array, rated_head: float, regulated: bool
) -> tuple[Array, Array]:
    """Each row's own rated head, or NaN; and which rows have a regulator."""
    ratings, own = fittings.get("regulator"), fittings.get("rated_pressure")
    if ratings is None:
        ratings = np.full(len(table), np.nan)
    elif blank := int((np.isnan(ratings) & is_open).sum()):
        table.note(
            Message(
                "{file}: outlets with no regulator named, which were given the machine's: {count}.",
                file=table.name,
                count=blank,
            )
            if regulated
            else Message(
                "{file}: outlets with no regulator named, which were taken to have none: {count}.",
                file=table.name,
                count=blank,
            )
        )
    has_regulator = np.where(np.isnan(ratings), regulated, ratings > 0)
    heads = np.where(ratings > 0, ratings, np.nan if own is None else np.where(has_regulator, np.nan, own))
    if regulated and (bare := int((~has_regulator & is_open & np.isnan(heads)).sum())):
        table.note(
            Message(
                "{file}: outlets with no regulator, whose flows were taken to hold at {pressure}: {count}.",
                file=table.name,
                pressure=Amount(rated_head, "head"),
                count=bare,
            )
        )
    return heads, has_regulator


def read_fittings(table: Table, is_open: Array) -> dict[str, Array]:
    """The optional columns that a chart has, by row. A chart with no open outlet is refused."""
    if not is_open.any():
        raise InputError("every outlet is plugged", "Give at least one nozzle or flow", table.path)
    found = {
        "regulator": read_ratings(table, is_open),
        "rated_pressure": read_optional(table, "rated_pressure", is_open, 1, 100),
        "height": read_optional(table, "height", is_open, 0, 10),
        "wetted_radius": _radii(table, is_open),
    }
    return {name: values for name, values in found.items() if values is not None}


def _radii(table: Table, is_open: Array) -> Array | None:
    name = next(filter(table.has, ("wetted_radius", "wetted_diameter")), None)
    if name is None:
        return None
    if squash(table.match(name).header).startswith(("wettedradius", "raiomolhado")):
        radius = table.quantity(name)
    else:  # a dealer's column, which is blank beside a plug
        per_radius = 1 if name == "wetted_radius" else 2
        given = read_optional(table, name, is_open, 0.5 * per_radius, 60 * per_radius)
        if given is None:
            return None
        known = np.flatnonzero(np.isfinite(given))
        radius = np.interp(np.arange(len(given)), known, given[known]) / per_radius
    table.refuse((radius < 0.5) | (radius > 60), name, "{cell} is not {low} to {high}", "Check the unit", **_THROWS)
    return radius


def _gun_doubts(printout: Printout, has_gun: bool) -> list[str]:
    if has_gun or not any(mark.kind == "gun" and any(map(str.isdigit, mark.text)) for mark in printout.marks):
        return []
    return [
        Message(
            "{file} lists an end gun, and the machine has none. Describe it under [end_gun].", file=printout.table.name
        )
    ]


def catalog_flows(table: Table, nozzles: Nozzles, catalog: Catalog, heads: Array) -> Array:
    """Each nozzle's flow at its head. One that the catalogue lacks is refused at its row."""
    for index in np.sort(np.unique(nozzles.number, return_index=True)[1]).tolist():
        try:
            if nozzles.number[index]:
                catalog.index(nozzles.number[index])
        except InputError as error:
            raise table.error(nozzles.row[index], table.match("nozzle"), error.cause, error.remedy) from None
    return catalog.flows_of(nozzles.number, heads)


def bore_flows(
    table: Table, bore: Array, heads: Array, catalog: Catalog | None, coefficient: float | None = None
) -> Array:
    """The flow through each bore at its head."""
    most = exact(0.05, "diameter", 3)
    table.refuse(
        bore > most.value, "nozzle_mm", "a bore of {cell} is over {most}", "Check the column's unit", most=most
    )
    flow, measured = np.zeros(len(bore)), catalog if catalog and np.isfinite(catalog.diameters).all() else None
    for head in np.unique(heads).tolist():
        own = bore[heads == head]
        flow[heads == head] = orifice_flow(own, _coefficient(table, own, head, measured, coefficient), head)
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
