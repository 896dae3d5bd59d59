"""A turn drawn on its map grid."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..model.turn import NEGLIGIBLE_DEFICIT, Operation, Turn
from ..terrain.frame import LocalFrame
from ..units import INCH
from .grid import Grid, PolarField


@dataclass(frozen=True, eq=False)
class Layer:
    """One raster's values by bearing × `distance`, in SI. `kind` names their unit.

    The raster ends at the field's edge, unless `fringe` lets it run on over the wetted ground.
    Values under `floor` are shown as 0. Distances are radii, unless they run `on_pipe`, round a corner arm's hinge.
    """

    name: str
    kind: str
    distance: Array
    values: Array
    fringe: bool = False
    floor: float | None = None
    on_pipe: bool = False


def map_layers(turn: Turn) -> list[Layer]:
    """Pressure, deficit and depth; then peak rate and runoff, and net depth, if the turn has them."""
    layers = [
        Layer("pressure", "head", turn.stations, turn.hanging_pressure, on_pipe=True),
        Layer("deficit", "head", turn.shortfall.distance, turn.shortfall.head, floor=NEGLIGIBLE_DEFICIT, on_pipe=True),
        Layer("depth", "depth", turn.radius, turn.depth, fringe=True),
    ]
    if turn.peak_rate is not None and turn.runoff is not None:
        layers += [
            Layer("peak_rate", "rate", turn.radius, turn.peak_rate),
            Layer("runoff", "depth", turn.radius, turn.runoff),
        ]
    if weather := turn.machine.weather:
        layers.append(Layer("net_depth", "depth", turn.radius, turn.depth * (1 - weather.loss), fringe=True))
    return layers


def map_grid(turn: Turn, cell: float, crs: str | None = None) -> Grid:
    """The grid that holds all wetted ground, in `crs` or the site's own if that suits a map."""
    frame = LocalFrame.at(turn.machine.site)
    crs = crs or frame.map_crs(turn.machine.site.crs)
    return Grid.around(crs, frame.placement(crs), float(turn.radius[-1]), cell)


def to_stored(values: Array, factor: float) -> Array:
    """SI values in the map's unit, rounded in place to 1/2048 of it, or finer for inches.

    The digits dropped mean nothing, and without them a raster is half the size and quicker to write.
    """
    steps = 32768 if math.isclose(factor, INCH) else 2048
    values *= np.float32(steps / factor)
    np.rint(values, out=values)
    values *= np.float32(1 / steps)
    return values


def draw_layers(
    operation: Operation, layers: list[Layer], grid: Grid, factors: list[float], empty: float = np.nan
) -> Iterator[tuple[int, list[Array]]]:
    """For each strip, its first row and one block per layer, in units of `factors` times SI's."""
    sweep, reach = operation.sweep, operation.sweep.close(operation.reach).astype(np.float32)
    corner = operation.machine.corner
    fields = [
        PolarField(sweep, *corner.on_ground(sweep, layer.distance, layer.values))
        if corner and layer.on_pipe
        else PolarField(sweep, layer.distance, layer.values)
        for layer in layers
    ]
    for strip in grid.strips(sweep, max(float(reach.max()), *(float(layer.distance[-1]) for layer in layers))):
        if corner:
            edge = reach[strip.row] + np.diff(reach)[strip.row] * strip.onward
        else:
            edge = reach[strip.row + (strip.onward > 0.5)] if np.ptp(reach) else reach[0]
        beyond = strip.distance > edge
        blocks = []
        for layer, field, factor in zip(layers, fields, factors, strict=True):
            values = field.at(strip)
            if layer.floor is not None:
                values[values <= layer.floor] = 0
            values = to_stored(values, factor)
            values[beyond & (values <= 0) if layer.fringe else beyond] = empty
            blocks.append(strip.spread(values, empty))
        yield strip.first, blocks


def draw_whole(operation: Operation, layers: list[Layer], grid: Grid, factors: list[float]) -> list[Array]:
    """Each layer as one image, with NaN outside."""
    strips = [blocks for _, blocks in draw_layers(operation, layers, grid, factors)]
    return [np.concatenate(blocks) for blocks in zip(*strips, strict=True)]
