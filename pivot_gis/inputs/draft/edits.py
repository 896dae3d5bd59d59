"""A machine file's keys as they were typed, and what an edit does to the others."""

from __future__ import annotations

import contextlib
import itertools
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from ...errors import InputError
from ...storage.settings import TABLE_KEYS, quantity_text
from ..assumed import CHART, FLOW, REST
from ..form import lateral_from_spans, read_length
from ..pasted_position import read_position
from .texts import listed, names_file, text_of, value_of

LENGTH, TOWERS, BORE, PRESSURE = "lateral.length", "lateral.towers", "lateral.diameter", "supply.pressure"
OVERHANG, PLACE = "lateral.overhang", "site.place"  # fields that are no keys
PLACE_NOTES, CHART_NOTES = "site.notes", "chart.notes"
_REGULATOR = tuple(f"sprinklers.regulator{ending}" for ending in ("", "_margin", "_loss", "_flow_range"))
# Each key that is assumed when it is empty, unless one of its rivals has a value. Giving it removes them.
RIVALS: dict[str, tuple[str, ...]] = {
    TOWERS: (),
    BORE: ("lateral.pipes",),
    "lateral.hazen_williams_c": ("lateral.roughness",),
    "lateral.outlet_height": (),
    CHART: (),
    FLOW: (),
    "sprinklers.catalog": (),
    "sprinklers.regulator": ("sprinklers.rated_pressure",),
    "sprinklers.wetted_radius": (),
    "drive.speed": (),
    PRESSURE: ("supply.pressure_by_azimuth", "pump."),
}
_REMOVES = {
    **RIVALS,
    **{rival: (key,) for key, rivals in RIVALS.items() for rival in rivals},
    "sprinklers.rated_pressure": _REGULATOR,
    "supply.pressure_by_azimuth": (PRESSURE, "pump."),
    "pump.": ("supply.",),
    **dict.fromkeys(("site.x", "site.arc", LENGTH), (PLACE_NOTES,)),
    "weather.wind": ("weather.loss_percent",),
    "weather.loss_percent": ("weather.",),
    "pump.specific_capacity": ("pump.step_test", "supply."),
    "pump.step_test": ("pump.specific_capacity", "supply."),
    "end_gun.table": ("end_gun.flow",),
    CHART: ("chart.", *(f"sprinklers.{name}" for name in TABLE_KEYS)),
}
_LONGEST_OVERHANG = 40.0  # m
Rows = tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class Draft:
    """`values` has a machine file's, under keys like "lateral.length"; the names of its tables are relative to `folder`.

    A chart that was typed or pasted is in `rows`, header first. An `assumed` key with no value is yet to be worked out.
    `unread` holds text that could not be made a value. Every edit gives a new draft.
    """

    values: Mapping[str, Any]
    assumed: frozenset[str] = frozenset()
    folder: Path = Path()
    rows: Rows = ()
    unread: Mapping[str, str] = field(default_factory=dict)

    @property
    def name(self) -> str:
        """The pivot's."""
        return str(self.values.get("name", ""))

    def has(self, start: str) -> bool:
        """Whether this key has a value, or any key of a table such as "pump."."""
        return any(_is_under(key, start) for key in (*self.values, *self.unread, *([CHART] if self.rows else [])))

    def is_assumed(self, key: str) -> bool:
        """Whether nobody gave the value in this field."""
        if key == OVERHANG:
            return OVERHANG not in self.values and not self.assumed.isdisjoint((LENGTH, TOWERS))
        return key in self.assumed or (key == CHART and REST in self.assumed)

    def files(self) -> dict[str, Path]:
        """The tables that it names, by their keys."""
        named = {key: value.strip().replace("\\", "/") for key, value in self.values.items() if names_file(key, value)}
        return {key: self.folder / name for key, name in named.items()}

    def tables(self) -> dict[str, Any]:
        """The values as a machine file nests them."""
        nested: dict[str, Any] = {}
        for key, value in self.values.items():
            table, is_nested, name = key.partition(".")
            if key not in (OVERHANG, FLOW, PLACE_NOTES, CHART_NOTES):
                (nested.setdefault(table, {}) if is_nested else nested)[name or table] = value
        if notes := [*self.values.get(PLACE_NOTES, ()), *self.values.get(CHART_NOTES, ())]:
            nested["assumptions"] = [*nested.get("assumptions", ()), *notes]
        if PRESSURE in self.assumed and PRESSURE in self.values:
            nested["supply"]["assumed_pressure"] = self.values[PRESSURE]
        return nested

    def raw_text(self, key: str) -> str:
        """What a field holds. That of the towers holds the spans' own lengths."""
        if key in self.unread:
            return self.unread[key]
        if key == PLACE:
            return "{} {} {}".format(*(text_of("", self.values.get(f"site.{name}", "")) for name in ("x", "y", "crs")))
        if key in (TOWERS, OVERHANG) and self.has(TOWERS):
            with contextlib.suppress(InputError, TypeError, IndexError, KeyError):
                towers = self._towers()
                spans = [end - start for start, end in itertools.pairwise([0, *towers])]
                if key == OVERHANG:
                    spans = [self._metres(LENGTH) - towers[-1]]
                elif TOWERS in self.assumed:  # they are equal but for rounding
                    spans = [towers[-1] / len(towers)] * len(towers)
                return listed([self._length_text(span, 2) for span in spans])
        return text_of(key, self.values.get(key, ""))

    def edited(self, key: str, text: str) -> Self:
        """With this text in a field, which is then given. An empty field is assumed, if it can be."""
        text, draft = text.strip(), replace(self, unread={k: v for k, v in self.unread.items() if k != key})
        try:
            return draft.read(key, text) if text else draft.without(key)
        except InputError:
            return replace(draft, unread={**draft.unread, key: text})

    def read(self, key: str, text: str) -> Self:
        """The same, but text that cannot be a value raises its error."""
        if key == PLACE:
            site = read_position(text).site
            return self.given({"site.x": site.x, "site.y": site.y, "site.crs": site.crs})
        if key not in (TOWERS, OVERHANG):
            return self.given({key: value_of(key, text)})
        overhang = text if key == OVERHANG else str(self.values.get(OVERHANG, ""))
        lateral = lateral_from_spans(text if key == TOWERS else self.raw_text(TOWERS), overhang)
        *towers, length = (read_length(one) for one in (*lateral["towers"], lateral["length"]))
        if key == OVERHANG:
            length += self._towers()[-1] - towers[-1]
            return self.given({LENGTH: self._length_text(length), OVERHANG: text})
        changes: dict[str, Any] = {TOWERS: [self._length_text(tower, like=text) for tower in towers]}
        spare = -1.0
        with contextlib.suppress(InputError, KeyError):
            spare = self._metres(LENGTH) - length
        if overhang or spare < 0 or (LENGTH in self.assumed and spare > _LONGEST_OVERHANG):
            changes.update({LENGTH: self._length_text(length, like=text), **({OVERHANG: overhang} if overhang else {})})
        return self.given(changes)

    def given(self, values: Mapping[str, Any]) -> Self:
        """With these values, and without what they rule out."""
        draft = self
        for key in values:
            draft = draft._dropped(*_REMOVES.get(key, _REMOVES.get(key.partition(".")[0] + ".", ())))
        draft = draft._dropped(*([OVERHANG] if LENGTH in values else []), *([CHART] if CHART in values else []))
        unread = {key: text for key, text in draft.unread.items() if key not in values}
        draft = replace(draft, values={**draft.values, **values}, assumed=draft.assumed - {*values}, unread=unread)
        return draft._outdated(*values)

    def with_rows(self, rows: Rows, whole: bool) -> Self:
        """With this chart. An assumed one that is corrected, and not replaced `whole`, stays assumed for the rest."""
        rest = {REST, *self.assumed & {FLOW}} if not whole and self.is_assumed(CHART) else set()
        draft = self._dropped(CHART, *_REMOVES[CHART]).noted(
            CHART_NOTES, () if whole else self.values.get(CHART_NOTES, ())
        )
        return replace(draft, rows=rows, assumed=draft.assumed | rest)._outdated(CHART)

    def noted(self, key: str, notes: Iterable[str]) -> Self:
        """With assumptions that hold for as long as its place, or its chart, stays."""
        return replace(self, values={**self.values, key: kept}) if (kept := [*notes]) else self

    def without(self, start: str) -> Self:
        """Without a key, or a table such as "end_gun."; what no machine can lack is then assumed."""
        if start in (OVERHANG, PLACE):
            return self.read(OVERHANG, "0 m") if start == OVERHANG else self
        draft = self._dropped(start, *(_REMOVES[CHART] if start == CHART else ()))
        lacking = {
            key
            for key, rivals in RIVALS.items()
            if any(start.partition(".")[0] + "." == one or start == one for one in (key, *rivals))
            and not any(map(draft.has, (key, *rivals)))
        }
        if start in (CHART, FLOW):  # what a chart is designed from
            needed = (CHART, FLOW, "sprinklers.catalog", "sprinklers.regulator")
            lacking |= {key for key in needed if not any(map(draft.has, (key, *RIVALS[key])))}
        return replace(draft, assumed=draft.assumed | lacking)._outdated(start)

    def _dropped(self, *starts: str) -> Self:
        def stays(key: str) -> bool:
            return not any(_is_under(key, start) for start in starts)

        values, unread = ({key: one[key] for key in filter(stays, one)} for one in (self.values, self.unread))
        rows, assumed = self.rows if stays(CHART) else (), frozenset(filter(stays, self.assumed))
        return replace(self, values=values, assumed=assumed, rows=rows, unread=unread)

    def _outdated(self, *keys: str) -> Self:
        """What was assumed to suit these keys is to be worked out again."""
        stale = set[str]()
        for key in keys:
            if key.startswith(("lateral.", "sprinklers.", "chart.", "end_gun.", "corner.", "site.arc")):
                stale |= {BORE, CHART, PRESSURE}
            if key.startswith("corner."):
                stale |= {TOWERS}
            if key.startswith((LENGTH, "end_gun.", "site.arc")):
                stale |= {FLOW, *([TOWERS] if key == LENGTH and OVERHANG not in keys else [])}
        draft = self._dropped(*stale & self.assumed)
        marks: dict[str, Any] = {"assumed": []} if "assumed" in self.values else {}  # those that its file had
        return replace(draft, values={**draft.values, **marks}, assumed=self.assumed)

    def field_of(self, error: InputError) -> tuple[str | None, int | None]:
        """The field that an error is about, and for `rows` the row."""
        if error.file:
            return next((key for key, path in self.files().items() if path == Path(error.file)), None), None
        found = re.match(r"\{--(\w*)/(\w*)", getattr(error.place, "template", str(error.place)))
        key = f"{found[1]}.{found[2]}".lstrip(".").replace("design.", "chart.") if found else None
        return (PLACE if key in ("site.x", "site.y", "site.crs") else key), getattr(error.place, "values", {}).get(
            "row"
        )

    def _metres(self, key: str) -> float:
        return read_length(self.values[key])

    def _towers(self) -> list[float]:
        towers = self.values[TOWERS]
        return [read_length(tower) for tower in (towers if isinstance(towers, list) else [towers])]

    def _length_text(self, metres: float, decimals: int = 4, like: str = "") -> str:
        """In the unit of the towers."""
        unit = "ft" if re.search(r"ft|feet|'", like or text_of(TOWERS, self.values.get(TOWERS))) else "m"
        return f"{round(float(quantity_text(metres, unit, 'length').split()[0]), decimals):.10g} {unit}"


def flattened(tables: Mapping[str, Any]) -> dict[str, Any]:
    """A machine file's values under a draft's keys."""
    flat: dict[str, Any] = {}
    for name, table in tables.items():
        flat.update({f"{name}.{k}": v for k, v in table.items()} if isinstance(table, Mapping) else {name: table})
    return flat


def _is_under(key: str, start: str) -> bool:
    return key == start or (start.endswith(".") and key.startswith(start))
