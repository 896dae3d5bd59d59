"""Trying a machine somewhere else, or with other parts or settings, without editing its file."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypedDict

import numpy as np
from shapely.geometry import Point

from ..errors import InputError
from ..maps.arm_path import moved_to
from ..messages import Amount, Message
from ..model.machine import Machine
from ..model.pipe import HazenWilliams, check_diameter_count
from ..model.pump import Pump
from ..model.supply import InletPressure
from ..number_reader import NumberReader
from ..storage.settings import Section, settings_from
from ..terrain.frame import WGS84, LocalFrame, horizontal_crs
from ..terrain.profiles import Profiles
from ..terrain.surface import Terrain
from ..units import whole_psi
from .columns import USUAL_HEADS
from .form import expand_list
from .machine import HIGHEST_HEAD, MachineLike, parse_diameters, parse_regulation, read_machine


class Changes(TypedDict, total=False):
    """The what-ifs that `adjusted` takes."""

    centre: Any
    inlet_pressure: str | None
    timer_percent: float | None
    regulator: str | None
    diameter: str | Sequence[str] | None
    hazen_williams_c: float | None
    water_table_drop: str | None


_Changed = tuple[Machine, Message, list[str]]  # with the change in a few words, and its assumptions


def adjusted(
    machine: MachineLike,
    centre: Any = None,
    inlet_pressure: str | None = None,
    timer_percent: float | None = None,
    *,
    regulator: str | None = None,
    diameter: str | Sequence[str] | None = None,
    hazen_williams_c: float | None = None,
    water_table_drop: str | None = None,
) -> Machine:
    """The machine with these in place of its own. Each change is listed as an assumption, and in its `what_if`.

    Quantities have their unit, as in "35 psi". `centre` is (x, y, CRS); without a CRS it is longitude and latitude, or
    else in the machine's own. A `regulator` keeps the nozzles, so the flow changes with it. `diameter` is the
    bore of the whole pipe, or of each span and the overhang, as a list or as in "3 x 198 mm; 6 x 163 mm". A `water_table_drop`
    lowers the water under a pump; a negative one raises it.
    """
    machine = read_machine(machine)
    changes: list[tuple[str, Any, Callable[[Machine, Any], _Changed]]] = [
        ("--centre", centre, _moved),
        ("--inlet-pressure", inlet_pressure, _fed),
        ("--timer", timer_percent, _timed),
        ("--regulator", regulator, _regulated),
        ("--diameter", diameter, _piped),
        ("--hazen-williams-c", hazen_williams_c, _lined),
        ("--water-table-drop", water_table_drop, _lowered),
    ]
    for option, value, change in changes:
        if value is not None and not (isinstance(value, str) and not value):
            try:
                machine, label, notes = change(machine, value)
            except InputError as error:
                error.place = option
                raise
            outdated = getattr(notes[0], "template", None)
            kept = (note for note in machine.assumptions if getattr(note, "template", "") != outdated)
            others = (one for one in machine.what_if if one.template != label.template)
            machine = replace(machine, assumptions=(*kept, *notes), what_if=(*others, label))
    return machine


def only_changes(arguments: Mapping[str, Any]) -> None:
    """Refuse, as Python would, a job's keyword argument that is no what-if."""
    for unknown in arguments.keys() - Changes.__optional_keys__:
        raise TypeError(
            f"unexpected keyword argument '{unknown}'; the what-ifs are {', '.join(Changes.__annotations__)}"
        )


def move_doubts(machine: Machine, tried: Machine, terrain: Terrain) -> list[str]:
    """A warning if the machine is tried elsewhere, and the terrain cannot follow."""
    if not isinstance(terrain, Profiles) or machine.site == tried.site:
        return []
    return [Message("Profiles have no coordinates, so the old centre's ground was used at the new one.")]


def _given(key: str, value: object) -> Section:
    """One value, to be checked as a machine file's key is. Each change's own note says how it was read."""
    return settings_from({key: value}, "", (key,), typed_in="en")


