"""The printed sheet, phone files and readings form for a field crew."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from shapely.geometry import Point

from ...analysis.crew.content import Check, Findings, ZoneFinding
from ...maps.zones import zone_outline
from ...messages import Amount
from ...model.machine import Machine
from ...model.turn import Turn
from ...progress import Progress
from ...storage.ledger import JobFiles
from ...storage.records import Field, as_record, as_records, write_csv, write_json
from ...storage.safekeeping import Destination
from ...terrain.frame import WGS84, LocalFrame
from ..frames import Shapes, write_shapes
from ..record import job_record, source_lines, what_if_record
from ..styles import Styles
from ..verdict import verdict
from ..wording import Wording
from .phone_files import Place, write_gpx, write_kmz
from .phrases import certainty, check_detail, check_range, check_sentence, spans_text, zone_status

FILES = JobFiles("crew", ("crew.json", "crew.pdf", "crew.kmz", "checks.gpx", "checks.csv", "checks.gpkg"))


class Sheet(NamedTuple):
    """The `findings`, and the `paper` that they are printed on."""

    findings: Findings
    paper: str | None


def sentences(sheet: Sheet, wording: Wording) -> list[str]:
    """The verdict, how sure it is, and the checks."""
    findings = sheet.findings
    checks = (f"{check.number}. {check_sentence(check, wording)}" for check in findings.checks)
    return [verdict(findings.turn, findings.performance), certainty(findings), *checks]


def record(sheet: Sheet, wording: Wording) -> dict[str, Any]:
    """`crew.json`."""
    findings, units = sheet.findings, wording.units
    figures = [
        Field("name", findings.turn.machine.name),
        Field("dem_error", findings.error.max(), "length"),
        Field("short_area", findings.sure_share, "share", 2),
        Field("possibly_short_area", findings.doubtful_share, "share", 2),
        Field("min_margin", -findings.performance.worst.shortfall, "head"),
    ]
    tables = {"zones": zone_rows(findings), "remedies": remedy_rows(findings, wording)}
    content = {**as_record(figures, units), **{name: as_records(rows, units) for name, rows in tables.items()}}
    content.update(what_if_record(findings.turn.machine.what_if, wording))
    return job_record(wording, content, findings.assumptions, findings.warnings)


def zone_rows(findings: Findings) -> list[Field]:
    """A row for each zone."""
    found = findings.zones
    return [
        Field("zone", [one.letter for one in found]),
        Field("from", [one.zone.start for one in found], "angle"),
        Field("to", [one.zone.end for one in found], "angle"),
        Field("area", [one.zone.area for one in found], "area"),
        Field("sure_area", [one.sure_area for one in found], "area"),
        Field("max_deficit", [one.zone.max_deficit for one in found], "head"),
        Field("depth_lost", [one.water_lost for one in found], "share", 1),
        Field("duration", [one.duration for one in found], "time"),
        Field("rise", [one.rise for one in found], "head"),
        Field("friction", [one.friction for one in found], "head"),
    ]


def zone_shapes(findings: Findings) -> Shapes:
    """Those rows with their outlines, in longitude and latitude."""
    placement = LocalFrame.at(findings.turn.machine.site).placement(WGS84)
    outlines = (zone_outline(findings.turn, one.zone, placement) for one in findings.zones)
    return Shapes("zones", "MULTIPOLYGON", outlines, zone_rows(findings), WGS84)


def remedy_rows(findings: Findings, wording: Wording) -> list[Field]:
    """A row for each remedy that was tried."""
    results = [remedy.result for remedy in findings.remedies]
    return [
        Field("action", [wording(remedy.action) for remedy in findings.remedies]),
        Field("deficit_area", [result.deficit_share if result else np.nan for result in results], "share", 2),
        Field("max_deficit", [result.max_deficit if result else np.nan for result in results], "head"),
    ]


def check_shapes(findings: Findings, wording: Wording) -> Shapes:
    """A row and a point for each reading to take."""
    checks, frame = findings.checks, LocalFrame.at(findings.turn.machine.site)
    number, azimuth, distance, expected, error = np.array(
        [(c.number, c.azimuth, c.distance, c.expected, c.error) for c in checks]
    ).T
    points = [*map(Point, *frame.to_lonlat(*findings.turn.machine.place(azimuth, distance)))]
    fields = [
        Field("check", number.astype(int)),
        Field("azimuth", azimuth, "angle", 2),
        Field("distance", distance, "length", 2),
        Field("place", [wording(check.place) for check in checks]),
        Field("expected", expected, "head", 2),
        Field("low", expected - error, "head", 2),
        Field("high", expected + error, "head", 2),
        Field("outlet", np.array([check.outlet[0] if check.outlet else 0 for check in checks])),
        Field("reveals", [wording(check.reveals) for check in checks]),
    ]
    return Shapes("checks", "POINT", points, fields, WGS84)


def figure(sheet: Sheet, wording: Wording) -> Any:
    """The sheet's first page."""
    from .sheet import sheet_pages

    return sheet_pages(*sheet, wording)[0]


