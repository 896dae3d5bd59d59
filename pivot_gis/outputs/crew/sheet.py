"""`crew.pdf`: the map and the worst profile on page 1; zones, remedies and checks on page 2."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ...analysis.crew.content import Findings
from ...messages import Amount, Message
from ...progress import SILENT, Progress
from ...terrain.frame import LocalFrame
from ...water.performance import Performance
from ..figures import drawing
from ..figures.profile import draw_profiles
from ..map import well
from ..page import MARGIN, Pages, paper_for, pdf_of
from ..record import source_lines
from ..verdict import verdict
from ..wording import Wording
from .field_map import draw_legend, draw_map
from .phrases import certainty, check_detail, check_range, check_sentence, spans_text, zone_status

LISTED_ZONES = 8
_LEGEND_HEIGHT, _LEGEND_WIDTH = 128.0, 135.0


def sheets_pdf(pivots: Iterable[Findings], paper: str | None, wording: Wording, progress: Progress = SILENT) -> bytes:
    """One PDF with each pivot's pages in turn."""
    return pdf_of((page for findings in pivots for page in sheet_pages(findings, paper, wording)), progress)


def sheet_pages(findings: Findings, paper: str | None, wording: Wording) -> list[Any]:
    """One pivot's pages, as figures. Without a `paper`, US units get Letter and metric ones A4."""
    pages, name = Pages(paper_for(paper, wording.units)), drawing.short_name(findings.turn.machine.name, 80)
    _map_page(pages, findings, name, wording)
    pages.turn()
    _what_if(pages, findings, wording)
    _zones(pages, findings, wording)
    _remedies(pages, findings, wording)
    _checks(pages, findings, wording)
    return pages.finish(f"Pivot GIS · {name}")


def _what_if(pages: Pages, findings: Findings, wording: Wording) -> None:
    if changes := [*findings.turn.machine.what_if]:
        text = wording.say("Not the machine as it stands, but with: {changes}.", changes=changes)
        pages.paragraph(text, 10.5, bold=True)


def _map_page(pages: Pages, findings: Findings, name: str, wording: Wording) -> None:
    turn = findings.turn
    frame = LocalFrame.at(turn.machine.site)
    pages.paragraph(name, 20, bold=True, after=2)
    _what_if(pages, findings, wording)
    pages.paragraph(wording(verdict(turn, findings.performance)), 13, bold=True)
    pages.paragraph(wording(certainty(findings)), 10.5)
    sprinklers = turn.machine.sprinklers
    facts = wording.say(
        "Pivot point {place}. Inlet {inlet}; each outlet needs {required}. Bearings are from true north, not a compass's.",
        place=f"{frame.latitude:.5f}, {frame.longitude:.5f}",
        inlet=wording.span(turn.inlet_pressure, "head"),
        required=wording.span(sprinklers.required_heads[sprinklers.open], "head"),
    )
    facts = " ".join([facts, *map(wording, well.sentences(turn))])
    notes = [wording.say("Warning: {note}", note=note) for note in findings.warnings]
    source = source_lines(findings.assumptions)  # these are never cut
    notes += [wording.say("Assumed: {note}", note=note) for note in findings.assumptions if note not in source]
    if len(notes) > 7:
        notes[6:] = [wording.say("More notes are in the job's JSON or table.")]
    notes = [drawing.short_name(note, 420) for note in notes] + [*map(wording, source)]
    below = _LEGEND_HEIGHT + 10 + pages.height(facts, 9.5) + sum(pages.height(note, 8, 1) for note in notes)
    side = min(pages.width, pages.room - below)
    draw_map(pages.axes(MARGIN + (pages.width - side) / 2, pages.y, side, side), findings, wording)
    draw_legend(pages.axes(MARGIN, pages.y + side + 2, _LEGEND_WIDTH, _LEGEND_HEIGHT - 4), findings, wording)
    _profile(pages, findings, pages.y + side, wording)
    pages.y += side + _LEGEND_HEIGHT + 6
    pages.paragraph(facts, 9.5)
    for note in notes:
        pages.paragraph(note, 8, after=1)


def _profile(pages: Pages, findings: Findings, top: float, wording: Wording) -> None:
    """Beside the legend: the pressure and the ground along the pipe, where the pressure is worst."""
    left, turn = MARGIN + _LEGEND_WIDTH + 38, findings.turn
    upper, lower = (pages.axes(left, top + y, MARGIN + pages.width - left, high) for y, high in ((26, 48), (79, 26)))
    draw_profiles(upper, lower, turn, wording, findings.performance.worst.row)
    drawing.number_towers(upper, turn.machine.lateral.towers, wording)
    upper.legend(
        loc="lower left", bbox_to_anchor=(0, 1.2), ncol=3, frameon=False, fontsize=7.5, borderaxespad=0, columnspacing=1
    )
    for axes in (upper, lower):
        axes.tick_params(labelsize=7, pad=1.5)
        axes.set_ylabel(axes.get_ylabel().replace(" (", "\n("), size=7.5, labelpad=2)
    lower.set_xlabel(lower.get_xlabel(), size=7.5, labelpad=0)


