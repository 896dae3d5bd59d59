"""A machine that is corrected field by field, from a click on the map to a saved file."""

from __future__ import annotations

import json
import os
import shutil
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple, Self

from ...analysis.from_outline import locate
from ...errors import PathLike, located, require
from ...hydraulics.arm import without_arm
from ...inputs.assumed import CHART, FLOW, marks_for, still_assumed
from ...inputs.draft.edits import LENGTH, PLACE_NOTES, PRESSURE, RIVALS, Draft, Rows, flattened
from ...inputs.draft.texts import text_of
from ...inputs.inventory import read_inventory
from ...inputs.lone_pivot import known_columns, only_pivot
from ...inputs.machine import machine_settings
from ...inputs.pasted_position import read_position
from ...messages import Message
from ...model.inventory import Inventory
from ...model.machine import Machine, Site
from ...model.outlets import Sprinklers
from ...number_reader import NumberReader
from ...outputs.aliases import column_title
from ...outputs.draft import FIELDS, FORM, chart_cells, shown_text, typed_text
from ...outputs.machine_file import chart_rows, written
from ...outputs.wording import Wording
from ...storage.frames import Source, as_source
from ...storage.ledger import JobFiles
from ...storage.safekeeping import Destination, set_aside_notes
from ...storage.settings import settings_text
from ...storage.vectors import with_sidecars
from ..result import speaking
from . import pasting
from .completing import completed, write_rows


class CheckedDraft(NamedTuple):
    """A `draft` with nothing left to work out, its `machine`, its chart's `rows`, and its `flow`."""

    draft: MachineDraft
    machine: Machine
    rows: Rows
    flow: str


