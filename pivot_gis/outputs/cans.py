"""A catch-can test's scores, and how it compares with the model."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from ..analysis.cans import Catch, Prediction
from ..messages import Amount, Message
from ..model.turn import Turn
from ..progress import Progress
from ..storage.ledger import JobFiles
from ..storage.records import Field, as_record, write_csv, write_json
from ..storage.safekeeping import Destination
from ..water.cans import CanLine, Fault, pooled, stretches
from ..water.uniformity import heermann_hein, low_quarter, pivot_rating
from .figures import credited, png
from .record import job_record, text_table
from .wording import Wording

FILES = JobFiles("cans", ("cans.json", "cans.png", "cans_profile.csv"))

_LISTED_STRETCHES = 8


def sentences(catch: Catch, wording: Wording) -> list[str]:
    """A table of scores, one of the worst stretches, and the outlets to inspect."""
    lines = [
        line
        for own in catch.sheets.values()
        for line in ([*own, pooled(own, wording.say("all"))] if len(own) > 1 else own)
    ]
    compared = against_model(catch.prediction) if catch.prediction else []
    return [*_summary(lines, wording), *_worst_stretches(catch.lines, wording), *compared]


def _name(line: CanLine) -> str:
    return f"{line.sheet}: {line.name}" if line.sheet else line.name


def _summary(lines: list[CanLine], wording: Wording) -> list[str]:
    header = [
        wording.say("Line"),
        wording.say("Cans"),
        f"{wording.say('Mean')} ({wording.unit('depth')})",
        wording.say("CU (%)"),
        wording.say("DU (%)"),
        wording.say("Rating"),
    ]
    rows = []
    for line in lines:
        cans, mean, cu, du, rating = _scores(line, wording).values()
        rows.append(
            [
                _name(line),
                str(cans),
                *(wording.decimals(text) for text in (f"{mean:.3f}", f"{cu:.2f}", f"{du:.2f}")),
                rating,
            ]
        )
    return [text_table(header, rows)]


def _worst_stretches(lines: list[CanLine], wording: Wording) -> list[str]:
    """Those that misplace the most water."""
    found = sorted(
        ((line, one) for line in lines for one in stretches(line)),
        key=lambda pair: -abs(pair[1].deviation) * pair[1].cans * pair[1].end,
    )
    if not found:
        return [wording.say("No can is more than 10 % off the mean.")]
    rows = [
        [
            _name(line),
            *(wording(Amount(end, "length")) for end in (one.start, one.end)),
            str(one.cans),
            f"{one.deviation * 100:+.0f} %",
        ]
        for line, one in found[:_LISTED_STRETCHES]
    ]
    header = [
        wording.say("Line"),
        wording.say("From"),
        wording.say("To"),
        wording.say("Cans"),
        wording.say("Off the mean"),
    ]
    heading = wording.say(
        "Stretches more than 10 % off the mean: {count}. The {listed} that matter most:",
        count=len(found),
        listed=len(rows),
    )
    return [heading, text_table(header, rows)]


def against_model(prediction: Prediction) -> list[Message]:
    """How much the cans caught, and which outlets to inspect."""
    turn, scale, faults = prediction.turn, prediction.scale, prediction.faults
    lines = [Message("The cans hold {share} of the predicted gross depth.", share=Amount(scale, "share"))]
    for fault in faults:
        distance, numbers = turn.distance[fault.outlet], turn.machine.sprinklers.outlet.tolist()
        outlet = (
            Message("{first} or {second}", first=numbers[fault.outlet], second=numbers[fault.rival])
            if fault.rival is not None
            else numbers[fault.outlet]
        )
        lines.append(
            Message(
                "Inspect outlet {outlet}, at {distance}: it seems to give {share} of its flow.",
                outlet=outlet,
                distance=Amount(float(distance), "length"),
                share=Amount(1 + fault.change, "share"),
            )
        )
    return lines if faults else [*lines, Message("No outlet is named.")]


def record(catch: Catch, wording: Wording) -> dict[str, Any]:
    """`cans.json`."""
    figures = {**_scores(catch.pooled, wording), "lines": [_line_record(one, wording) for one in catch.lines]}
    if len(catch.sheets) > 1:  # each is a test of its own, and no score of them all would mean anything
        figures.update({key: None for key in figures if key not in ("cans", "lines")})
        figures["sheets"] = [{"sheet": name, **_scores(pooled(own), wording)} for name, own in catch.sheets.items()]
    compared = model_figures(catch.prediction, wording) if catch.prediction else {}
    return job_record(wording, {**figures, **compared}, catch.assumptions, catch.warnings)


def _scores(line: CanLine, wording: Wording) -> dict[str, Any]:
    cu = heermann_hein(line.depth, line.weight)
    fields = [
        Field("cans", len(line.depth)),
        Field("mean", line.mean, "depth", 4),
        Field("cu", cu, "share"),
        Field("du", low_quarter(line.depth, line.weight), "share"),
        Field("rating", wording(pivot_rating(cu))),
    ]
    return as_record(fields, wording.units)


def _line_record(line: CanLine, wording: Wording) -> dict[str, Any]:
    off = [
        [
            Field("from", one.start, "length"),
            Field("to", one.end, "length"),
            Field("cans", one.cans),
            Field("deviation", one.deviation, "share", 1),
        ]
        for one in stretches(line)
    ]
    return {
        **({"sheet": line.sheet} if line.sheet else {}),
        "line": line.name,
        **_scores(line, wording),
        "stretches": [as_record(fields, wording.units) for fields in off],
    }


def model_figures(prediction: Prediction, wording: Wording) -> dict[str, Any]:
    """The record's part on the model."""
    faults = [_fault_record(prediction.turn, fault, wording) for fault in prediction.faults]
    return {**as_record([Field("caught", prediction.scale, "share", 1)], wording.units), "inspect": faults}