def _zones(pages: Pages, findings: Findings, wording: Wording) -> None:
    is_given = findings.turn.machine.is_pressure_given
    pages.heading(wording.say("Where it runs short") if is_given else wording.say("Where the ground asks for more"))
    if not findings.zones:
        pages.paragraph(wording(verdict(findings.turn, findings.performance)), 10.5)
        return
    head = wording.unit("head")
    header = [
        wording.say("Zone"),
        wording.say("Bearings"),
        wording.say("Spans"),
        f"{wording.say('Area')} ({wording.unit('area')})",
        f"{wording.say('Worst deficit')} ({head})",
        wording.say("Depth lost, at worst"),
        wording.say("Hours a turn"),
        f"{wording.say('Rise')} ({head})",
        f"{wording.say('Friction')} ({head})",
    ]
    rows = [
        [
            f"{finding.letter}: {wording(zone_status(finding, findings.turn.machine))}",
            f"{finding.zone.start:.0f}°–{finding.zone.end:.0f}°",
            spans_text(findings.turn.machine, finding, wording),
            wording.bare(finding.zone.area, "area"),
            wording.bare(finding.zone.max_deficit, "head"),
            f"{wording(Amount(finding.water_lost * findings.performance.mean_depth, 'depth'))} ({finding.water_lost * 100:.0f} %)",
            wording.bare(finding.duration, "time"),
            wording.bare(finding.rise, "head"),
            wording.bare(finding.friction, "head"),
        ]
        for finding in findings.zones[:LISTED_ZONES]
    ]
    pages.table(header, rows, [91, 61, 70, 34, 42, 84, 44, 48, 44], 9, pad=2)
    text = wording.say(
        "Rise and friction are the pressure lost between the pivot and the zone's worst place; a fall counts as negative."
    )
    if rest := findings.zones[LISTED_ZONES:]:
        area = Amount(sum(finding.zone.area for finding in rest), "area")
        text += " " + wording.say("Milder zones not listed: {count}, with {area} in all.", count=len(rest), area=area)
    pages.paragraph(text, 8.5)


def _remedies(pages: Pages, findings: Findings, wording: Wording) -> None:
    if not findings.remedies:
        return

    def row(action: Message, result: Performance | None) -> list[str]:
        if result is None:
            return [wording(action), "–", "–", "–"]
        share = Amount(result.deficit_share, "share", up=result.deficit_share < 0.01)
        return [
            wording(cell) for cell in (action, share, Amount(result.max_deficit, "head"), Amount(result.cu, "share", 1))
        ]

    is_given = findings.turn.machine.is_pressure_given
    share_title = wording.say("Field short") if is_given else wording.say("Field in need")
    pages.heading(wording.say("Remedies, each tried on its own"))
    rows = [
        row(Message("As it is"), findings.performance),
        *(row(remedy.action, remedy.result) for remedy in findings.remedies),
    ]
    pages.table(
        [wording.say("Change"), share_title, wording.say("Worst deficit"), wording.say("CU")],
        rows,
        [330, 68, 72, 48],
        10,
        pad=2,
    )


def _checks(pages: Pages, findings: Findings, wording: Wording) -> None:
    pages.heading(wording.say("Checks with the gauge"), 105 + 28 * len(findings.checks))
    advice = wording.say(
        "Stop the machine with the water running. Hold the gauge at the height of the outlets, ahead of the regulator."
    )
    if (rise := findings.turn.machine.lateral.pipe_rise) > 0:
        advice += " " + wording.say("A gauge on top of the pipe reads {less} less.", less=Amount(rise, "head"))
    if findings.turn.machine.corner:
        advice += " " + wording.say(
            "Bearings are those of the fixed spans, and tower {number} is the corner arm's. The readings "
            "expected are those of the moving machine: parked, the arm may run other sprinklers, so note the flow too.",
            number=len(findings.turn.machine.lateral.towers),
        )
    pages.paragraph(advice, 9, after=8)
    pages.blanks([wording.say("Date"), wording.say("Name"), wording.say("Gauge's unit")], [2.2, 4, 3.8], 9.5)
    blanks = [
        wording.say("Reading"),
        f"{wording.say('Gauge height')} ({wording.unit('length')})",
        f"{wording.say('Flow meter')} ({wording.unit('flow')})",
        *([wording.say("Gun on?")] if findings.turn.machine.end_gun else []),
    ]
    rows = [
        [str(check.number), check_sentence(check, wording), check_range(check, wording), *[""] * len(blanks)]
        for check in findings.checks
    ]
    pages.table(
        ["#", wording.say("What to do"), wording.say("Range"), *blanks],
        rows,
        [12, pages.width - 62 - 50 * len(blanks), 50, *[50] * len(blanks)],
        9,
        pad=2.5,
        remarks=[check_detail(check, findings.turn.machine, wording) for check in findings.checks],
        boxed=len(blanks),
    )
    for advice in (
        wording.say("Low at the pivot too: look at the pump, the filter, the valves and the mainline."),
        wording.say(
            "Right at the pivot but low farther out: look for a leak, an open drain, worn nozzles or a furred pipe."
        ),
        wording.say("Copy the readings into checks.csv and run calibrate, to find the fault and correct the map."),
    ):
        pages.paragraph(advice, 9, after=0)
