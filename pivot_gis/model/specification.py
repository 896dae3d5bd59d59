"""What a sprinkler package is designed from."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from ..arrays import Array
from ..units import HOUR, PSI
from .catalog import Catalog, load_catalog
from .machine import Drive, Site
from .outlets import EndGun, RadialProfile, Regulator, Sprinklers
from .pipe import Friction, HazenWilliams, Pipe
from .pump import Pump

USUAL_DIAMETERS = (0.1469, 0.1627, 0.1977, 0.2485)  # m, inner: 6", 6⅝", 8" and 10"


@dataclass(frozen=True)
class Demand:
    """A net `depth` (m) each day, applied in `duration` (s) at an `efficiency`."""

    depth: float = 0.007
    duration: float = 21 * HOUR
    efficiency: float = 0.85

    @property
    def rate(self) -> float:
        """The flow for each square metre, in m/s."""
        return self.depth / (self.duration * self.efficiency)


@dataclass(frozen=True, eq=False)
class Specification:
    """A machine without its nozzles or inlet pressure, in SI. What is None is left to the design.

    The system `flow` is given, or follows from `demand`. Outlets stand at `positions`, or number
    `outlets`, or are `spacing` apart; with `equal_outlets` all have one `nozzle` and the spacing
    varies. An end gun whose flow is 0 gets the flow of its ring. `nozzles_of` keeps a package as it is.
    A position that is repeated has several nozzles, and the `own_` fields are those of `Sprinklers`.
    A `pump` feeds the machine and caps its flow; `for_pump` asks for all that it can keep regulated.
    """

    name: str
    site: Site
    length: float
    towers: tuple[float, ...] | None = None
    span: float = 55.0
    diameters: tuple[float, ...] | None = None
    pipe_sizes: tuple[float, ...] = USUAL_DIAMETERS
    max_velocity: float = 2.5
    friction: Friction = HazenWilliams(130)
    outlet_height: float = 2.5
    fitting_loss: float = 0.0
    flow: float | None = None
    demand: Demand = Demand()
    positions: Array | None = None
    outlets: int | None = None
    spacing: float | None = None
    usual_spacing: float = 2.5
    equal_outlets: bool = False
    nozzle: float | None = None
    nozzles_of: Sprinklers | None = None
    catalog: str = "senninger"
    rated_head: float = 10 * PSI
    regulator: Regulator | None = Regulator()
    wetted_radius: Array | float = 6.0
    pattern: str | RadialProfile = "elliptical"
    end_gun: EndGun | None = None
    drive: Drive = Drive(250 / HOUR)
    assumptions: tuple[str, ...] = ()
    files: tuple[str, ...] = ()
    pipes: tuple[Pipe, ...] = ()
    pipe_height: float | None = None
    own_heads: Array | None = None
    own_regulators: Array | None = None
    own_heights: Array | None = None
    own_catalog: Catalog | None = None
    pump: Pump | None = None
    for_pump: bool = False

    def with_regulation(self, rated_head: float, regulator: Regulator | None) -> Specification:
        """With the same rating, and the same regulator or none, on every outlet."""
        return replace(self, rated_head=rated_head, regulator=regulator, own_heads=None, own_regulators=None)

    @property
    def sizes(self) -> Catalog:
        """The catalogue."""
        return self.own_catalog or load_catalog(self.catalog)

    @property
    def angle(self) -> float:
        """Radians swept."""
        return math.radians(self.site.arc.width if self.site.arc else 360)
