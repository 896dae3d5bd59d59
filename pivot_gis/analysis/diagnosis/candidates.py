"""What could be wrong, each with its place, its odds before any reading, and the sizes that it may have.

The odds are judgement. They matter only where the readings say little.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array
from ...model.condition import Clog, Leak
from ...model.pipe import HazenWilliams
from ...terrain.frame import to_east_north
from ...units import FOOT, KILOPASCAL, PSI
from .trials import Change, Trials

# Against a sound machine, for each kind as a whole.
ODDS = {
    "roughness": 0.15,
    "wear": 0.04,  # a leak that is taken for wear would be mapped as water that the crop gets
    "leak": 0.06,
    "clog": 0.05,
    "pipe": 0.015,
    "gun": 0.1,
    "gun_flow": 0.02,
    "supply": 0.1,
    "gauge": 0.08,
    "reading": 0.05,
    "meter": 0.015,
    "meter_reading": 0.02,
    "terrain": 0.03,
    "unit": 0.01,
}
SUSPECT_FLOOR = 0.75  # m: nothing closer than this to the fit is called suspect
LEAST_WEAR = 0.035
C_RANGE = (50, 180)
_LEAST_FLOW, _USUAL_FLOW = 0.025, 0.12  # of the machine's, for a fault
_TURNS = (-30, -24, -18, -12, -6, 6, 12, 18, 24, 30, *range(45, 181, 15), *range(-165, -44, 15))  # degrees


@dataclass(frozen=True, eq=False)
class Candidate:
    """A `change` of unknown size: normal about 0 with this `spread`, within `limits`, and not nearer 0 than `least`.

    It lies from `start` to `end` along the pipe, at one `azimuth` or at all. Candidates of one `form` are the same fault at
    other places. Its size is reported times `scale`, or as its `row` stands in the fit. `fault` is a leak's or a clog's.
    """

    kind: str
    change: Change
    spread: float
    least: float
    limits: tuple[float, float] = (-math.inf, math.inf)
    start: float = math.nan
    end: float = math.nan
    azimuth: float = math.nan
    form: str = ""
    odds: float = 1.0
    scale: float = 1.0
    row: int | None = None
    fault: Leak | Clog | None = None

    @property
    def trial_size(self) -> float:
        """A size that it might well have."""
        return min(max(self.spread / 2, self.least), self.limits[1])

    @property
    def measure(self) -> str:
        """The kind of quantity that its reported size is."""
        if self.kind == "terrain":
            return {"relief": "share", "bearing": "angle"}.get(self.form, "length")
        return "flow" if self.fault else "head" if self.kind in ("pipe", "supply", "gauge", "reading") else "share"

    @property
    def name(self) -> tuple[str, str]:
        """What an explanation can hold only once."""
        return self.kind, self.form


def candidates_for(trials: Trials, ground_at: Callable[[Array], Array] | None = None) -> list[Candidate]:
    """All that these readings could show. `ground_at` gives the ground at other bearings, NaN where unknown."""
    found = [*faults_of_water(trials), *_of_pipe(trials), *_of_instruments(trials), *_of_ground(trials, ground_at)]
    totals = {kind: sum(one.odds for one in found if one.kind == kind) for kind in ODDS}
    if not np.isfinite(trials.stops.flow).any():
        totals["wear"] *= 1.3  # it then passes for roughness, which is the safer to assume: it changes no depth
    found = [replace(one, odds=ODDS[one.kind] * one.odds / totals[one.kind]) for one in found]
    # Readings that are divided by a unit's factor scatter less by it, which is no better a fit.
    count = int(np.isfinite(trials.stops.pressure).sum())
    return [
        replace(one, odds=one.odds * math.exp(np.clip(-count * math.log(one.scale), -600, 600)))
        if one.kind == "unit"
        else one
        for one in found
    ]


def faults_of_water(trials: Trials) -> Iterator[Candidate]:
    """Sizes are shares of the machine's flow."""
    ends, distance, stops = trials.machine.lateral.span_ends.tolist(), trials.network.distance, trials.stops
    yield Candidate("wear", Change(wear=1), _USUAL_FLOW, LEAST_WEAR, (0, 0.9), 0, ends[-1], row=int(trials.wear_row[0]))
    places = np.unique([leak.distance for leak, _ in trials.leaks])
    for leak, node in trials.leaks:
        # Most leaks are holes, at the joints over the towers. An outlet that the chart lacks may draw a steady flow.
        odds = (0.75 if leak.exponent else 0.25) * (2 if leak.distance in ends else 1)
        start, end = places[np.clip(np.searchsorted(places, leak.distance) + np.array([-1, 1]), 0, len(places) - 1)]
        change = trials.drawn_at(node)
        yield Candidate(
            "leak", change, _USUAL_FLOW, _LEAST_FLOW, (0, 1), start, end, odds=odds, scale=trials.rated, fault=leak
        )
    for (first, start), (last, end) in itertools.combinations(enumerate(ends), 2):
        clog = Clog(start, end, 0)
        inside = clog.holds(distance) & (trials.nozzle_flow > 0)
        if (most := float(trials.nozzle_flow[inside].sum()) / trials.rated) > 1.2 * _LEAST_FLOW:
            odds = 1 / (last - first) ** 2 + 0.5 * (last - first == len(ends) - 1)
            change = Change(flow=inside / -most)
            yield Candidate(
                "clog",
                change,
                _USUAL_FLOW,
                _LEAST_FLOW,
                (0, most),
                start,
                end,
                odds=odds,
                scale=trials.rated,
                fault=clog,
            )
    is_gun = np.arange(len(distance)) == len(distance) - 1
    if (is_unknown := stops.gun_on & ~stops.is_gun_noted).any():
        change = Change(flow=-1.0 * np.outer(is_unknown, is_gun))
        yield Candidate("gun", change, 1, 0.85, (0, 1), ends[-1], ends[-1])
    if stops.gun_on.any():
        change = Change(flow=1.0 * np.outer(stops.gun_on, is_gun))
        yield Candidate("gun_flow", change, 0.5, 0.15, (-0.95, 2), ends[-1], ends[-1], odds=0.5)


