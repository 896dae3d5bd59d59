"""A nozzle catalogue by its name, or the user's own as a table."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ..errors import InputError, PathLike, scoped
from ..messages import Amount, Message
from ..model.catalog import CATALOG_NAMES, Catalog, ListedCatalog, load_catalog
from ..naming import without_options
from ..storage.frames import is_frame
from ..storage.settings import Section
from ..storage.tables.columns import Column, squash
from ..storage.tables.reader import read_table
from ..units import HOUR
from .columns import FLOW, PRESSURE

COLOUR = Column("colour", "color cor nozzlecolour nozzlecolor cordobocal corbocal")
_COLUMNS = (
    Column("nozzle", "number size bocal numero nozzlesize nozzlenumber nozzleno"),
    FLOW,
    PRESSURE,
    COLOUR,
    Column("series", "serie"),
)
_SPELLINGS = {
    **{squash(name): name for name in CATALOG_NAMES},
    **{"up3": "senninger-up3", "komet": "komet-kpt", "kpt": "komet-kpt"},
}


def parse_catalog(section: Section) -> Catalog:
    """The key `catalog`: a built-in one's name, or a table's file."""
    if not is_frame(section.get("catalog")) and "." not in section.text("catalog"):
        return load_catalog(_SPELLINGS.get(squash(section.text("catalog"))) or section.choice("catalog", CATALOG_NAMES))
    catalog, notes = read_catalog(section.file("catalog"))
    section.assumptions += notes
    return catalog


@scoped(without_options)
def read_catalog(path: PathLike) -> tuple[Catalog, list[str]]:
    """Rows of nozzle, flow and the pressure at which it holds. A nozzle may have a row for each of several pressures."""
    table = read_table(path, _COLUMNS, [("nozzle", "flow", "pressure")])
    number, flow, head = table.numbers("nozzle"), table.quantity("flow"), table.quantity("pressure")
    table.refuse(number <= 0, "nozzle", "{cell} is no nozzle's number", "Number them from above 0, which is a plug")
    table.refuse((flow <= 0) | (flow > 200 / HOUR), "flow", "{cell} is no nozzle's flow", "Check it and its unit")
    table.refuse((head < 1) | (head > 100), "pressure", "{cell} is no sprinkler's pressure", "Check it and its unit")
    repeated = np.ones(len(table), bool)
    repeated[np.unique(np.column_stack([number, head]), axis=0, return_index=True)[1]] = False
    table.refuse(
        repeated,
        "nozzle",
        "nozzle {cell} is listed twice at one pressure",
        "Keep one maker's series to a table, since a number means nothing without its maker",
    )
    numbers, first = np.unique(number, return_index=True)
    heads, order = np.unique(head), np.argsort(head)
    own = [order[number[order] == one] for one in numbers]
    flows = (
        np.array([np.interp(heads, head[rows], (flow / np.sqrt(head))[rows]) for rows in own]).T
        * np.sqrt(heads)[:, None]
    )
    if (falls := np.argwhere(np.diff(flows) <= 0)).size:
        row, nozzle = falls[0]
        raise InputError(
            Message(
                "nozzle {nozzle} gives no more than nozzle {smaller} at {pressure}",
                nozzle=float(numbers[nozzle + 1]),
                smaller=float(numbers[nozzle]),
                pressure=Amount(heads[row], "head"),
            ),
            "Check their flows; a larger number must be a larger nozzle",
            path,
        )
    name = next(filter(None, table.text("series") if table.has("series") else ()), Path(path).stem)
    colours = tuple(np.array(table.text("colour"))[first].tolist()) if table.has("colour") else ()
    # Under a built-in name, its flows would pass for that catalogue's.
    name = f"{name} ({table.name})" if name in CATALOG_NAMES else name
    return ListedCatalog(name, numbers, np.full(len(numbers), np.nan), heads, flows, colours), table.assumptions
