"""The chance of each explanation, given the readings.

An explanation is a few candidates. Gauss-Newton steps through the solver fit its sizes. About that fit all is linear and
normal, so the sizes and the usual changes integrate out in closed form (Laplace's method), and the levels of noise are
summed. A further fault pays for itself only if it fits enough better to beat its odds and the sizes it could have had.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np
from scipy.special import logsumexp, ndtr

from ...arrays import Array
from ...progress import Progress
from .candidates import Candidate
from .noise import LEVELS, LOG_CHANCES, WALL_SPREAD, Level, Noise
from .trials import Change

MOST_FAULTS = 4
_STEPS = 4
_NUDGE = 0.02  # of a candidate's spread
_ROUNDS = 10
_MOST_USUAL = np.array([1.5, 0.06])  # of the wall's change, and of the nozzles' flow that no fault accounts for
_REFINED, _OF_A_FAMILY = 32, 10  # fits in a round, at most
_HOPELESS = 9.0  # how far a weight may lie under the best, and the fit still be refined
Item = TypeVar("Item")
Family = frozenset[tuple[str, str]]  # the same faults, wherever they lie


@dataclass(frozen=True, eq=False)
class Fit:
    """`faults` with their `sizes` and their standard `errors`, the `usual` changes, and the likeliest `level` of noise.

    `weight` is the logarithm of its chance, but for a constant.
    """

    faults: tuple[Candidate, ...]
    sizes: Array
    errors: Array
    usual: Array
    level: Level = Level()
    weight: float = 0.0

    @property
    def family(self) -> Family:
        """Its faults' names."""
        return frozenset(fault.name for fault in self.faults)

    def has(self, kind: str) -> bool:
        """Whether it holds a fault of this kind."""
        return any(fault.kind == kind for fault in self.faults)


