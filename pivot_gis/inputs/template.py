"""A template, which fills in what the rows of an inventory lack."""

from __future__ import annotations

import os
from dataclasses import replace

import numpy as np

from ..errors import located
from ..hydraulics.design import design_machine, specification_of
from ..hydraulics.friction import velocity
from ..model.specification import USUAL_DIAMETERS, Demand, Specification
from ..units import HOUR
from .machine import MachineLike
from .specification import read_specification


def read_template(path: MachineLike) -> Specification:
    """From a machine file or specification, all that does not depend on length.

    Its flow becomes a flow per hectare, its first span's velocity the limit for pipe sizes, and its
    spans and spacing the usual ones. Its inlet pressure and end gun suit its own length alone.
    """
    specification, existing = read_specification(path, as_template=True)
    with located(path if isinstance(path, str | os.PathLike) else None):
        machine = existing or design_machine(specification).machine
    lateral, whole = machine.lateral, specification_of(machine)
    radius = lateral.length + (machine.end_gun.reach if machine.end_gun else 0)
    rate = float(whole.flow or 0) / (whole.angle / 2 * radius**2)
    wider = [size for size in USUAL_DIAMETERS if size > max(lateral.diameters)]
    return replace(
        specification,
        towers=None,
        span=lateral.towers[-1] / len(lateral.towers),
        diameters=None,
        pipes=(),
        friction=lateral.friction,
        pipe_sizes=(*sorted(set(lateral.diameters)), *wider),
        max_velocity=max(specification.max_velocity, 1.05 * float(velocity(whole.flow or 0, lateral.diameters[0]))),
        flow=None,
        demand=specification.demand if specification.flow is None else Demand(rate * 24 * HOUR, 24 * HOUR, 1),
        positions=None,
        own_heads=None,
        own_regulators=None,
        own_heights=None,
        outlets=None,
        spacing=None,
        usual_spacing=round(float(np.median(np.diff(np.unique(machine.sprinklers.distance), prepend=0))), 2),
        wetted_radius=float(np.median(machine.sprinklers.wetted_radius)),
        end_gun=None,
        pump=None,
        for_pump=False,
        drive=machine.drive,
        assumptions=(),
    )
