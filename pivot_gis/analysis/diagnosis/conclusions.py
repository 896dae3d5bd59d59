"""The simplest explanation that the readings support, its rivals, and the reading that would decide between them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...hydraulics.friction import HAZEN_WILLIAMS_POWER
from .candidates import Candidate
from .weighing import Family, Fit, Scales

_ENOUGH = 0.5  # an explanation's chance against that of all with further faults, from which none is added
_RIVAL = 0.05  # another's chance against that of the one reported, from which it is not ruled out
_RICHER = 0.3  # the same, against that of any explanation to which it only adds a fault
_MOST_RIVALS = 3
_BRACKET = 0.95  # of the chance of a fault's places
_SEEN = 3.5  # standard errors, at which a fault is found as often as not
_WIDE = 3  # spans, past which a bracket is worth a further reading


@dataclass(frozen=True)
class Finding:
    """A fault that lies from `start` to `end` along the pipe, likeliest at `place`; at one `azimuth`, or at all if NaN.

    Its `size`, from `low` to `high` with a chance of about 95 %, is in SI, as `measure` says. `form` parts faults of terrain.
    A clog has a `likeliest` stretch.
    """

    kind: str
    start: float
    end: float
    place: float
    size: float
    low: float
    high: float
    measure: str
    azimuth: float = math.nan
    form: str = ""
    likeliest: tuple[float, float] = (math.nan, math.nan)

    @property
    def name(self) -> tuple[object, ...]:
        """What makes it the same fault in two explanations."""
        place = self.place if self.kind in ("gauge", "reading") else None
        return self.kind, self.form, place, None if math.isnan(self.azimuth) or self.form == "tilt" else self.azimuth


@dataclass(frozen=True)
class Explanation:
    """No `findings` is a sound machine."""

    findings: tuple[Finding, ...] = ()
    chance: float = 1.0


@dataclass(frozen=True)
class NextReading:
    """Of `kind` pressure, at `start`; meter; nozzles, the flow of those from `start` to `end`; or repeat, at a new bearing.

    One that `is_repeated` has been taken, and needs another instrument.
    """

    kind: str
    azimuth: float = math.nan
    start: float = math.nan
    end: float = math.nan
    is_repeated: bool = False


@dataclass(frozen=True)
class Diagnosis:
    """There is a `next_reading` where there are `rivals`, or where a fault's place is vague.

    `unseen_leak` is the flow of a leak halfway out that the readings could well miss; infinite if they would miss any.
    The faults that the machine file carried were taken out if it `is_mended`.
    """

    best: Explanation = Explanation()
    rivals: tuple[Explanation, ...] = ()
    next_reading: NextReading | None = None
    unseen_leak: float = math.inf
    is_mended: bool = False


def conclude(scales: Scales, families: Sequence[tuple[float, list[Fit]]]) -> tuple[Fit, Diagnosis]:
    """The fit to calibrate with, and what to report, from what `weigh` gives."""
    chance, fits = _simplest(families)
    fit, best = fits[0], _explained(scales, chance, fits)
    likely = [(other, its) for other, its in families if other >= _RIVAL * chance]
    rivals = [
        (other, its)
        for other, its in likely
        if its is not fits and all(other >= _RICHER * part for part, fewer in likely if fewer[0].family < its[0].family)
    ][:_MOST_RIVALS]
    towers = np.array(scales.trials.machine.lateral.towers)
    is_vague = any(
        one.kind in ("leak", "clog") and ((towers > one.start) & (towers < one.end)).sum() >= _WIDE
        for one in best.findings
    )
    others = [(other, its[0]) for other, its in rivals] or list(zip(_shares(fits)[1:13], fits[1:13], strict=True))
    further = _next_reading(scales, fit, others) if rivals or (is_vague and _shares(fits)[0] < 0.8) else None
    return fit, Diagnosis(
        best, tuple(_explained(scales, *rival) for rival in rivals), further, _unseen_leak(scales, fit)
    )


def _simplest(families: Sequence[tuple[float, list[Fit]]]) -> tuple[float, list[Fit]]:
    """From a sound machine, add the likeliest fault until the readings ask for no more.

    So a fault is reported where surely something is wrong, though several explanations share the chance.
    """
    known = {fits[0].family: (chance, fits) for chance, fits in families}
    held: Family = frozenset()
    while True:
        richer = {family: chance for family, (chance, _) in known.items() if family > held}
        if held in known and known[held][0] >= _ENOUGH * sum(richer.values()):
            return known[held]
        names = sorted(frozenset().union(*richer) - held)
        held |= {max(names, key=lambda name: sum(chance for family, chance in richer.items() if name in family))}


def _unseen_leak(scales: Scales, fit: Fit) -> float:
    trials = scales.trials
    leak, node = min(trials.leaks, key=lambda pair: abs(pair[0].distance - trials.machine.lateral.length / 2))
    base = scales.change(fit.faults, fit.sizes, fit.usual)
    opened = base.plus([trials.drawn_at(node)], [0.05])
    slope = np.diff(trials.seen([base, opened]), axis=0)[0] / 0.05
    share = _SEEN / math.sqrt(max(slope @ np.linalg.solve(scales.noise.of_readings(fit.level), slope), 1e-9))
    return share * leak.flow if share < 0.5 else math.inf


def _shares(fits: Sequence[Fit]) -> Array:
    shares = np.exp([fit.weight - fits[0].weight for fit in fits])
    return np.asarray(shares / shares.sum())


def _explained(scales: Scales, chance: float, fits: Sequence[Fit]) -> Explanation:
    """A family's findings, each over the places where it may lie."""
    shares = _shares(fits)
    count = int(np.searchsorted(np.cumsum(shares), _BRACKET)) + 1
    fits, shares = fits[:count], shares[:count] / shares[:count].sum()
    lateral, findings = scales.trials.machine.lateral, []
    ends = lateral.span_ends
    for fault in fits[0].faults:
        own = [
            next(one for one in zip(fit.faults, fit.sizes, fit.errors, strict=True) if one[0].name == fault.name)
            for fit in fits
        ]
        sizes, errors = np.array([(size * one.scale, error * abs(one.scale)) for one, size, error in own]).T
        size, error = sizes[0], math.sqrt(shares @ (errors**2 + (sizes - shares @ sizes) ** 2))
        if fault.row is not None:  # part of it has gone into the usual changes
            mean, variance = scales.expected(fits[0])
            size, error = mean[fault.row], math.sqrt(variance[fault.row])
        start, end = min(one.start for one, *_ in own), max(one.end for one, *_ in own)
        if fault.kind == "leak":  # a crew counts towers
            start, end = ends[ends <= start + 1e-6].max(), ends[ends >= end - 1e-6].min()
        place = getattr(fault.fault, "distance", (fault.start + fault.end) / 2)
        size, low, high = (_reported(fault, size + step * error) for step in (0, -2, 2))
        form = fault.form.partition(" ")[0] if fault.kind == "terrain" else ""
        findings.append(
            Finding(
                fault.kind,
                float(start),
                float(end),
                place,
                size,
                low,
                high,
                fault.measure,
                fault.azimuth,
                form,
                (fault.start, fault.end),
            )
        )
    return Explanation(tuple(findings), chance)


