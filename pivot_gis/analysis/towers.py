"""The ground under a machine's towers."""

from __future__ import annotations

from dataclasses import dataclass

from ..arrays import Array
from ..model.machine import Machine
from ..model.sweep import Sweep
from ..terrain.ground import Ground


@dataclass(frozen=True, eq=False)
class Towers:
    """The `ground` at each bearing of `sweep`."""

    machine: Machine
    sweep: Sweep
    ground: Ground

    @property
    def elevation(self) -> Array:
        """Azimuth × tower."""
        return self.ground.elevation[:, 1:]

    @property
    def slope(self) -> Array:
        """That of the span that ends at each tower, rising outward."""
        return self.machine.lateral.slopes(self.ground.elevation)
