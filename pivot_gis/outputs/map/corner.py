"""What a map adds for a corner arm: columns, figures, a sentence and the arm itself. Each is empty without one."""

from __future__ import annotations

import numpy as np
from shapely.geometry import LineString

from ...arrays import Array
from ...messages import Amount, Message
from ...model.corner import Corner
from ...model.turn import Operation
from ...storage.records import Field
from ...terrain.frame import LocalFrame, along_pipe
from ..frames import Shapes

_DRAWN_EVERY = 5.0  # degrees


def position_fields(turn: Operation) -> list[Field]:
    """By azimuth."""
    machine, corner = turn.machine, turn.machine.corner
    if corner is None:
        return []
    return [
        Field("corner_angle", corner.angle(turn.azimuth), "angle", 2),
        Field("corner_flow", turn.flow[:, machine.on_arm].sum(axis=1), "flow"),
        Field("corner_nozzles_on", turn.watering[:, machine.on_arm].sum(axis=1)),
        Field("tip_radius", corner.place(turn.azimuth, machine.lateral.length)[1], "length", 2),
        Field("speed", machine.angular_speed(turn.sweep) * corner.hinge / machine.drive.speed, "share", 2),
    ]


def place_fields(turn: Operation, distance: Array) -> list[Field]:
    """Where these places on the pipe are, seen from the pivot point, as azimuth × distance."""
    if turn.machine.corner is None:
        return []
    bearing, radius = turn.machine.place(turn.azimuth[:, None], distance)
    return [Field("bearing", bearing % 360, "angle", 4), Field("radius", radius, "length")]


def summary_fields(turn: Operation) -> list[Field]:
    """The ground that the arm adds, and the swing of the flow."""
    if turn.machine.corner is None:
        return []
    return [
        Field("corner_area", _added_area(turn), "area"),
        Field("min_flow", turn.total_flow.min(), "flow", 2),
        Field("max_flow", turn.total_flow.max(), "flow", 2),
    ]


def sentences(turn: Operation) -> list[Message]:
    """The same in words."""
    if turn.machine.corner is None:
        return []
    return [
        Message(
            "The corner arm adds {area}; as it opens, the flow swings from {low} to {high}, most at {azimuth}.",
            area=Amount(_added_area(turn), "area"),
            low=Amount(turn.total_flow.min(), "flow"),
            high=Amount(turn.total_flow.max(), "flow"),
            azimuth=Amount(float(turn.azimuth[turn.total_flow.argmax()]), "angle"),
        )
    ]


def _added_area(turn: Operation) -> float:
    return float((turn.reach**2 - turn.machine.fixed_length**2) @ turn.sweep.weight / 2)


def arm_shapes(turn: Operation, corner: Corner, crs: str) -> Shapes:
    """The arm every few degrees: a line from the hinge through its tower to its tip."""
    machine = turn.machine
    rows = np.unique(turn.sweep.bearing // _DRAWN_EVERY, return_index=True)[1]
    points = along_pipe(machine, turn.azimuth[rows], corner.joints)
    lines = np.stack(LocalFrame.at(machine.site).placement(crs)(*points), axis=-1)
    fields = [Field("azimuth", turn.azimuth, "angle"), *position_fields(turn)[:3]]
    chosen = [Field(one.name, one.values[rows], one.kind, one.decimals) for one in fields]
    return Shapes("corner_arm", "LINESTRING", map(LineString, lines), chosen, crs)