class Scales:
    """Fits explanations to one set of readings."""

    def __init__(self, noise: Noise) -> None:
        self.noise, self.trials = noise, noise.trials
        self.slopes = noise.slopes[self.trials.read]

    def change(self, faults: Sequence[Candidate], sizes: Array, usual: Array) -> Change:
        """All that differs from the machine file."""
        first = Change(self.trials.inlet + usual[2:], float(usual[0]), float(usual[1]))
        return first.plus((fault.change for fault in faults), sizes.tolist())

    def nudged(self, faults: Sequence[Candidate], sizes: Array, usual: Array) -> tuple[list[Change], Array]:
        """That change, then one for each size nudged down, since some cannot rise; and those nudges."""
        base, steps = self.change(faults, sizes, usual), np.array([-_NUDGE * fault.spread for fault in faults])
        return [base, *(base.plus([fault.change], [step]) for fault, step in zip(faults, steps, strict=True))], steps

    def screen(self, explanations: Sequence[tuple[Candidate, ...]], near: Fit) -> list[Fit]:
        """Rough fits, as if each fault acted in proportion to its size. That takes one solve for each candidate."""
        base = self.change(near.faults, near.sizes, near.usual)
        steps = {fault: fault.trial_size for one in explanations for fault in one}
        steps.update(zip(near.faults, -near.sizes, strict=True))
        seen = self._seen([base, *(base.plus([fault.change], [step]) for fault, step in steps.items())])
        slope = {
            fault: (row - seen[0]) / (step or 1) for (fault, step), row in zip(steps.items(), seen[1:], strict=True)
        }
        gaps = self.trials.values - seen[0] + self.slopes @ near.usual
        gaps = gaps + sum(size * slope[fault] for fault, size in zip(near.faults, near.sizes, strict=True))
        fits = []
        for count, alike in _by_count(explanations, len).items():
            slopes = np.reshape([[slope[fault] for fault in one] for one in alike], (len(alike), count, len(gaps)))
            fits += self._weighed(alike, np.tile(gaps, (len(alike), 1)), slopes)
        return fits

    def refine(self, fits: Sequence[Fit]) -> list[Fit]:
        """The fits after a step through the solver."""
        nudged = [self.nudged(fit.faults, fit.sizes, fit.usual) for fit in fits]
        seen = iter(self._seen([change for changes, _ in nudged for change in changes]))
        linear = []
        for fit, (_, steps) in zip(fits, nudged, strict=True):
            base = next(seen)
            slopes = np.reshape([(next(seen) - base) / step for step in steps], (len(steps), len(base)))
            linear.append(
                (fit.faults, self.trials.values - base + self.slopes @ fit.usual + fit.sizes @ slopes, slopes)
            )
        refined = []
        for alike in _by_count(linear, lambda one: len(one[0])).values():
            faults, gaps, by_fault = zip(*alike, strict=True)
            refined += self._weighed(faults, np.array(gaps), np.array(by_fault))
        return refined

    def _weighed(self, explanations: Sequence[tuple[Candidate, ...]], gaps: Array, slopes: Array) -> list[Fit]:
        """`gaps` is what the readings leave to be explained, as explanation × reading; `slopes` has the faults between."""
        priors = [[(fault.spread, fault.least, *fault.limits) for fault in one] for one in explanations]
        spread, least, low, high = np.moveaxis(np.reshape(priors, (*slopes.shape[:2], 4)), 2, 0)
        floor = np.where(low, low, least)
        means, errors, weights = _posterior(self._whitenings, gaps, slopes, spread)
        allowed = _chance_within(means, errors, least, low, high) / _chance_within(0, spread, least, low, high)
        weights += np.log(allowed).sum(axis=2) + LOG_CHANCES[:, None]
        total = logsumexp(weights, axis=0)
        shares = np.exp(weights - total)[:, :, None]
        sizes = (shares * means.clip(floor, high)).sum(axis=0)
        errors = np.sqrt((shares * (errors**2 + (means.clip(floor, high) - sizes) ** 2)).sum(axis=0))
        total += [sum(np.log(fault.odds) for fault in faults) for faults in explanations]
        left, fits = gaps - np.einsum("ef,efr->er", sizes, slopes), []
        for index, level in enumerate(weights.argmax(axis=0).tolist()):
            whiten = self._whitenings[level]
            usual = whiten @ left[index] @ whiten @ self.slopes * self.noise.spreads**2
            fits.append(
                Fit(explanations[index], sizes[index], errors[index], usual, LEVELS[level], float(total[index]))
            )
        return fits

    def settle(self, fit: Fit, is_wall_free: bool) -> Change:
        """The change to calibrate with. It follows each stop's gauges and the meter, but none that the fit calls wrong."""
        covariance = self.noise.of_readings(fit.level._replace(swing=Level().swing, meter=0.002, meter_bias=0))
        for fault in fit.faults:
            shift = np.broadcast_to(fault.change.shift, len(covariance))
            covariance = covariance + np.outer(shift, shift) * (30 * fault.spread) ** 2
        spreads = np.append(3.0 * is_wall_free, self.noise.spreads[1:])
        spreads[1] *= not fit.has("meter")
        covariance = covariance + (self.slopes * (spreads**2 - self.noise.spreads**2)) @ self.slopes.T
        usual, whiten = fit.usual, _whitening(covariance)
        for _ in range(_STEPS):
            seen = self.trials.seen([self.change(fit.faults, fit.sizes, usual)])
            gaps = np.nan_to_num(self.trials.values - seen[0]) + self.slopes @ usual
            usual = gaps @ whiten.T @ whiten @ self.slopes * spreads**2
            usual[:2] = np.clip(usual[:2], -_MOST_USUAL, _MOST_USUAL)
        return self.change(fit.faults, fit.sizes, usual)

    def wall_error(self, fit: Fit) -> float:
        """The standard error of the wall's change, by the readings alone."""
        prior = WALL_SPREAD**2 + sum(fault.spread**2 for fault in fit.faults if fault.kind == "roughness")
        variance = float(
            self.expected(replace(fit, level=fit.level._replace(swing=Level().swing)))[1][self.trials.wall_row[0]]
        )
        return float(max(1 / max(variance, 1e-12) - 1 / prior, 1e-6) ** -0.5)

    def expected(self, fit: Fit) -> tuple[Array, Array]:
        """The true value of every row if this fit is right, and its variance."""
        changes, steps = self.nudged(fit.faults, fit.sizes, fit.usual)
        rows = self.trials.solve(changes)
        seen = self.trials.seen(changes, rows)
        spreads = np.array([fault.spread for fault in fit.faults])
        by_row, by_reading = ((one[1:] - one[0]) * (spreads / steps)[:, None] for one in (rows, seen))
        every, level = np.arange(rows.shape[1]), fit.level
        cross = self.noise.of_rows(level, every, self.trials.read) + by_row.T @ by_reading
        gain = np.linalg.solve(self.noise.of_readings(level) + by_reading.T @ by_reading, cross.T).T
        gap = self.trials.values - seen[0] + self.slopes @ fit.usual + fit.sizes / spreads @ by_reading
        mean = rows[0] - self.noise.slopes @ fit.usual - fit.sizes / spreads @ by_row + gain @ gap
        prior = np.diag(self.noise.of_rows(level, every, every)) + (by_row**2).sum(axis=0)
        return mean, np.maximum(prior - (gain * cross).sum(axis=1), 0)

    @cached_property
    def _whitenings(self) -> Array:
        return np.array([_whitening(self.noise.of_readings(level)) for level in LEVELS])

    def _seen(self, changes: Sequence[Change]) -> Array:
        """Where there is no balance, readings so far off that the fit has no chance."""
        return np.nan_to_num(self.trials.seen(changes), nan=1e4)