def _of_pipe(trials: Trials) -> Iterator[Candidate]:
    machine, stops, ends = trials.machine, trials.stops, trials.machine.lateral.span_ends.tolist()
    wall = machine.lateral.friction
    smoothest, roughest = (
        (math.log(wall.c / c) for c in C_RANGE[::-1]) if isinstance(wall, HazenWilliams) else (-0.3, 0.6)
    )
    limits = min(smoothest, 0), max(roughest, 0.1)
    yield Candidate("roughness", Change(wall=1), 0.2, 0.06, limits, 0, ends[-1], row=int(trials.wall_row[0]))
    head = trials.start[trials.pressure_rows] + machine.lateral.chord(stops.ground, stops.places)
    for start, end in itertools.pairwise(ends):
        lost = np.array(
            [
                np.interp(start, stops.places, one)
                - np.interp(np.clip(trials.network.distance, start, end), stops.places, one)
                for one in head
            ]
        )
        if (usual := float(lost[:, -1].mean())) > 0.1:  # further friction lowers the pressure as higher ground would
            yield Candidate(
                "pipe", Change(rise=lost), 3 / usual, SUSPECT_FLOOR / usual, (0, 30), start, end, scale=usual
            )
    if machine.is_pressure_given:
        change, gap = Change(shift=trials.on_rows(trials.supply_rows, -1)), abs(float(trials.start[trials.gap_row][0]))
        yield Candidate("supply", change, max(5, gap), 1.5, start=0, end=0, row=int(trials.gap_row[0]))


