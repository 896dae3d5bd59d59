"""An emitter's bench readings or radial catch test, and the file that holds its fitted law."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..errors import InputError, PathLike, located
from ..messages import Message, exact
from ..model.drip import EMITTERS, Emitter
from ..model.observations import FlowReadings, RadialReadings
from ..number_reader import NumberReader
from ..numerals import parse_lone_number
from ..storage.frames import Source, as_source
from ..storage.settings import Section, read_settings
from ..storage.tables.cells import Table
from ..storage.tables.columns import Column, TableOptions
from ..storage.tables.reader import read_table
from .columns import DISTANCE, FLOW, PRESSURE

EMITTER_KEYS = ("model", "file", "flow", "pressure", "exponent", "cv_percent", "spacing", "min_pressure")
_COLUMNS = (
    PRESSURE,
    replace(FLOW, repeats=True),
    DISTANCE,
    Column("diameter", "diametro bore nozzle bocal", "length", "mm", only_with_unit=True),
    Column("rate", "intensity intensidade precipitacao", "speed"),
    Column("depth", "lamina catch", "length"),
    Column("volume", "vol", "volume"),
    Column("wind", "windclass windkmh windms windmph vento ventokmh ventoms classedevento"),
    Column(
        "model", "modelo type tipo brand marca manufacturer fabricante product produto", is_input=False, unusable=True
    ),
)
_CATCHES = ("rate", "depth", "volume")
_MOST_WIND_CLASSES = 8
_BORES = (1e-4, 0.06)  # m


def read_bench(path: Source, options: TableOptions | None = None) -> FlowReadings | RadialReadings:
    """Whichever test the columns show."""
    needs = [("pressure", "flow"), *(("distance", name) for name in _CATCHES), ("flow",)]
    table = read_table(as_source(path, "readings"), _COLUMNS, needs, options)
    catch = next(filter(table.has, _CATCHES), None)
    return _radial(table, catch) if catch and table.has("distance") else _flows(table)


def nozzle_bore(diameter: str | None, readings: FlowReadings) -> float | None:
    """The bore that the user gives, or else the table's."""
    with located(None, "--diameter"):
        bore = NumberReader().quantity(diameter, "length", _BORES) if diameter else readings.diameter
        if bore is not None and not _BORES[0] <= bore <= _BORES[1]:
            cause = Message("{bore} is no nozzle's bore", bore=exact(bore, "diameter"))
            raise InputError(cause, "Check the number and its unit")
    return bore


def _flows(table: Table) -> FlowReadings:
    flow = table.quantity("flow")
    pressure = table.quantity("pressure") if table.has("pressure") else None
    if pressure is None:
        table.refuse(flow < 0, "flow", "{cell} is negative", "Correct it")
        table.note(
            Message("{file}: there is no column of pressure, so all flows were taken as read at one.", file=table.name)
        )
    else:
        for name, values in (("pressure", pressure), ("flow", flow)):
            table.refuse(values < 1e-12, name, "{cell} cannot be fitted", "Keep only readings above zero")
        table.refuse(pressure > 1000, "pressure", "{cell} is no emitter's pressure", "Check it and its unit")
    table.refuse(flow > 1, "flow", "{cell} is no emitter's flow", "Check it and its unit")
    if len(flow) < 2 or not flow.any():
        raise InputError("there are too few readings", "Give at least two", table.path)
    bores = table.quantity("diameter", blanks=True) if table.has("diameter") else np.zeros(0)
    bores = bores[bores > 0]
    if len(bores) and bores.max() > 1.1 * bores.min():
        raise InputError("the readings are of different nozzle sizes", "Give one size in a file", table.path)
    units = [
        (table.factor(name) or 1.0, table.match(name).unit or "SI") if table.has(name) else (1.0, "")
        for name in ("flow", "pressure")
    ]
    return FlowReadings(
        flow, pressure, float(bores.mean()) if len(bores) else None, (units[0], units[1]), tuple(table.assumptions)
    )


def _radial(table: Table, name: str) -> RadialReadings:
    distance, catch = table.quantity("distance"), table.numbers(name)
    table.refuse(
        (distance < 0) | (distance > 100),
        "distance",
        "{cell} is not within a sprinkler's throw",
        "Check it and its unit",
    )
    table.refuse(catch < 0, name, "{cell} is negative", "Correct it")
    labels = np.array(table.text("wind") if table.has("wind") else [""] * len(table))
    if len(set(labels)) > _MOST_WIND_CLASSES:
        speeds = [parse_lone_number(label) for label in labels]
        if None in speeds:
            raise InputError(
                Message("there are more than {most} wind classes", most=_MOST_WIND_CLASSES),
                "Give speeds, or fewer names",
                table.path,
            )
        step = np.ceil(max(filter(None, speeds)) / 4)
        labels = np.array([f"{low:g}-{low + step:g}" for low in np.minimum(np.array(speeds) // step, 3) * step])
    classes = {label: (distance[labels == label], catch[labels == label]) for label in dict.fromkeys(labels.tolist())}
    for label, (radii, caught) in classes.items():
        if len(set(radii)) < 3 or not caught[radii > 0].any():
            raise InputError(
                "there are too few cans with water",
                "Give three or more distances",
                table.path,
                Message("wind '{name}'", name=label) if label else None,
            )
    return RadialReadings(classes, table.match(name).unit or "", tuple(table.assumptions))


def read_emitter(path: PathLike) -> Emitter:
    """The law that `write_emitter` wrote."""
    return parse_emitter(read_settings(path, ("emitter",)).section("emitter", EMITTER_KEYS[2:]))


def parse_emitter(section: Section) -> Emitter:
    """A built-in `model`, a fitted law's `file`, or a `flow` at a `pressure` with an `exponent`."""
    key = section.one_of("model", "file", "flow")
    if key == "flow":
        flow, head = (
            section.quantity("flow", "flow", "0.01 L/h", "200 m3/h"),
            section.quantity("pressure", "head", "0.05 m", "1000 m"),
        )
        known = Emitter(flow, head, section.number("exponent", 0, 1))
    else:
        for unused in {"pressure", "exponent"} & set(section.values):
            raise section.error(
                unused,
                Message("`{key}` already gives the law", key=key),
                "Remove this key, or give flow, pressure and exponent",
            )
        known = (
            EMITTERS[section.choice("model", tuple(EMITTERS))] if key == "model" else read_emitter(section.file("file"))
        )
    return Emitter(
        known.flow,
        known.head,
        known.exponent,
        section.number("cv_percent", 0, 75) / 100 if "cv_percent" in section else known.cv,
        section.quantity("spacing", "length", "0.05 m", "30 m") if "spacing" in section else known.spacing,
        known.diameter,
        section.quantity("min_pressure", "head", "0.05 m", "100 m") if "min_pressure" in section else known.min_head,
    )
