"""All that a printout says, with no machine to go by."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array
from ...errors import InputError, PathLike, located
from ...messages import Amount, Message
from ...model.catalog import Catalog, load_catalog
from ...model.outlets import growth_doubts, outlet_of
from ...storage.settings import settings_from
from ...storage.tables.columns import TableOptions
from ...units import PSI
from ..catalog import parse_catalog
from ..chart import NEEDS, bore_flows, catalog_flows, read_fittings
from ..columns import USUAL_FLOWS
from .facts import Facts, rating_doubts, read_facts
from .makers import catalog_doubts, named_catalogs
from .outlets import (
    Nozzles,
    outlet_numbers,
    read_counts,
    read_distances,
    read_nozzles,
    read_sizes,
)
from .reader import Printout, read_printout
from .structure import Structure, read_structure
from .vocabulary import FLOWS


@dataclass(frozen=True, eq=False)
class Listing:
    """`columns` has an entry for each nozzle, in order and in SI, under the names of a chart's columns.

    A `regulator` of 0 is none, and NaN is a blank. `sized` is each nozzle's flow from its number or bore, and
    `numbering` the printout's own outlet numbers. `headers` says which of its columns were read as what.
    """

    source: PathLike
    columns: dict[str, Array]
    sized: Array | None
    numbering: Array | None
    catalog: Catalog | None
    facts: Facts
    structure: Structure
    headers: dict[str, str]
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def outlet(self) -> Array:
        """The number of each nozzle's outlet, from 1."""
        return outlet_of(self.columns["distance"])

    @property
    def open(self) -> Array:
        """Which nozzles are not plugged."""
        return np.asarray(
            next(self.columns[name] for name in ("nozzle", "nozzle_mm", "flow") if name in self.columns) > 0
        )


def read_given(
    catalog: object, regulator: str | None, flow: str | None
) -> tuple[Catalog | None, dict[str, float], list[str]]:
    """The catalogue and the figures that a user gives beside a printout, and any file that was read for them."""
    given = {"catalog": catalog, "regulator": regulator, "flow": flow}
    section, sizes, figures = (
        settings_from({key: value for key, value in given.items() if str(value)}, "", tuple(given), typed_in="en"),
        None,
        {},
    )
    try:
        if (key := "catalog") in section:
            sizes = parse_catalog(section)
        if (key := "regulator") in section:
            figures[key] = section.quantity(key, "head", "1 m", "100 m")
        if (key := "flow") in section:
            figures[key] = section.quantity(key, "flow", "0.5 m3/h", "5000 m3/h", usual=USUAL_FLOWS)
    except InputError as error:
        error.place = error.place if error.file else f"--{key}"
        raise
    return sizes, figures, section.files


