"""A corner machine for an outline that looks like one's."""

from __future__ import annotations

from dataclasses import replace

from ..errors import InputError
from ..hydraulics.arm import sequencing_notes, with_arm
from ..hydraulics.design import (
    checked_need,
    choose_lateral,
    design_machine,
    needed_on_level_ground,
    rounded_up,
    towers_to_hinge,
)
from ..maps.arm_path import guided
from ..maps.squarish import Squarish
from ..messages import Amount, Message, as_message
from ..model.corner import Corner
from ..model.machine import Machine
from ..model.specification import Specification

_HEADLAND = 5.0  # m between the last tower and the outline, which a sprinkler's throw fills
_ARMS = (30.0, 91.0)  # m; the longest that Valley is listed as making is 66 m with an overhang of 25 m
_NOTABLE = 0.03  # of the outline's area
_SPAN_SHARE = 0.72  # of that arm


def last_tower(outline: Squarish) -> float:
    """The radius at which a corner machine's last tower just fits."""
    return round(outline.nearest - _HEADLAND, 2)


def no_corner_fits(error: InputError) -> InputError:
    """The same error, by the name of what the outline seems to be."""
    cause = Message(
        "the outline looks like a corner machine's, and none could be fitted to it: {cause}",
        cause=as_message(error.cause),
    )
    return InputError(cause, "Describe the machine in a file with [corner], and give its pivot as a point")


def design_corner(specification: Specification, outline: Squarish) -> tuple[Machine, float, list[str]]:
    """The machine, the inlet pressure that level ground needs, and what was assumed of its arm.

    The specification's length is the last tower's radius, and any flow is the most that the machine draws.
    """
    hinge = specification.length
    length = min(max(outline.farthest - hinge, _ARMS[0]), _ARMS[1], hinge / 2)
    span = round(_SPAN_SHARE * length, 1)
    spec = replace(specification, towers=towers_to_hinge(specification))
    try:
        corner = guided(Corner(hinge, span, round(length - span, 1), (outline.ring,)), spec.site.arc)
        machine, peak = _designed(spec, corner)
        if spec.flow:
            machine, _ = _designed(replace(spec, flow=spec.flow**2 / peak), corner)
    except InputError as error:
        raise no_corner_fits(error) from None
    note = Message(
        "The outline is squarish with rounded corners, so it was mapped as a likely corner machine: a trailing arm of "
        "{length} on a last tower at {radius}, turning clockwise.",
        length=Amount(corner.length, "distance"),
        radius=Amount(hinge, "distance"),
    )
    sweep = corner.path.sweep
    left = outline.area - corner.edge(sweep, machine.lateral.length) ** 2 @ sweep.weight / 2
    if sweep.full and left > _NOTABLE * outline.area:
        doubt = Message(
            "{area} of the outline lies beyond the assumed arm's reach, and was not mapped.", area=Amount(left, "area")
        )
        machine = replace(machine, warnings=(doubt,))
    return machine, rounded_up(checked_need(needed_on_level_ground(machine))), [note, *sequencing_notes(machine)]


def _designed(spec: Specification, corner: Corner) -> tuple[Machine, float]:
    """With pipes for the greatest flow, which is returned too."""
    spans = design_machine(spec).machine
    peak, fixed = with_arm(spans, corner).peak_flow, spans.sprinklers
    lateral = choose_lateral(spec, fixed.distance, fixed.flow, peak - float(fixed.flow.sum()))
    return with_arm(replace(spans, lateral=lateral), corner), peak
