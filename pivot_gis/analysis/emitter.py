"""An emitter's flow law from bench readings, or its throw from a radial catch test."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..errors import InputError, PathLike
from ..messages import Message
from ..model.catalog import orifice_flow
from ..model.drip import Emitter
from ..model.observations import FlowReadings, RadialReadings
from ..water import bench
from ..water.bench import Throw


@dataclass(frozen=True, eq=False)
class FlowTest:
    """With several pressures, `fit` is k, x and R² of q = k hˣ in the readings' own units, and `law` the same in SI.

    `cv` is the manufacturing variation and `cd` the discharge coefficient, where the readings give them.
    """

    source: PathLike
    readings: FlowReadings
    fit: tuple[float, float, float] | None
    law: Emitter | None
    cv: float | None
    cd: float | None
    warnings: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class RadialTest:
    """The throw in each class of wind."""

    source: PathLike
    readings: RadialReadings
    throws: dict[str, Throw]
    warnings: tuple[str, ...]


def fit_flows(source: PathLike, readings: FlowReadings, bore: float | None) -> FlowTest:
    """All that the readings can tell."""
    flow, pressure, ((flow_factor, _), (head_factor, _)) = readings.flow, readings.pressure, readings.units
    steps = np.zeros(len(flow), int) if pressure is None else bench.pressure_steps(pressure)
    cv, fit, law, warnings = bench.manufacturing_cv(steps, flow), None, None, []
    if pressure is not None and steps.any():
        k, x, r2 = fit = bench.fit_power_law(pressure / head_factor, flow / flow_factor)
        if abs(x) > 3:
            cause = Message("the readings give an exponent of {x}, which no emitter has", x=round(x, 1))
            raise InputError(cause, "Look for a mistyped one", source)
        middle = float(np.exp(np.log(pressure).mean()))
        law = Emitter(k * (middle / head_factor) ** x * flow_factor, middle, min(max(x, 0), 1), cv)
        if not -0.05 <= x <= 1.05 or (r2 < 0.9 and x > 0.2):
            warnings.append(Message("These readings do not follow q = k hˣ well; look for a wrong one."))
    cd = float(np.mean(flow / orifice_flow(bore, 1, pressure))) if bore and pressure is not None else None
    if cd and cd > 1.02:
        warnings.append(Message("A discharge coefficient above 1 is impossible; check the diameter and the units."))
    return FlowTest(source, readings, fit, law, cv, cd, tuple(warnings))


def measure_throws(source: PathLike, readings: RadialReadings) -> RadialTest:
    """The wetted and effective radius, and the profile."""
    throws = {wind: bench.radial_throw(*cans) for wind, cans in readings.classes.items()}
    cut = any(math.isclose(throws[wind].effective_radius, cans[0].max()) for wind, cans in readings.classes.items())
    warning = Message("The last can is still wet, so the sprinkler may reach farther.")
    return RadialTest(source, readings, throws, (warning,) * cut)
