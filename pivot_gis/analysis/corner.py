"""Warnings about a corner arm as it runs."""

from __future__ import annotations

import numpy as np

from ..messages import Amount, Message
from ..model.corner import Corner
from ..model.turn import Operation

_WIDEST_STEP = 2.0  # degrees
_LIKE_DEPTH = (0.67, 1.5)  # of the spans'
_NOTABLE = 0.1  # of the ground under the arm


def corner_warnings(operation: Operation, corner: Corner) -> list[str]:
    """Too coarse a step, a boundary that is never met, and nozzles that do not suit the spans'."""
    warnings, step = list[str](), float(np.diff(operation.sweep.closed).max())
    if step > _WIDEST_STEP:
        warnings.append(
            Message(
                "A corner arm swings too far in {step} to be mapped well; use a smaller step.",
                step=Amount(step, "angle", 1),
            )
        )
    if corner.path.angle.max() < 5:
        warnings.append(Message("The corner arm hardly folds, so the boundary may be that of a larger field."))
    return [*warnings, *_unlike_depth(operation, corner)]


def _unlike_depth(operation: Operation, corner: Corner) -> list[str]:
    machine = operation.machine
    edges = np.linspace(corner.hinge, machine.lateral.length, 41)
    covered = corner.pace(operation.azimuth[:, None], (edges[1:] + edges[:-1]) / 2) @ np.diff(edges**2)
    flow, arm = machine.sprinklers.flow, machine.on_arm
    wanted = np.maximum(covered, 1) * flow[~arm].sum() / corner.hinge**2
    ratio = operation.running[:, arm] @ flow[arm] / wanted
    unlike = ((ratio < _LIKE_DEPTH[0]) | (ratio > _LIKE_DEPTH[1])) & (covered > _NOTABLE * covered.max())
    if covered[unlike].sum() <= _NOTABLE * covered.sum():
        return []
    return [
        Message(
            "At {azimuths} the corner arm's nozzles give {low} to {high} of the spans' depth. Check its chart or its "
            "table of flows; the arm may also move otherwise than is modelled.",
            azimuths=operation.sweep.describe(unlike, 4),
            low=Amount(ratio[unlike].min(), "share"),
            high=Amount(ratio[unlike].max(), "share"),
        )
    ]
