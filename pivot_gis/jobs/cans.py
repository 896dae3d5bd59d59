"""Evaluating a catch-can test, alone or against the model."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from ..analysis.cans_comparison import Comparison, compare
from ..errors import InputError, PathLike
from ..inputs.cans import read_cans
from ..messages import Amount, Message
from ..outputs.record import job_record, text_table
from ..outputs.wording import Wording
from ..progress import SILENT, Progress
from ..storage.records import Field, as_record, write_csv, write_json
from ..storage.staging import staged
from ..storage.tables.columns import TableOptions
from ..water.cans import CanLine, stretches
from ..water.uniformity import heermann_hein, low_quarter, pivot_rating, weighted_mean
from .result import Outcome

_LISTED_STRETCHES = 8


def evaluate_cans(
    path: PathLike,
    out: PathLike | None = None,
    *,
    can_diameter: str | None = None,
    line: str | None = None,
    skip_inner: float = 0.0,
    comparison: Comparison | None = None,
    options: TableOptions | None = None,
    wording: Wording = Wording(),
    progress: Progress = SILENT,
) -> Outcome:
    """Mean, CU, DU and rating of each line and of all. With `out`, write `cans.json`, `cans_profile.csv` and `cans.png`.

    `skip_inner` leaves out the cans within that percentage of the farthest one's distance.
    """
    lines, assumptions = read_cans(path, can_diameter, line, options)
    lines = _outer_part(lines, skip_inner, path)
    pooled = CanLine(
        wording.say("all"), *(np.concatenate([getattr(one, name) for one in lines]) for name in ("distance", "depth"))
    )
    figures = {**_scores(pooled, wording), "lines": [_line_record(one, wording) for one in lines]}
    sentences = _summary([*lines, pooled] if len(lines) > 1 else lines, wording) + _worst_stretches(lines, wording)
    warnings, model = _uneven(lines), compare(comparison, pooled, wording) if comparison else None
    if model:
        figures.update(model.figures)
        sentences += map(wording, model.sentences)
        assumptions += model.turn.assumptions
        warnings += model.warnings
    record = job_record(wording, figures, tuple(assumptions), tuple(warnings))
    if out is not None:
        from ..outputs.figures.evaluations import draw_cans  # matplotlib is slow to import

        profile = (model.turn.radius, model.turn.depth[0]) if model else None
        picture = draw_cans(
            Path(path).stem,
            lines,
            weighted_mean(pooled.depth, pooled.distance),
            profile,
            model.suspects if model else {},
            wording,
        )
        rows = [
            Field("line", [one.name for one in lines for _ in one.depth]),
            Field("distance", pooled.distance, "length"),
            Field("depth", pooled.depth, "depth", 4),
            Field("predicted", model.predicted if model else np.array(np.nan), "depth", 4),
        ]
        with staged(out, inputs=[path]) as folder:
            write_csv(folder / "cans_profile.csv", rows, wording.units)
            write_json(folder / "cans.json", record)
            (folder / "cans.png").write_bytes(picture)
            progress(1)
    return Outcome(tuple(sentences), record)


def _outer_part(lines: list[CanLine], percent: float, path: PathLike) -> list[CanLine]:
    if not 0 <= percent <= 80:
        raise InputError(
            Message("{value} is out of range", value=percent),
            "Give 0 to 80 percent of the radius",
            place="--skip-inner",
        )
    start = percent / 100 * max(line.distance[-1] for line in lines)
    kept = [
        CanLine(line.name, line.distance[line.distance >= start], line.depth[line.distance >= start]) for line in lines
    ]
    for line in kept:
        if len(line.depth) < 2 or not (line.depth * line.distance).any():
            raise InputError(
                "it has fewer than two cans, or no water",
                Message("Check the columns and {--skip-inner}"),
                path,
                Message("line '{name}'", name=line.name),
            )
    return kept


def _scores(line: CanLine, wording: Wording) -> dict[str, Any]:
    cu = heermann_hein(line.depth, line.distance)
    fields = [
        Field("cans", len(line.depth)),
        Field("mean", weighted_mean(line.depth, line.distance), "depth", 4),
        Field("cu", cu, "share"),
        Field("du", low_quarter(line.depth, line.distance), "share"),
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
        "line": line.name,
        **_scores(line, wording),
        "stretches": [as_record(fields, wording.units) for fields in off],
    }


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
                line.name,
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
            line.name,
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


def _uneven(lines: list[CanLine]) -> list[str]:
    warnings: list[str] = []
    for line in lines:
        gaps = np.diff(line.distance)
        thirds = [float(np.median(part)) for part in np.array_split(gaps, 3)] if len(gaps) >= 6 else [1.0]
        if max(thirds) > 1.3 * min(thirds) or not np.median(gaps):
            warnings.append(
                Message("The cans of line {name} are not evenly spaced, as CU takes them to be.", name=line.name)
            )
    return warnings