@dataclass(frozen=True)
class MachineDraft(Draft):
    """A machine file's keys, each given or assumed. `FORM` lists the fields for them, in groups.

    >>> draft = MachineDraft.at("21.1404S 44.9094W", "400 m").edited("lateral.towers", "8 x 48 m").checked().draft
    >>> [(draft.text(key), draft.is_assumed(key)) for key in ("lateral.towers", "sprinklers.regulator")]
    [('8 x 48 m', False), ('10 psi', True)]
    """

    FORM = FORM

    @classmethod
    def at(cls, at: Any, length: str | float, name: str = "", wording: Wording = Wording()) -> Self:
        """All assumed but the place, which is as for `quick_map`. A `length` in bare metres was measured on a map."""
        length = typed_text(length, LENGTH, wording) if isinstance(length, str) else length
        with speaking(wording):
            typed = {"--length": length if isinstance(length, str) else f"{length:.1f} m"}
            radius = known_columns(typed, NumberReader()).get("radius")
            with located(None, "--at"):
                position = read_position(at)
        draft = cls._round(position.site, radius, name, wording)
        draft = draft.edited(LENGTH, length) if isinstance(length, str) else draft
        return draft.noted(PLACE_NOTES, map(wording, (*position.notes, *position.warnings)))

    @classmethod
    def in_outline(cls, outline: Inventory | Source, name: str = "", wording: Wording = Wording()) -> Self:
        """The same, for the circle or part circle that fits a layer's one outline."""
        with speaking(wording):
            outline = outline if isinstance(outline, Inventory) else read_inventory(outline)
            with located(outline.source):
                footprint = locate(only_pivot(outline).entries[0], outline.crs)
        draft = cls._round(footprint.site, footprint.radius, name, wording)
        arm = Message(
            "The outline looks like a corner machine's. The length is the last tower's; describe the arm too."
        )
        notes = (*footprint.notes, *footprint.warnings, *([arm] if footprint.square else []))
        return draft.noted(PLACE_NOTES, map(wording, notes))

    @classmethod
    def _round(cls, site: Site | None, radius: float | None, name: str, wording: Wording) -> Self:
        arc = (
            site and site.arc and [written(round(end, 1), "angle", "metric") for end in (site.arc.start, site.arc.end)]
        )
        values = {
            "name": name,
            "site": site and {"x": float(site.x), "y": float(site.y), "crs": site.crs, "arc": arc},
            "lateral": {"length": radius and written(radius, "length", wording.units)},
        }
        given = {key: value for key, value in flattened(values).items() if value or value == 0}
        return cls(given, frozenset({LENGTH, *RIVALS}))

    @classmethod
    def read_file(cls, path: PathLike, wording: Wording = Wording()) -> Self:
        """A machine file with every key as it is written there, right or wrong."""
        with speaking(wording):
            tables = json.loads(json.dumps(machine_settings(path).values, default=str))
        values, folder = flattened(tables), Path(path).absolute().parent
        assumed = set(still_assumed(tables, folder))
        if PRESSURE in values and values[PRESSURE] == values.get("supply.assumed_pressure"):
            del values["supply.assumed_pressure"]
            assumed.add(PRESSURE)
        return cls({"name": Path(path).stem, **values}, frozenset(assumed), folder)

    def edited(self, key: str, text: Any, wording: Wording = Wording()) -> Self:
        """With this text, number or list in a field, which is then given. An empty field is assumed, if it can be."""
        with speaking(wording):
            require(key, str, "key")
            text = (
                typed_text(text, key, wording) if isinstance(text, str) else text_of(key, "" if text is None else text)
            )
            return super().edited(key, text)

    def text(self, key: str, wording: Wording = Wording()) -> str:
        """What a field shows. `edited` takes the same."""
        return self.unread.get(key) or shown_text(self.raw_text(key), key, wording, self.is_assumed(key))

    @staticmethod
    def example(key: str, wording: Wording = Wording()) -> str:
        """What an empty field might hold."""
        return shown_text(wording(FIELDS[key].example), key, wording)

    def checked(self, wording: Wording = Wording()) -> CheckedDraft:
        """Work out what is assumed, and read the whole. `field_of` says where an error belongs."""
        with speaking(wording):
            draft, machine = completed(self, wording)
        rows = draft.rows or chart_cells(chart_rows(draft._own_chart(machine)), wording.units)
        flow = shown_text(written(machine.peak_flow, "flow", wording.units), FLOW, wording, is_guess=True)
        return CheckedDraft(draft, machine, rows, flow)

    def _own_chart(self, machine: Machine) -> Sprinklers:
        """The nozzles that the chart lists: not a corner arm's, if they were assumed or have a chart apart."""
        is_apart = machine.corner and (machine.corner.sized_for is not None or self.has("corner.chart"))
        return (without_arm(machine) if is_apart else machine).sprinklers

    @staticmethod
    def titles(rows: Rows, wording: Wording = Wording()) -> list[str]:
        """What a chart's columns are called."""
        return [column_title(header, wording) for first in rows[:1] for header in first]

    def with_cell(self, rows: Rows, text: str, row: int, column: int, wording: Wording = Wording()) -> Self:
        """With one cell of the chart's `rows` typed anew. The first row under the header is 0."""
        return self.with_rows(pasting.overwritten(rows, [[str(text)]], row, column, wording), whole=False)

    def with_pasted(
        self, rows: Rows, text: str, row: int = 0, column: int = 0, wording: Wording = Wording()
    ) -> tuple[Self, list[str]]:
        """With `text` pasted into the chart's `rows`, and what to tell the user.

        Bare cells go in from this `row` and `column` on; anything else is read as `with_printout` reads a file.
        """
        with speaking(wording):
            require(text, str, "text")
            if rows and pasting.is_block(text):
                draft, lines = pasting.with_block(self, rows, text, row, column, wording)
            else:
                draft, lines = pasting.with_printout_text(self, text, wording)
        return draft, [*map(wording, lines)]

    def with_printout(self, path: PathLike, wording: Wording = Wording()) -> tuple[Self, list[str]]:
        """With a dealer's chart, and all that it states of the machine; and what was read, checked and changed."""
        with speaking(wording):
            draft, lines = pasting.with_printout(self, as_source(path, "printout"), wording)
        return draft, [*map(wording, lines)]

    def save(self, path: PathLike, wording: Wording = Wording()) -> list[str]:
        """Write the machine file, with its tables beside it. Returns a warning if a file in the way was set aside."""
        require(path, str | os.PathLike, "path")
        path, draft = Path(path).absolute(), self.checked(wording).draft
        folder, values, files = path.parent, dict(draft.values), draft.files()
        out = Destination(folder, JobFiles(f"draft {path.name}", (path.name,)), False, files.values(), unstoppable=True)
        with speaking(wording), out.staged() as stage:
            for key, source in files.items():
                if source.resolve().is_relative_to(folder.resolve()):
                    values[key] = source.resolve().relative_to(folder.resolve()).as_posix()
                else:
                    name = key.replace(".", "_") if key.startswith("corner.") else key.partition(".")[2]
                    values[key] = f"{path.stem}_{name}{source.suffix}"
                    for part in with_sidecars(source):
                        shutil.copyfile(part, stage / f"{path.stem}_{name}{part.suffix}")
            if draft.rows:
                values[CHART] = f"{path.stem}_chart.csv"
                write_rows(stage / values[CHART], draft.rows)
            tables = replace(draft, values=values).tables()
            home = stage if (stage / values[CHART]).exists() else folder
            tables["assumed"] = marks_for(sorted(draft.assumed - {PRESSURE}), tables, home) or None
            (stage / path.name).write_text(settings_text(tables), encoding="utf-8")
        return [*map(wording, set_aside_notes(out.set_aside))]

    def stored(self) -> dict[str, Any]:
        """All but the `folder`, for JSON."""
        return {
            "values": {**self.values},
            "assumed": sorted(self.assumed),
            "rows": self.rows,
            "unread": {**self.unread},
        }

    @classmethod
    def restored(cls, stored: dict[str, Any], folder: PathLike) -> Self:
        """The reverse."""
        rows = tuple(map(tuple, stored["rows"]))
        return cls(stored["values"], frozenset(stored["assumed"]), Path(folder), rows, stored["unread"])
