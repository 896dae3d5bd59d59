"""A pump's or a booster's curve, from a table that may hold a maker's whole family of them."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..errors import InputError, PathLike
from ..messages import Doubt, Message
from ..model.pump import PumpCurve
from ..numerals import parse_lone_number, unambiguous
from ..storage.tables.cells import Table, filled_down
from ..storage.tables.columns import Column, TableOptions
from ..storage.tables.reader import read_table
from ..units import INCH, unit_factor
from .columns import FLOW

HEAD = Column(
    "head",
    "pumphead tdh totaldynamichead totalhead alturamanometricatotal alturamanometrica hmt amt hm altura h boost",
    "head",
    repeats=True,
)
_OF = "de do da of no number numero n"
# The columns that tell one curve from another. The machine file has a key for each but the last.
_FAMILY = (
    Column(
        "impeller",
        "diameter diametro",
        words=("impeller imp rotor trim", f"{_OF} dia diam diameter diametro size mm in"),
    ),
    Column("speed", words=("speed rpm rotacao", f"{_OF} pump bomba")),
    Column("stages", words=("stages stage estagios estagio bowls", _OF)),
    Column("curve", "curva model modelo pump bomba frequency frequencia hz", is_input=False),
)
_COLUMNS = (
    replace(FLOW, aliases=f"{FLOW.aliases} capacity"),
    HEAD,
    Column("efficiency", "eff rendimento rend eficiencia pumpefficiency bowlefficiency", "share", "%"),
    Column("npsh", "npshr npshrequired npshrequerido npshreq", "head"),
    *_FAMILY,
)
_SAME = 0.015  # by which two figures for one impeller or speed may differ


def read_curve(
    path: PathLike, options: TableOptions | None = None, may_rise: bool = False
) -> tuple[PumpCurve, list[str]]:
    """Catalogue points: flow and head, and optionally efficiency and required NPSH. Unless it `may_rise`, a rise is levelled."""
    curve, _, notes = choose_curve(path, options, None, may_rise)
    return curve, notes


def choose_curve(
    path: PathLike, options: TableOptions | None, wanted: Mapping[str, float] | None, may_rise: bool = False
) -> tuple[PumpCurve, dict[str, float], list[str]]:
    """The table's curve that is nearest to the `wanted` impeller, speed and stages, which are in SI.

    Also returns those of the three that the table states for that curve, and the assumptions.
    """
    table = read_table(path, _COLUMNS, [("flow", "head")], options)
    flow, head = table.quantity("flow"), table.quantity("head")
    efficiency, npsh = (
        table.quantity(name, True) if table.has(name) else np.full(len(flow), np.nan) for name in ("efficiency", "npsh")
    )
    table.refuse((flow < 0) | (flow > 10), "flow", "{cell} is no pump's flow", "Check it and its unit")
    table.refuse((head < 0) | (head > 2000), "head", "{cell} is no pump's head", "Check it and its unit")
    if table.has("efficiency"):
        wrong = (efficiency < 0) | (efficiency > 1) | ((efficiency > 0) & (efficiency <= 0.01))
        table.refuse(wrong, "efficiency", "{cell} is not a percentage", "Write 75.5 for 75.5 %")
    rows, stated = _chosen_rows(table, flow, wanted)
    if wanted and "stages" in wanted and stated.get("stages", 1) > 1:
        head = head / _stages_in_head(table, stated["stages"], wanted["stages"])
    rows = rows[np.argsort(flow[rows])]
    return _curve(table, flow[rows], head[rows], efficiency[rows], npsh[rows], may_rise), stated, table.assumptions


def _stages_in_head(table: Table, stated: float, wanted: float) -> float:
    """Of a family by stages, each curve is for all of its stages. One curve may be for one stage, whatever the pump has."""
    match = table.matches["stages"][0]
    if len(set(filter(None, table.text("stages", match=match)))) > 1:
        return stated
    doubt = Doubt(
        "{file}: column '{header}' says {stated} stages, but its heads were taken as one stage's, and multiplied by "
        "{wanted}. If they are for all stages, remove `stages` under [pump].",
        file=table.name,
        header=match.header,
        stated=stated,
        wanted=wanted,
    )
    table.note(doubt)
    return 1


def _chosen_rows(table: Table, flow: Array, wanted: Mapping[str, float] | None) -> tuple[Array, dict[str, float]]:
    rows, stated = np.arange(len(table)), {}
    for name in (column.name for column in _FAMILY if table.has(column.name)):
        header = table.matches[name][0].header
        labels = np.array(filled_down(table.text(name, match=table.matches[name][0]), ""))[rows]
        sizes = {label: _size(name, label, header) for label in dict.fromkeys(labels.tolist())}
        known = [size for size in sizes.values() if size]
        if len(known) == len(sizes) and max(known) <= (1 + _SAME) * min(known):
            stated[name] = float(np.median(known))
        elif len(sizes) <= len(rows) / 2 and _overlap([flow[rows][labels == label] for label in sizes]):
            has_key = wanted is not None and len(known) == len(sizes)
            if not (wanted and has_key and name in wanted):
                cause = Message(
                    "column '{header}' shows more than one curve ({names})", header=header, names=tuple(sizes)[:8]
                )
                remedy = Message(
                    "Say which the pump has with `{key}` under [pump]",
                    key=name if name == "stages" else f"curve_{name}",
                )
                raise InputError(cause, remedy if has_key else "Keep only the rows of this pump's curve", table.path)
            # Of a family, the next larger curve is scaled down, as an impeller is trimmed.
            stated[name] = min((size for size in known if size >= (1 - _SAME) * wanted[name]), default=max(known))
            chosen = [label for label, size in sizes.items() if size == stated[name]]
            rows = rows[np.isin(labels, chosen)]
            note = Message(
                "{file}: of its curves, that with {value} under '{header}' was read.",
                file=table.name,
                value=chosen[0],
                header=header,
            )
            table.note(note)
    return rows, stated


def _overlap(groups: list[Array]) -> bool:
    """Whether some groups of points cover the same flows, and so are not just stretches of one curve."""
    ends = sorted((group.min(), group.max()) for group in groups)
    return any(later[0] <= earlier[1] for earlier, later in itertools.pairwise(ends))


def _size(name: str, label: str, header: str) -> float | None:
    """An impeller, a speed or a count of stages in SI, from a cell such as `Ø 300`; None if it gives none."""
    marked = unambiguous(label, "," if "." in label else ".") if name == "speed" else label.replace(",", ".")
    found = re.fullmatch(r"\D*?(\d[\d.,/ -]*)(\D*)", marked)
    if name == "curve" or not (found and (number := parse_lone_number(found[1]))):
        return None
    if name == "impeller":  # no impeller is 30 mm or less, nor any on a pivot's pump over 30 inches
        unit = unit_factor(found[2], "length") or (0.01 if "cm" in header.lower() else None)
        return number * (unit or (1e-3 if number > 30 else INCH))
    return number if name == "stages" else number / 60 if number > 200 else None


def _curve(table: Table, flow: Array, head: Array, efficiency: Array, npsh: Array, may_rise: bool) -> PumpCurve:
    """A curve from its points, which are in order of flow."""
    rises = int((np.diff(head[head.argmax() :]) > 0.05 * head.max()).sum())
    if rises > 1 or (np.diff(flow) == 0).sum() > 1:
        raise InputError("the table holds more than one curve", "Keep only the rows of this pump's curve", table.path)
    if len(flow) < 2 or not np.diff(flow).all() or head[-1] >= head[:-1].max() or head[-1] > head[-2]:
        raise InputError(
            "this is no pump's curve",
            "Give two or more points at different flows, with the head falling at the end",
            table.path,
        )
    if np.isfinite(efficiency).sum() == 1:
        table.note(Message("{file}: the one efficiency given was used at every flow.", file=table.name))
    falling = head if may_rise else np.maximum.accumulate(head[::-1])[::-1]
    if (falling != head).any():
        note = Message("{file}: where the head rises with the flow, the curve was taken as level.", file=table.name)
        table.note(Doubt("{note}", note=note) if rises else note)
    if len(flow) == 3 and flow[0] == 0 and falling[0] > falling[1] > falling[2]:
        # Shut-off, duty and run-out: too few for straight lines, so H = H₀ − B Qᶜ goes through them, as in EPANET.
        power = math.log((head[0] - head[2]) / (head[0] - head[1])) / math.log(flow[2] / flow[1])
        dense = np.linspace(0, flow[2], 61)
        falling = head[0] - (head[0] - head[2]) * (dense / flow[2]) ** power
        efficiency, npsh = (_resampled(dense, flow, values) for values in (efficiency, npsh))
        flow = dense
    return PumpCurve(flow, falling, efficiency, npsh)


def _resampled(new: Array, old: Array, values: Array) -> Array:
    known = np.isfinite(values)
    return np.interp(new, old[known], values[known]) if known.any() else np.full(len(new), np.nan)