def _fault_record(turn: Turn, fault: Fault, wording: Wording) -> dict[str, Any]:
    distance, numbers = turn.distance[fault.outlet], turn.machine.sprinklers.outlet.tolist()
    fields = [
        Field("outlet", numbers[fault.outlet]),
        Field("distance", distance, "length"),
        Field("span", int(turn.machine.lateral.span_at(distance))),
        Field("nozzle", turn.machine.sprinklers.labels[fault.outlet]),
        Field("flow_change", fault.change, "share", 0),
        Field("or_outlet", None if fault.rival is None else numbers[fault.rival]),
    ]
    return as_record(fields, wording.units)


def can_rows(catch: Catch) -> list[Field]:
    """`cans_profile.csv`."""
    return [
        Field("line", [one.name for one in catch.lines for _ in one.depth]),
        Field("distance", catch.pooled.distance, "length"),
        Field("depth", catch.pooled.depth, "depth", 4),
        Field("predicted", catch.prediction.depth if catch.prediction else np.array(np.nan), "depth", 4),
        Field("ring", 2 * np.pi * catch.pooled.weight, "area", 5),
        Field("sheet", [one.sheet for one in catch.lines for _ in one.depth]),
    ]


def figure(catch: Catch, wording: Wording) -> Any:
    """`cans.png`."""
    from .figures.evaluations import plot_cans, plot_sheets

    if len(catch.sheets) > 1:
        return plot_sheets(Path(catch.source).stem, catch.sheets, wording)
    model, mean = catch.prediction, catch.pooled.mean
    profile, suspects = ((model.turn.radius, model.turn.depth[0]), model.suspects) if model else (None, {})
    picture = plot_cans(Path(catch.source).stem, catch.lines, mean, profile, suspects, wording)
    return credited(picture, catch.assumptions, wording)


def write(catch: Catch, out: Destination, wording: Wording, progress: Progress) -> None:
    """The table, the record and the figure."""
    picture = png(figure(catch, wording))
    with out.staged() as folder:
        write_csv(folder / "cans_profile.csv", can_rows(catch), wording.units)
        write_json(folder / "cans.json", record(catch, wording))
        (folder / "cans.png").write_bytes(picture)
        progress(1)