def _by_count(items: Iterable[Item], count: Callable[[Item], int]) -> dict[int, list[Item]]:
    groups = defaultdict(list)
    for item in items:
        groups[count(item)].append(item)
    return groups


def _whitening(covariance: Array) -> Array:
    return np.linalg.inv(np.linalg.cholesky(covariance))


def _posterior(whitenings: Array, gaps: Array, slopes: Array, spread: Array) -> tuple[Array, Array, Array]:
    """By level and explanation: the sizes' means and standard errors, and the logarithm of the readings' density."""
    columns = np.concatenate([gaps[:, None], slopes * spread[:, :, None]], axis=1)
    products = np.empty((len(whitenings), len(columns), columns.shape[1], columns.shape[1]))
    for product, whiten in zip(products, whitenings, strict=True):
        white = (columns.reshape(-1, len(whiten)) @ whiten.T).reshape(columns.shape)
        product[:] = white @ white.transpose(0, 2, 1)
    precision = products[..., 1:, 1:] + np.eye(spread.shape[1])
    covariance = np.linalg.inv(precision)
    mean = (covariance @ products[..., 1:, :1])[..., 0]
    misfit = products[..., 0, 0] - (mean * products[..., 0, 1:]).sum(axis=-1)
    density = (
        np.log(np.einsum("lrr->lr", whitenings)).sum(axis=1)[:, None] - (misfit + np.linalg.slogdet(precision)[1]) / 2
    )
    return mean * spread, np.sqrt(np.abs(np.einsum("leff->lef", covariance))) * spread, density


def _chance_within(mean: Array | float, error: Array, least: Array, low: Array, high: Array) -> Array:
    """That a normal size is within its limits, and not nearer 0 than `least`."""
    above, below = (
        np.maximum(ndtr((end - mean) / error) - ndtr((start - mean) / error), 0)
        for start, end in ((least, high), (low, -least))
    )
    return np.asarray(above + below + 1e-200)


def weigh(scales: Scales, candidates: Sequence[Candidate], progress: Progress) -> list[tuple[float, list[Fit]]]:
    """Each family's chance and fits, the likeliest first in both.

    The search moves to the best explanation so far, screens it with a fault added, taken away or exchanged, and refines
    the promising ones.
    """
    best = Fit((), np.empty(0), np.empty(0), np.zeros(len(scales.noise.spreads)))
    best = scales.refine([best])[0]
    refined, rough, visited = {frozenset(best.faults): best}, {}, set()
    for number in range(_ROUNDS):
        progress(1 - 0.6**number)
        if is_new := frozenset(best.faults) not in visited:
            visited.add(frozenset(best.faults))
            fewer = [tuple(one for one in best.faults if one is not fault) for fault in best.faults]
            kept = [*fewer, *([best.faults] if len(best.faults) < MOST_FAULTS else [])]
            more = [(*some, new) for some in kept for new in candidates if all(new.name != old.name for old in some)]
            rough.update({frozenset(fit.faults): fit for fit in scales.screen([*fewer, *more], best)})
        families = _families({**rough, **refined}.values())
        least = families[0][1][0].weight - _HOPELESS
        promising = [fit for _, fits in families for fit in fits[:_OF_A_FAMILY] if fit.weight > least][:_REFINED]
        waiting = [fit for fit in promising if frozenset(fit.faults) not in refined]
        if not (waiting or is_new):
            break
        if waiting:
            refined.update({frozenset(fit.faults): fit for fit in scales.refine(scales.refine(waiting))})
        best = _families(refined.values())[0][1][0]
    return _families({**rough, **refined}.values())


def evidence(families: Sequence[tuple[float, list[Fit]]]) -> float:
    """The logarithm of the readings' chance under all explanations, to compare two machine files by."""
    return float(logsumexp([fit.weight for _, fits in families for fit in fits]))


def _families(fits: Iterable[Fit]) -> list[tuple[float, list[Fit]]]:
    ranked, families = sorted(fits, key=lambda fit: -fit.weight), defaultdict(list)
    for fit in ranked:
        families[fit.family].append(fit)
    total = logsumexp([fit.weight for fit in ranked])
    chances = [(sum(math.exp(fit.weight - total) for fit in own), own) for own in families.values()]
    return sorted(chances, key=lambda pair: -pair[0])
