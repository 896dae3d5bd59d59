"""Writing a crew's sheet, phone files and readings form."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from shapely.geometry import Point

from ..analysis.crew.content import Check, Findings, ZoneFinding
from ..analysis.crew.findings import examine
from ..errors import PathLike
from ..inputs.readings import refuse_filled_form
from ..maps.zones import zone_outline
from ..messages import Amount
from ..model.machine import Machine
from ..outputs.crew.field_map import overlay_png
from ..outputs.crew.phone_files import Place, write_gpx, write_kmz
from ..outputs.crew.sheet import sheets_pdf, spans_text
from ..outputs.record import job_record
from ..outputs.verdict import verdict
from ..outputs.wording import Wording
from ..progress import SILENT, Progress
from ..storage.geopackage import new_geopackage
from ..storage.records import Field, as_record, write_csv, write_json
from ..storage.staging import staged
from ..terrain.frame import WGS84, LocalFrame
from ..terrain.surface import Terrain
from .result import Outcome


def crew_sheet(
    machine: Machine,
    terrain: Terrain,
    out: PathLike,
    *,
    step: float = 1.0,
    dem_error: float | None = None,
    paper: str | None = None,
    wording: Wording = Wording(),
    progress: Progress = SILENT,
) -> Outcome:
    """Write `crew.pdf`, `crew.kmz`, `checks.gpx`, `checks.csv`, `checks.gpkg` and `crew.json`.

    `paper` is "a4" or "letter", and by default goes with the units.
    """
    findings = examine(machine, terrain, step, dem_error, progress.part(0, 0.3))
    pdf = sheets_pdf([findings], paper, wording, progress)
    progress(0.8)
    turn, frame, checks = findings.turn, LocalFrame.at(machine.site), findings.checks
    points = [Point(*frame.to_lonlat(np.array(check.azimuth), np.array(check.distance))) for check in checks]
    waypoints = [_waypoint(machine, check, point, wording) for check, point in zip(checks, points, strict=True)]
    zones = [_zone_place(findings, finding, frame, wording) for finding in findings.zones]
    radius = float(turn.reach.max()) * 1.002
    longitude, latitude = frame.to_lonlat(np.array([0, 180, 90, 270]), np.array(radius))
    overlay = (wording.say("Pressure deficit"), overlay_png(turn, radius, wording), [*latitude[:2], *longitude[2:]])
    record = job_record(wording, _figures(findings, wording), findings.assumptions, turn.warnings)
    with staged(out, inputs=(*turn.terrain, *machine.files)) as folder:
        (folder / "crew.pdf").write_bytes(pdf)
        write_kmz(
            folder / "crew.kmz",
            machine.name,
            {wording.say("Checks"): waypoints, wording.say("Deficit zones"): zones},
            overlay,
        )
        write_gpx(folder / "checks.gpx", machine.name, waypoints)
        _write_form(folder / "checks.csv", Path(out) / "checks.csv", checks, wording)
        with new_geopackage(folder / "checks.gpkg", WGS84) as package:
            package.add_fields("checks", "POINT", points, _check_fields(checks, wording), wording.units)
        write_json(folder / "crew.json", record)
        progress(1)
    lines = [wording(verdict(turn, findings.performance)), wording(findings.certainty)]
    return Outcome((*lines, *(f"{check.number}. {check.sentence(wording)}" for check in checks)), record)


def _waypoint(machine: Machine, check: Check, point: Any, wording: Wording) -> Place:
    name = f"{check.number} {machine.name} {wording(Amount(check.azimuth, 'angle'))}"
    return Place(name, "; ".join(filter(None, (check.sentence(wording), check.range(wording)))), point)


def _zone_place(findings: Findings, finding: ZoneFinding, frame: LocalFrame, wording: Wording) -> Place:
    description = wording.say(
        "{area}, spans {spans}, worst by {deficit}",
        area=Amount(finding.zone.area, "area"),
        spans=spans_text(findings.turn.machine, finding, wording),
        deficit=Amount(finding.zone.max_deficit, "head"),
    )
    outline = zone_outline(findings.turn, finding.zone, frame.placement(WGS84))
    return Place(f"{finding.letter}: {wording(finding.status)}", description, outline)


def _check_fields(checks: Sequence[Check], wording: Wording) -> list[Field]:
    number, azimuth, distance, expected, error = np.array(
        [(c.number, c.azimuth, c.distance, c.expected, c.error) for c in checks]
    ).T
    return [
        Field("check", number.astype(int)),
        Field("azimuth", azimuth, "angle", 2),
        Field("distance", distance, "length", 2),
        Field("place", [wording(check.place) for check in checks]),
        Field("expected", expected, "head", 2),
        Field("low", expected - error, "head", 2),
        Field("high", expected + error, "head", 2),
    ]


def _write_form(path: Path, earlier: Path, checks: Sequence[Check], wording: Wording) -> None:
    """The form to fill in. One that a crew has already filled in is never replaced."""
    refuse_filled_form(earlier)
    blank = np.full(len(checks), np.nan)
    fields = [*_check_fields(checks, wording), Field("pressure", blank, "head"), Field("flow", blank, "flow")]
    write_csv(path, fields, wording.units, decimal_comma=wording.language == "pt")


def _figures(findings: Findings, wording: Wording) -> dict[str, Any]:
    def record(*fields: Field) -> dict[str, Any]:
        return as_record(fields, wording.units)

    zones = [
        record(
            Field("zone", finding.letter),
            Field("from", finding.zone.start, "angle"),
            Field("to", finding.zone.end, "angle"),
            Field("area", finding.zone.area, "area"),
            Field("sure_area", finding.sure_area, "area"),
            Field("max_deficit", finding.zone.max_deficit, "head"),
            Field("depth_lost", finding.water_lost, "share", 1),
            Field("duration", finding.duration, "time"),
            Field("rise", finding.rise, "head"),
            Field("friction", finding.friction, "head"),
        )
        for finding in findings.zones
    ]
    remedies = [
        record(
            Field("action", wording(remedy.action)),
            Field("deficit_area", remedy.result.deficit_share if remedy.result else np.nan, "share", 2),
            Field("max_deficit", remedy.result.max_deficit if remedy.result else np.nan, "head"),
        )
        for remedy in findings.remedies
    ]
    return {
        **record(
            Field("name", findings.turn.machine.name),
            Field("dem_error", findings.error.max(), "length"),
            Field("short_area", findings.sure_share, "share", 2),
            Field("possibly_short_area", findings.doubtful_share, "share", 2),
            Field("min_margin", -findings.performance.worst.shortfall, "head"),
        ),
        "zones": zones,
        "remedies": remedies,
    }
