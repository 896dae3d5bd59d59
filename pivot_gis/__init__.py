"""Centre-pivot hydraulics on real ground.

    machine = pivot_gis.read_machine("invernada.toml")
    terrain = pivot_gis.open_terrain("dem.tif")
    turn = pivot_gis.simulate(machine, terrain)
    pivot_gis.write_maps(turn, "out")

Names load on first use, so that QGIS can show the plugin even where a library is missing.
"""

import importlib
from typing import TYPE_CHECKING, Any

from . import moved  # noqa: F401
from .errors import CancelledError, ConvergenceError, InputError, MissingLibraryError, OutputError, PivotGisError
from .progress import Progress
from .version import __version__

if TYPE_CHECKING:
    from .analysis.simulate import simulate
    from .inputs.machine import read_machine
    from .inputs.terrain.opening import open_terrain
    from .jobs.map import write_maps
    from .model.machine import Machine
    from .model.turn import Turn
    from .storage.tables.columns import TableOptions
    from .terrain.surface import Terrain

_HOMES = {
    "Machine": "model.machine",
    "TableOptions": "storage.tables.columns",
    "Terrain": "terrain.surface",
    "Turn": "model.turn",
    "open_terrain": "inputs.terrain.opening",
    "read_machine": "inputs.machine",
    "simulate": "analysis.simulate",
    "write_maps": "jobs.map",
}
__all__ = [
    "CancelledError",
    "ConvergenceError",
    "InputError",
    "Machine",
    "MissingLibraryError",
    "OutputError",
    "PivotGisError",
    "Progress",
    "TableOptions",
    "Terrain",
    "Turn",
    "__version__",
    "open_terrain",
    "read_machine",
    "simulate",
    "write_maps",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