def _reported(fault: Candidate, size: float) -> float:
    """Roughness as further friction, and a meter's error against the true flow."""
    if fault.kind == "roughness":
        return math.expm1(HAZEN_WILLIAMS_POWER * size)
    if fault.kind.startswith("meter"):
        return float(1 / max(1 - size, 1e-3) - 1)
    return float(size if fault.limits[0] or fault.scale < 0 else max(size, 0))


def _next_reading(scales: Scales, fit: Fit, others: Sequence[tuple[float, Fit]]) -> NextReading:
    """The reading, with another instrument, in which the likely others differ most from the fit."""
    trials, stops = scales.trials, scales.trials.stops
    mean, variance = scales.expected(fit)
    error, ease = np.ones(len(mean)), np.zeros(len(mean))
    # A gauge is the least trouble, and timing a span's nozzles into a bucket the most.
    for rows, own, worth in (
        (trials.pressure_rows, 0.15, 1),
        (trials.flow_rows, 0.015, 0.9),
        (trials.nozzle_rows, 0.02, 0.7),
    ):
        error[rows], ease[rows] = own, worth
    decided = np.zeros(len(mean))
    for chance, other in others:
        its, spread = scales.expected(other)
        apart = (mean - its) ** 2 / ((variance + spread) / 2 + error**2)
        decided -= chance * np.expm1(-np.nan_to_num(apart) / 8)
    row = int((decided * ease).argmax())
    if decided[row] < 0.2 * sum(chance for chance, _ in others):
        bearings = np.unique(stops.azimuth)
        gaps = np.diff(bearings, append=bearings[0] + 360)
        arc = trials.machine.site.arc
        return NextReading("repeat", math.nan if arc else float(bearings[gaps.argmax()] + gaps.max() / 2) % 360)
    if row in trials.nozzle_rows:
        lateral = trials.machine.lateral
        start, end = np.append(lateral.supports, lateral.length)[row - trials.nozzle_rows[0] :][:2].tolist()
        return NextReading("nozzles", float(stops.azimuth[0]), start, end)
    azimuth = float(stops.azimuth[trials.stop_of[row]])
    if row in trials.flow_rows:
        return NextReading("meter", azimuth, 0, 0, bool(np.isfinite(stops.flow).any()))
    place = float(stops.places[row % len(stops.places)])
    return NextReading(
        "pressure", azimuth, place, place, bool(np.isfinite(stops.pressure[:, row % len(stops.places)]).any())
    )
