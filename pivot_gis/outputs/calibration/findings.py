"""A diagnosis in words and in records."""

from __future__ import annotations

import math
from typing import Any

from ...analysis.diagnosis.conclusions import Diagnosis, Explanation, Finding, NextReading
from ...analysis.places import named_place, named_stretch
from ...messages import Amount, Message
from ...model.pipe import Lateral
from ...storage.records import Field, as_record
from ..wording import Wording


def diagnosis_sentences(diagnosis: Diagnosis, lateral: Lateral, wording: Wording) -> list[Message]:
    """The findings, their rivals, and the reading that would decide."""
    best = diagnosis.best.findings
    lines = [
        Message("Finding {number}: {finding}.", number=number, finding=described(finding, lateral, wording))
        for number, finding in enumerate(best, 1)
    ]
    if not best:
        unseen = Amount(diagnosis.unseen_leak, "flow", -2)
        lines.append(
            Message("No fault was found. A leak of about {flow} halfway out could go unseen.", flow=unseen)
            if math.isfinite(unseen.value)
            else Message("No fault was found, but these readings could show few.")
        )
    if diagnosis.is_mended:
        lines.append(Message("The faults in the machine file's [condition] are gone or changed, and were taken out."))
    lines += [_rival(best, rival, lateral, wording) for rival in diagnosis.rivals]
    if further := diagnosis.next_reading:
        lines.append(Message("To be surer: {reading}.", reading=_instruction(further, lateral)))
    return lines


def described(finding: Finding, lateral: Lateral, wording: Wording) -> Message:
    """One fault, with its place, size and range."""
    sign, kind = math.copysign(1, finding.size), finding.measure
    size = Amount(abs(finding.size), kind)
    stretch, is_exact = (
        named_stretch(lateral, finding.start, finding.end),
        finding.likeliest == (finding.start, finding.end),
    )
    is_whole = finding.end - finding.start >= lateral.length
    values: dict[str, Any] = {
        "size": size,
        "range": wording.span([max(sign * end, 0) for end in (finding.low, finding.high)], kind),
        "more": Message("{size} more", size=size) if sign > 0 else Message("{size} less", size=size),
        "stretch": stretch if is_exact or not is_whole else Message("somewhere along the pipe"),
        "place": named_place(lateral, finding.place)[1],
        "azimuth": Amount(0 if math.isnan(finding.azimuth) else finding.azimuth, "angle"),
    }
    match finding.form or finding.kind:
        case "leak":
            return Message("a leak of about {size} ({range}) {stretch}, likeliest near {place}", **values)
        case "clog" if not is_exact:
            return Message(
                "clogged nozzles {stretch}, likeliest {own}, which pass about {size} less than the chart ({range})",
                own=named_stretch(lateral, *finding.likeliest),
                **values,
            )
        case "clog":
            return Message("clogged nozzles {stretch}, which pass about {size} less than the chart ({range})", **values)
        case "wear":
            return Message("worn nozzles or regulators, which pass about {more} than the chart ({range})", **values)
        case "roughness":
            return Message(
                "the pipe's wall, which has about {more} friction than the machine file's ({range})", **values
            )
        case "pipe":
            return Message("an obstruction or a narrower pipe {stretch}, which loses about {size} ({range})", **values)
        case "gun":
            return Message("an end gun that was off, or is blocked")
        case "gun_flow":
            return Message("an end gun that passes about {more} than the machine file's ({range})", **values)
        case "supply" if sign < 0:
            return Message(
                "a weak pump, a falling well or a blocked mainline, with about {more} at the pivot, on average and at the same flow, than the machine file "
                "gives ({range}); a gauge at the pump and the water's level tell them apart",
                **values,
            )
        case "supply":
            return Message(
                "a supply with about {more} at the pivot, on average and at the same flow, than the machine file gives ({range})",
                **values,
            )
        case "gauge":
            return Message("a bad gauge or tap at {place}, which reads about {more} than is there ({range})", **values)
        case "reading":
            return Message(
                "a wrong reading at {place} at {azimuth}, of about {more} than was there ({range})", **values
            )
        case "meter":
            return Message("a flow meter that reads about {more} than flows ({range})", **values)
        case "meter_reading":
            return Message("a wrong reading of the meter at {azimuth}, of about {more} than flowed ({range})", **values)
        case "relief":
            return Message("wrong terrain: the ground has about {more} relief ({range}); check its unit", **values)
        case "tilt":
            return Message(
                "tilted terrain: toward {azimuth} the ground rises about {more} to the last tower ({range})", **values
            )
        case "slope":
            return Message(
                "wrong terrain or bearing at {azimuth}: the ground rises about {more} to the last tower ({range})",
                **values,
            )
    return Message(
        "wrong bearings: the true ones are about {more} ({range}); check which north they count from", **values
    )


