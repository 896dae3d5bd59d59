"""What the sheet, the phone files and the command say alike."""

from __future__ import annotations

from ...analysis.crew.content import Check, Findings, ZoneFinding
from ...analysis.level import extra_pressure
from ...analysis.places import named_stop
from ...messages import Amount, Message
from ...model.machine import Machine
from ..verdict import share_sureness, sureness
from ..wording import Wording


def certainty(findings: Findings) -> Message:
    """How much of the verdict the terrain can vouch for."""
    turn, error = findings.turn, float(findings.error.max())
    if turn.machine.is_pressure_given:
        return share_sureness(findings.sure_share, findings.doubtful_share, error)
    return Message(
        "{sureness} No inlet pressure was given: this sheet shows what would happen at {inlet}, which level ground needs.",
        sureness=sureness(extra_pressure(turn), error),
        inlet=Amount(turn.inlet_pressure[0], "head"),
    )


def zone_status(finding: ZoneFinding, machine: Machine | None = None) -> Message:
    """Whether the terrain is good enough to be sure."""
    return status(bool(finding.sure_area), machine)


def status(is_sure: bool, machine: Machine | None) -> Message:
    """A place is short only of a pressure that was given."""
    if machine and not machine.is_pressure_given:
        return Message("needs more") if is_sure else Message("may need more")
    return Message("short") if is_sure else Message("possibly short")


def spans_text(machine: Machine, finding: ZoneFinding, wording: Wording) -> str:
    """A zone's first and last span, or the end gun."""
    beyond = wording.say("corner arm") if machine.corner else wording.say("overhang")
    spans = (finding.zone.first_span, finding.zone.last_span)
    names = [beyond if span > len(machine.fixed_towers) else str(span) for span in spans]
    by_gun = (finding.zone.only_gun, finding.zone.has_gun)
    return " – ".join(
        dict.fromkeys(wording.say("end gun") if is_gun else name for name, is_gun in zip(names, by_gun, strict=True))
    )


def check_sentence(check: Check, wording: Wording) -> str:
    """The instruction, with the reading in both kinds of gauge units. A gauge shows no suction, only zero."""
    other = Wording(wording.language, "us" if wording.units == "metric" else "metric")
    return wording.say(
        "Park at {azimuth}, gauge at {place}, expect {reading} ({other})",
        azimuth=named_stop(check.azimuth, check.gun_on),
        place=check.place,
        reading=Amount(max(check.expected, 0), "head"),
        other=other(Amount(max(check.expected, 0), "head")),
    )


def check_range(check: Check, wording: Wording) -> str:
    """The readings that the terrain's error allows."""
    if not check.error:
        return ""
    low, high = (Amount(max(check.expected + sign * check.error, 0), "head") for sign in (-1, 1))
    return wording.say("{low} to {high}", low=wording(low).partition(" ")[0], high=high)


def check_detail(check: Check, machine: Machine, wording: Wording) -> str:
    """The place by outlet and distance, and what the reading would reveal."""
    reveals = wording.say("Shows {what}.", what=check.reveals)
    if not check.outlet:
        return reveals
    number, span, own = check.outlet
    part = Message("of the overhang") if span > len(machine.lateral.towers) else Message("of span {span}", span=span)
    if machine.corner and span == len(machine.lateral.towers):
        part = Message("of the corner span")
    place = wording.say(
        "Outlet {number} (no. {own} {part}), {distance} out.",
        number=number,
        own=own,
        part=part,
        distance=Amount(check.distance, "distance"),
    )
    return f"{place} {reveals}"