def write(sheet: Sheet, out: Destination, wording: Wording, progress: Progress) -> None:
    """`crew.pdf`, `crew.kmz`, `checks.gpx`, `checks.csv`, `checks.gpkg` and `crew.json`."""
    from .sheet import sheets_pdf

    findings, machine, units = sheet.findings, sheet.findings.turn.machine, wording.units
    pdf, checks = sheets_pdf([findings], sheet.paper, wording, progress), check_shapes(findings, wording)
    progress(0.7)
    waypoints = [_waypoint(machine, *pair, wording) for pair in zip(findings.checks, checks.geometries, strict=True)]
    outlines = zip(findings.zones, zone_shapes(findings).geometries, strict=True)
    places = {
        wording.say("Checks"): waypoints,
        wording.say("Deficit zones"): [_zone_place(machine, *pair, wording) for pair in outlines],
    }
    blank = np.full(len(waypoints), np.nan)
    *given, outlet, reveals = checks.fields
    read = {"pressure": "head", "flow": "flow", "height": "length", "end_gun": None}
    form = [*given, *(Field(name, blank, kind) for name, kind in read.items()), outlet, reveals]
    source, styles = " ".join(map(wording, source_lines(findings.assumptions))), Styles(wording)
    with out.staged() as folder:
        (folder / "crew.pdf").write_bytes(pdf)
        write_kmz(folder / "crew.kmz", machine.name, places, _overlay(findings.turn, wording), source)
        write_gpx(folder / "checks.gpx", machine.name, waypoints)
        write_csv(folder / "checks.csv", form, units, decimal_comma=wording.language == "pt")
        write_shapes(folder / "checks.gpkg", [checks], units, dress=styles.of_layers(checks=styles.points('"check"')))
        write_json(folder / "crew.json", record(sheet, wording))
        progress(1)


def _overlay(turn: Turn, wording: Wording) -> tuple[str, bytes, list[float]]:
    from .field_map import overlay_png

    radius = float(turn.reach.max()) * 1.002
    longitude, latitude = LocalFrame.at(turn.machine.site).to_lonlat(np.array([0, 180, 90, 270]), np.array(radius))
    return wording.say("Pressure deficit"), overlay_png(turn, radius, wording), [*latitude[:2], *longitude[2:]]


def _waypoint(machine: Machine, check: Check, point: Any, wording: Wording) -> Place:
    name = f"{check.number} {machine.name} {wording(Amount(check.azimuth, 'angle'))}"
    parts = check_sentence(check, wording), check_range(check, wording), check_detail(check, machine, wording)
    return Place(name, "; ".join(filter(None, parts)), point)


def _zone_place(machine: Machine, finding: ZoneFinding, outline: Any, wording: Wording) -> Place:
    description = wording.say(
        "{area}, spans {spans}, worst by {deficit}",
        area=Amount(finding.zone.area, "area"),
        spans=spans_text(machine, finding, wording),
        deficit=Amount(finding.zone.max_deficit, "head"),
    )
    return Place(f"{finding.letter}: {wording(zone_status(finding, machine))}", description, outline)