def _rival(best: tuple[Finding, ...], rival: Explanation, lateral: Lateral, wording: Wording) -> Message:
    names, own = ({finding.name for finding in findings} for findings in (best, rival.findings))
    numbers = tuple(number for number, finding in enumerate(best, 1) if finding.name not in own)
    others = [described(finding, lateral, wording) for finding in rival.findings if finding.name not in names]
    if not others:
        return Message("Not ruled out: that finding {numbers} is chance.", numbers=numbers)
    if numbers:
        return Message("Not ruled out, in place of finding {numbers}: {others}.", numbers=numbers, others=others)
    return Message("Not ruled out: {others}.", others=others)


def _instruction(reading: NextReading, lateral: Lateral) -> Message:
    if reading.kind == "repeat":
        if math.isnan(reading.azimuth):
            return Message("take the same readings at another bearing")
        return Message("take the same readings at {azimuth}", azimuth=Amount(reading.azimuth, "angle"))
    azimuth = Amount(reading.azimuth, "angle")
    if reading.kind == "nozzles":
        stretch = named_stretch(lateral, reading.start, reading.end)
        return Message("time a few nozzles {stretch} into a bucket, and compare with the chart", stretch=stretch)
    if reading.kind == "meter":
        if reading.is_repeated:
            return Message("measure the flow at {azimuth} with another meter", azimuth=azimuth)
        return Message("measure the flow at {azimuth}", azimuth=azimuth)
    place = named_place(lateral, reading.start)[1]
    if reading.is_repeated:
        return Message("park at {azimuth} and read another gauge at {place}", azimuth=azimuth, place=place)
    return Message("park at {azimuth} and read a gauge at {place}", azimuth=azimuth, place=place)


def finding_record(finding: Finding, lateral: Lateral, wording: Wording) -> dict[str, Any]:
    """An entry of `findings`. The size's suffix goes with its kind."""
    fields = [
        Field("kind", finding.kind),
        Field("from", finding.start, "length", 2),
        Field("to", finding.end, "length", 2),
        Field("at", finding.place, "length", 2),
        Field("azimuth", finding.azimuth, "angle", 1),
        Field("size", finding.size, finding.measure, 2),
        Field("low", finding.low, finding.measure, 2),
        Field("high", finding.high, finding.measure, 2),
        Field("text", wording(described(finding, lateral, wording))),
    ]
    return as_record(fields, wording.units)


def diagnosis_record(diagnosis: Diagnosis, lateral: Lateral, wording: Wording) -> dict[str, Any]:
    """`findings` with their chance, `rivals` and `next_reading`."""

    def explained(one: Explanation) -> dict[str, Any]:
        findings = [finding_record(finding, lateral, wording) for finding in one.findings]
        return {"findings": findings, **as_record([Field("chance", one.chance, "share", 0)], wording.units)}

    record = {**explained(diagnosis.best), "rivals": list(map(explained, diagnosis.rivals)), "next_reading": None}
    record["mended"] = diagnosis.is_mended
    if further := diagnosis.next_reading:
        fields = [
            Field("kind", further.kind),
            Field("azimuth", further.azimuth, "angle", 1),
            Field("from", further.start, "length", 2),
            Field("to", further.end, "length", 2),
            Field("text", wording(_instruction(further, lateral))),
        ]
        record["next_reading"] = as_record(fields, wording.units)
    return record