def _of_instruments(trials: Trials) -> Iterator[Candidate]:
    stops, rows = trials.stops, trials.pressure_rows
    off = np.abs(stops.pressure - trials.start[rows])
    for column, place in enumerate(stops.places.tolist()):
        read = np.flatnonzero(np.isfinite(off[:, column])).tolist()
        if read:
            change, spread = Change(shift=trials.on_rows(rows[:, column])), max(3, float(np.median(off[read, column])))
            yield Candidate("gauge", change, spread, SUSPECT_FLOOR, start=place, end=place, form=str(column))
        for stop in read if len(read) > 1 else ():
            change, spread = Change(shift=trials.on_rows(rows[stop, column])), max(3, float(off[stop, column]))
            at = {"start": place, "end": place, "azimuth": float(stops.azimuth[stop])}
            yield Candidate("reading", change, spread, SUSPECT_FLOOR, form=f"{stop} {column}", **at)
    metered = np.flatnonzero(np.isfinite(stops.flow))
    if len(metered):
        yield _of_meter(trials, metered)
    for stop in metered.tolist() if len(metered) > 1 else ():
        once = _of_meter(trials, np.array([stop]))
        yield replace(once, kind="meter_reading", azimuth=float(stops.azimuth[stop]), form=str(stop))
    for factor in (1 / PSI, PSI, 1 / KILOPASCAL, KILOPASCAL, 1 / FOOT) if np.isfinite(off).any() else ():
        change = Change(shift=trials.on_rows(rows, stops.pressure * (1 - 1 / factor)))
        yield Candidate("unit", change, 1, 0.998, (0, 1.002), scale=factor)


def _of_meter(trials: Trials, stops: Array) -> Candidate:
    """A meter that is off at these stops, by a share of what it reads."""
    rows, flow = trials.flow_rows[stops], trials.stops.flow[stops] / trials.rated
    spread = max(0.15, abs(float(np.median(1 - trials.start[rows] / flow))))
    return Candidate("meter", Change(shift=trials.on_rows(rows, flow)), spread, 0.04, (-math.inf, 0.999), 0, 0)


def _of_ground(trials: Trials, ground_at: Callable[[Array], Array] | None) -> Iterator[Candidate]:
    """A wrong unit of height, a tilt, a wrong slope at one stop, and bearings that count from elsewhere than north."""
    stops, supports = trials.stops, trials.machine.lateral.supports
    relief, out = stops.ground - stops.ground[:, :1], supports / supports[-1]
    whole = {"start": 0, "end": supports[-1]}
    if np.abs(relief).max() > 1:
        yield Candidate("terrain", trials.lifted(relief), 1, 0.3, (-1, 3), form="relief", **whole)
    east, north = to_east_north(stops.azimuth, out)
    for toward in range(0, 360, 20) if len(np.unique(stops.azimuth)) > 2 else ():
        tilt = trials.lifted(east * math.sin(math.radians(toward)) + north * math.cos(math.radians(toward)))
        yield Candidate("terrain", tilt, 4, 1, (0, math.inf), azimuth=toward, form="tilt", odds=1 / 18, **whole)
    for azimuth in (bearings := np.unique(stops.azimuth).tolist()):
        slope = trials.lifted(np.outer(stops.azimuth == azimuth, out))
        yield Candidate(
            "terrain", slope, 4, 1, azimuth=azimuth, form=f"slope {azimuth}", odds=1 / len(bearings), **whole
        )
    for turn in _TURNS if ground_at else ():
        other = ground_at((stops.azimuth + turn) % 360) - stops.ground  # type: ignore[misc]
        if np.isfinite(other).all() and np.abs(other).max() > 1:
            odds, limits = 0.1 if abs(turn) <= 30 else 0.02, (0, 1.25)
            yield Candidate(
                "terrain", trials.lifted(other), 1, 0.75, limits, form="bearing", odds=odds, scale=turn, **whole
            )
