"""Bench tests of emitters: the flow law, repeats, and radial catch tests."""

from __future__ import annotations

import bisect
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, mean_by
from ..messages import Message
from ..model.drip import COMPENSATING
from ..model.outlets import RadialProfile
from .uniformity import coefficient_of_variation


def fit_power_law(pressure: Array, flow: Array) -> tuple[float, float, float]:
    """k, x and R² of q = k hˣ, by least squares on the logarithms, in whatever units are given.

    >>> flows = np.array([19.20, 27.80, 34.37, 39.90, 44.67, 49.08])
    >>> [round(value, 3) for value in fit_power_law(np.arange(50, 301, 50), flows)]
    [2.486, 0.524, 1.0]
    """
    x, y = np.log(pressure), np.log(flow)
    exponent, intercept = np.polyfit(x, y, 1)
    spread = float(((y - y.mean()) ** 2).sum())
    explained = 1 - float(((y - intercept - exponent * x) ** 2).sum()) / spread if spread > 1e-20 else 1.0
    return float(np.exp(min(intercept, 700))), float(exponent), explained


def flow_regime(exponent: float) -> Message:
    """The usual name for an emitter with this exponent."""
    names = (
        Message("pressure-compensating"),
        Message("partly compensating"),
        Message("turbulent"),
        Message("transitional"),
        Message("laminar"),
    )
    return names[bisect.bisect_left((COMPENSATING, 0.4, 0.6, 0.85), exponent)]


def pressure_steps(pressure: Array) -> Array:
    """For each reading its step, from 0. Readings within 2 % of a step's lowest are repeats of it."""
    firsts: list[float] = []
    for value in np.unique(pressure).tolist():
        if not firsts or value > 1.02 * firsts[-1]:
            firsts.append(value)
    return np.asarray(np.searchsorted(firsts, pressure, side="right") - 1)


def manufacturing_cv(steps: Array, flow: Array) -> float | None:
    """The mean CV of the steps that have repeats; None if none has."""
    groups = [flow[steps == step] for step in np.flatnonzero(np.bincount(steps) > 1)]
    return float(np.mean([coefficient_of_variation(group) for group in groups])) if groups else None


@dataclass(frozen=True, eq=False)
class Throw:
    """A radial test. The effective radius reaches the last can with 10 % of the `mean` catch of the wetted ones."""

    wetted_radius: float
    effective_radius: float
    mean: float
    profile: RadialProfile


def radial_throw(distance: Array, catch: Array) -> Throw:
    """Cans at the same distance are averaged. The profile falls to nothing at the first dry can."""
    radii, rate = mean_by(distance, catch)
    last = int(np.flatnonzero(rate)[-1])
    mean = float(rate[: last + 1].mean())
    edge = radii[last + 1] if last + 1 < len(radii) else radii[-1] + (radii[-1] - radii[-2]) / 2
    profile = RadialProfile(np.append(radii[: last + 1], edge), np.append(rate[: last + 1], 0))
    return Throw(float(radii[last]), float(radii[rate >= 0.1 * mean][-1]), mean, profile)