def read_listing(
    path: PathLike, options: TableOptions | None, catalog: Catalog | None, given: dict[str, float]
) -> Listing:
    """The `catalog`, and the figures that are `given`, take the place of the printout's."""
    printout = read_printout(path, NEEDS, options)
    table, facts = printout.table, read_facts(printout)
    sources = {fact: lines for fact, lines in facts.sources.items() if fact not in given}
    facts = replace(facts, figures={**facts.figures, **given}, sources=sources)
    distance, warnings = read_distances(printout)
    structure = read_structure(printout, facts, distance)
    flows = list(filter(table.has, FLOWS))
    counts, unread = read_counts(printout, table.has("nozzle"))
    nozzles = read_nozzles(table, counts) if table.has("nozzle") else None
    catalog = catalog or (_named_catalog(printout, nozzles) if nozzles else None)
    nozzles = nozzles.numbered_for(catalog, table) if nozzles and catalog else nozzles
    rows = nozzles.row if nozzles else np.arange(len(table))
    by_row = {"distance": distance}
    if table.has("nozzle_mm"):
        by_row["nozzle_mm"] = read_sizes(table, "nozzle_mm")
    if flows:
        by_row["flow"] = read_sizes(table, flows[0], blanks=bool(nozzles))
    if flows[1:] and flows[-1] == "required_flow":
        by_row["required_flow"] = np.nan_to_num(read_sizes(table, "required_flow", blanks=True))
    is_open = (
        np.bincount(rows, nozzles.number) if nozzles else by_row.get("nozzle_mm", by_row.get("flow", distance))
    ) > 0
    by_row.update(read_fittings(table, is_open))
    if "regulator" not in by_row:
        warnings += rating_doubts(printout, facts, facts.figures.get("regulator"))
    columns = {name: values[rows] for name, values in by_row.items()}
    if nozzles:
        share = (nozzles.number**2 + 1e-12) / np.bincount(rows, nozzles.number**2 + 1e-12)[rows]  # of a row's flow
        columns.update({name: columns[name] * share for name in ("flow", "required_flow") if name in columns})
        # Without its catalogue, a fraction's numerator would pass for any maker's number.
        bores = None if catalog else nozzles.bores
        columns.update({"nozzle": nozzles.number} if bores is None else {"nozzle_mm": bores})
        columns.update({"colour": np.array(nozzles.colour)} if any(nozzles.colour) else {})
    if "flow" in columns and np.isnan(flow := np.where(is_open[rows], columns.pop("flow"), 0)).any():
        table.note(
            Message(
                "{file}: column '{header}' has blanks, and was not read.",
                file=table.name,
                header=table.match(flows[0]).header,
            )
        )
    elif flows:
        columns["flow"] = flow
    with located(path):
        sized, doubts = _sized(printout, nozzles if "nozzle" in columns else None, columns, catalog, facts)
    order = np.argsort(columns["distance"], kind="stable")
    # Where no flow is known, a nozzle's goes with the square of its size.
    flow = columns.get("flow", columns.get("nozzle", rows) ** 2 if sized is None else sized)
    doubts += growth_doubts(columns["distance"][order], flow[order])
    read = {printout.position, *columns, *flows, "nozzle", "span", "outlet", "second_nozzle"}
    read |= {*["count"] * (not unread), *["wetted_diameter"] * ("wetted_radius" in columns)}
    read -= {"distance"} - {printout.position}
    return Listing(
        path,
        {name: values[order] for name, values in columns.items()},
        None if sized is None else sized[order],
        outlet_numbers(table),
        catalog,
        facts,
        structure,
        {
            name: found[0].header
            for name, found in sorted(table.matches.items(), key=lambda pair: pair[1][0].index)
            if name in read
        },
        tuple(table.assumptions),
        (*warnings, *unread, *doubts),
    )


def _named_catalog(printout: Printout, nozzles: Nozzles) -> Catalog | None:
    """The catalogue of the one maker that the printout names, if it has all these nozzles."""
    if len(named := named_catalogs(printout)) != 1:
        return None
    catalog = load_catalog(named[0])
    if not np.isin(nozzles.numbers_in(catalog), [0, *catalog.numbers]).all():
        return None
    note = Message(
        "{file} names the maker, so its numbers were taken as {catalog} nozzles.",
        file=printout.table.name,
        catalog=catalog.title,
    )
    printout.table.note(note)
    return catalog


def _sized(
    printout: Printout, nozzles: Nozzles | None, columns: dict[str, Array], catalog: Catalog | None, facts: Facts
) -> tuple[Array | None, list[str]]:
    """The flows that the nozzles' sizes give, if their pressures are known; and any doubts of the catalogue."""
    table, count = printout.table, len(columns["distance"])
    if not (nozzles and catalog) and "nozzle_mm" not in columns:
        return None, []
    heads = np.full(count, facts.figures.get("regulator") or np.nan)
    ratings, own = (columns.get(name, np.full(count, np.nan)) for name in ("regulator", "rated_pressure"))
    heads = np.where(ratings > 0, ratings, np.where(np.isfinite(own) & ((ratings == 0) | np.isnan(heads)), own, heads))
    is_open = (nozzles.number if nozzles else columns["nozzle_mm"]) > 0
    is_known, heads = np.isfinite(heads[is_open]).all(), np.nan_to_num(heads, nan=10 * PSI)
    if nozzles and catalog:
        flow, doubts = catalog_flows(table, nozzles, catalog, heads), catalog_doubts(printout, nozzles, catalog)
    else:
        flow, doubts = bore_flows(table, columns["nozzle_mm"], heads, catalog), []
    if not is_known and "flow" not in columns:
        table.note(
            Message(
                "Where no regulator is named, the check of the flow took {pressure}.", pressure=Amount(10 * PSI, "head")
            )
        )
    return flow if is_known or "flow" not in columns else None, doubts