def _moved(machine: Machine, centre: Any) -> _Changed:
    if isinstance(centre, str):
        centre = centre.split(";" if ";" in centre else ",")
    is_point = isinstance(centre, Point) and not centre.is_empty
    parts = [centre.x, centre.y] if is_point else np.array(centre, object, ndmin=1).tolist()
    if len(parts) not in (2, 3):
        raise InputError("this is not a point", "Give its longitude and latitude, like -44.9094,-21.1404")
    x, y = (_given("centre", part).coordinate("centre") for part in parts[:2])
    in_degrees = max(abs(x), abs(y)) <= 180 and horizontal_crs(machine.site.crs).is_projected
    crs = str(parts[2]).strip() if len(parts) == 3 else WGS84 if in_degrees else machine.site.crs
    site = replace(machine.site, x=x, y=y, crs=crs)
    frame = LocalFrame.at(site)
    note = Message("The pivot point was moved to {place}.", place=f"{frame.longitude:.6f}, {frame.latitude:.6f}")
    moved = replace(moved_to(machine, site), moved_from=machine.moved_from or machine.site)
    return moved, Message("centre at {place}", place=frame.place), [note]


def _fed(machine: Machine, pressure: str) -> _Changed:
    head = NumberReader().quantity(pressure, "head", (0, HIGHEST_HEAD), USUAL_HEADS)
    if not 0 < head <= HIGHEST_HEAD:
        raise InputError(Message("{cell} is no pivot's pressure", cell=pressure), "Check the number and its unit")
    note = Message("The pressure at the pivot was set to {pressure}.", pressure=Amount(head, "head"))
    return (
        replace(machine, supply=InletPressure((head,)), moved_from=None),
        Message("inlet at {pressure}", pressure=Amount(head, "head")),
        [note],
    )


def _timed(machine: Machine, given: float) -> _Changed:
    percent = _given("timer", given).number("timer", 1, 100)
    note = Message("The timer was set to {percent} %.", percent=percent)
    return (
        replace(machine, drive=replace(machine.drive, timer=percent / 100)),
        Message("timer at {percent} %", percent=percent),
        [note],
    )


def _regulated(machine: Machine, rating: str) -> _Changed:
    old, (head, usual) = machine.sprinklers, parse_regulation(_given("regulator", rating))
    if old.sizes and old.nozzles is not None:  # the discharge coefficient changes with the head too
        flow = old.sizes.flows_of(old.nozzles, np.full(len(old.flow), head)) * old.open
    else:
        flow = old.flow * (head / old.rated_heads) ** old.exponent
    new = replace(
        old, flow=flow, rated_head=head, regulator=old.regulator or usual, own_heads=None, own_regulators=None
    )
    note = Message(
        "Regulators of {rating} were fitted, which need {required}; the same nozzles then give {flow} in place of {before}.",
        rating=Amount(head, "head"),
        required=Amount(new.required_head, "head"),
        flow=Amount(flow.sum(), "flow"),
        before=Amount(old.flow.sum(), "flow"),
    )
    label = Message("regulators of {rating}", rating=whole_psi(head) or Amount(head, "head"))
    return replace(machine, sprinklers=new), label, [note]


def _piped(machine: Machine, sizes: str | Sequence[str]) -> _Changed:
    given, lateral = _given("diameter", expand_list(sizes) if isinstance(sizes, str) else sizes), machine.lateral
    diameters = parse_diameters(given, lateral.towers, lateral.length)
    check_diameter_count(diameters, lateral.towers)
    lateral = lateral.repiped(lambda span, pipe: replace(pipe, diameter=diameters[span - 1]))
    bores = [Amount(bore, "diameter") for bore, _ in itertools.groupby(diameters)]
    note = Message("The pipe's bore was set to {bores}.", bores=bores)
    return replace(machine, lateral=lateral), Message("pipe of {bores}", bores=tuple(bores)), [note, *given.assumptions]


def _lined(machine: Machine, c: float) -> _Changed:
    c = _given("hazen_williams_c", c).number("hazen_williams_c", 40, 200)
    lateral = machine.lateral.repiped(lambda _, pipe: replace(pipe, friction=HazenWilliams(c)))
    return replace(machine, lateral=lateral), Message("C = {c}", c=c), [Message("The pipe's C was set to {c}.", c=c)]


def _lowered(machine: Machine, given: str) -> _Changed:
    pump, fall = machine.supply, _given("drop", given).quantity("drop", "length", "-300 m", "300 m")
    if not isinstance(pump, Pump):
        raise InputError("the machine has no pump", "Describe it under [pump], in place of [supply]")
    lowered = replace(
        pump,
        lift=pump.lift + fall,
        suction_lift=None if pump.suction_lift is None else pump.suction_lift + fall,
        well=pump.well and replace(pump.well, static=pump.well.static + fall),
    )
    drop = Amount(fall + sum(one.values["drop"].value for one in machine.what_if if "drop" in one.values), "length")
    note = Message("The water table was lowered by {drop}.", drop=drop)
    return replace(machine, supply=lowered), Message("water table {drop} lower", drop=drop), [note]
