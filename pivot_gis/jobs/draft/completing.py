"""Working out what a draft leaves to be assumed, and reading it as a machine."""

from __future__ import annotations

import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from ...errors import InputError
from ...hydraulics.arm import without_arm
from ...hydraulics.design import (
    checked_need,
    choose_lateral,
    design_machine,
    needed_on_level_ground,
    rounded_up,
    towers_to_hinge,
)
from ...inputs.assumed import CHART, FLOW
from ...inputs.draft.edits import BORE, PRESSURE, TOWERS, Draft, Rows
from ...inputs.lateral import LATERAL_KEYS, parse_lateral
from ...inputs.machine import MACHINE_KEYS, parse_machine
from ...inputs.specification import SPECIFICATION_KEYS, parse_specification
from ...inputs.sprinklers import REGULATOR_KEYS
from ...messages import Message, as_option
from ...model.end_gun import END_GUN_SHARE
from ...model.machine import Machine
from ...model.specification import Demand, Specification
from ...outputs.aliases import column_title
from ...outputs.draft import chart_cells, with_guesses
from ...outputs.machine_file import chart_rows, written, written_rating
from ...outputs.wording import Wording
from ...storage.records import Field, write_csv
from ...storage.settings import settings_from

Edited = TypeVar("Edited", bound=Draft)


def completed(draft: Edited, wording: Wording) -> tuple[Edited, Machine]:
    """The draft with a value for each key that is assumed, and its machine."""
    for key, text in draft.unread.items():
        try:
            draft.read(key, text)
        except InputError as error:
            error.place = as_option(f"--{key.replace('.', '/')}")
            raise
    units = wording.units
    draft = _filled(draft, _usual(units))
    if not all(map(draft.has, draft.assumed & {TOWERS, BORE, CHART})):
        draft = _designed(draft, wording)
    if PRESSURE in draft.assumed and not draft.has(PRESSURE):
        level = checked_need(needed_on_level_ground(_parsed(draft, wording, **{PRESSURE: "10 m"})))
        draft = _filled(draft, {PRESSURE: written(rounded_up(level), "head", units)})
    if not draft.values.get("assumed"):  # until it is edited, a file's own sentence on its guesses holds
        others = {key: value for key, value in draft.values.items() if key != "assumptions"}
        notes = with_guesses(draft, wording)
        draft = replace(draft, values={**others, **({"assumptions": notes} if notes else {})})
    machine = _parsed(draft, wording)
    if CHART in draft.assumed and not draft.has(FLOW):
        draft = replace(draft, values={**draft.values, FLOW: written(without_arm(machine).rated_flow, "flow", units)})
    return draft, machine


def write_rows(path: Path, rows: Rows) -> None:
    """A draft's chart as a file."""
    write_csv(path, [Field(header, cells) for header, *cells in zip(*rows, strict=True)], "metric")


def _filled(draft: Edited, guesses: dict[str, Any]) -> Edited:
    lacking = {key: value for key, value in guesses.items() if key in draft.assumed and not draft.has(key)}
    return replace(draft, values={**draft.values, **lacking})


def _usual(units: str) -> dict[str, Any]:
    """The defaults of a design."""
    return {
        "lateral.hazen_williams_c": getattr(Specification.friction, "c", None),
        "lateral.outlet_height": written(Specification.outlet_height, "length", units),
        "sprinklers.catalog": Specification.catalog,
        "sprinklers.regulator": written_rating(Specification.rated_head, units),
        "sprinklers.wetted_radius": written(float(Specification.wetted_radius), "length", units),
        "drive.speed": written(Specification.drive.speed, "speed", units),
    }


def _designed(draft: Edited, wording: Wording) -> Edited:
    """Spans, pipes and nozzles, as `quick` and `batch` would choose them round what is given."""
    tables, units, flow = draft.tables(), wording.units, draft.values.get(FLOW)
    nozzles = {key: value for key, value in tables.get("sprinklers", {}).items() if key in ("catalog", *REGULATOR_KEYS)}
    has_gun = "end_gun" in tables and "corner" not in tables  # an arm's gun takes no part of the spans' flow
    values = {
        **{name: tables.get(name, {}) for name in ("site", "lateral")},
        "sprinklers": {"catalog": Specification.catalog, **nozzles},
        "end_gun": {"counted_percent": 100 * END_GUN_SHARE, **tables["end_gun"]} if has_gun else None,
        "design": {"flow": flow} if flow else {"daily_depth": f"{Demand.depth} m"},
    }
    if not {"regulator", "rated_pressure"} & set(nozzles):  # a chart may rate every outlet itself
        values["sprinklers"]["regulator"] = written_rating(Specification.rated_head, units)
    if draft.has(TOWERS):  # a machine's reader knows which key to blame
        given = {"lateral": _filled(draft, {BORE: "600 mm"}).tables()["lateral"]}
        parse_lateral(settings_from(given, "", MACHINE_KEYS).section("lateral", LATERAL_KEYS))
    specification = parse_specification(settings_from(values, draft.folder / "_", SPECIFICATION_KEYS))[0]
    if "corner" in tables and not specification.towers:  # the arm is hinged where the length ends
        specification = replace(specification, towers=towers_to_hinge(specification))
    if draft.has(CHART):
        own = _parsed(
            draft.without("corner."),
            wording,
            **{TOWERS: [f"{specification.length} m"], BORE: "600 mm", PRESSURE: "10 m"},
        )
        gun_flow = own.end_gun.flow if own.end_gun else 0
        lateral = choose_lateral(specification, own.sprinklers.distance, own.sprinklers.flow, gun_flow)
    else:
        design = design_machine(specification)
        lateral, rows = design.machine.lateral, chart_cells(chart_rows(design.machine.sprinklers), units)
        needs = {FLOW: written(design.flow, "flow", units)}
        if "corner" not in tables:
            needs[PRESSURE] = written(design.level_head, "head", units)
        draft = replace(_filled(draft, needs), rows=rows)
    bores = [written(bore, "diameter", units) for bore in lateral.diameters]
    guesses = {
        TOWERS: [written(tower, "length", units) for tower in lateral.towers],
        BORE: bores if len(set(bores)) > 1 else bores[0],
    }
    return _filled(draft, guesses)


def _parsed(draft: Draft, wording: Wording, **stand_ins: Any) -> Machine:
    """Through the one reader, to which a chart that was typed is a file like any other."""
    tables = _filled(draft, stand_ins).tables()
    with tempfile.TemporaryDirectory() as folder:
        chart = Path(folder, "chart.csv")
        if draft.rows:
            write_rows(chart, draft.rows)
            tables.setdefault("sprinklers", {})["chart"] = str(chart)
        try:
            machine = parse_machine(settings_from(tables, draft.folder / "machine.toml", MACHINE_KEYS))
        except InputError as error:
            if error.file and Path(error.file) == chart:
                error.file, error.place = None, _cell(getattr(error.place, "values", {}), wording)
            raise
    files = tuple(file for file in machine.files if Path(file) != chart)
    return replace(machine, files=files, assumed=tuple(sorted(draft.assumed)))


def _cell(place: dict[str, Any], wording: Wording) -> Message:
    if not {"number", "header"} <= set(place):
        return Message("{--sprinklers/chart}")
    title = column_title(place["header"], wording)
    return Message("{--sprinklers/chart}, row {row}, {column}", row=int(place["number"]) - 1, column=title)
