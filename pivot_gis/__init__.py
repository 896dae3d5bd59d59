"""Centre-pivot hydraulics on real ground.

    result = pivot_gis.map_pivot("invernada.toml", "dem.tif")
    result.summary["deficit_area_pct"], result.positions, result.zones, result.plot()
    result.write("out")

The names here are the public ones; `docs/python.md` describes them. They load on first use, so that QGIS can show
the plugin even where a library is missing.
"""

import importlib
from typing import TYPE_CHECKING, Any

from . import errors, moved, progress  # noqa: F401
from .version import __version__ as __version__

if TYPE_CHECKING:
    from .analysis.simulate import simulate as simulate
    from .errors import (
        CancelledError as CancelledError,
        ConvergenceError as ConvergenceError,
        DownloadError as DownloadError,
        InputError as InputError,
        MissingLibraryError as MissingLibraryError,
        OutputError as OutputError,
        PivotGisError as PivotGisError,
    )
    from .inputs.backdrop import Image as Image
    from .inputs.form import (
        arcs_from_text as arcs_from_text,
        expand_list as expand_list,
        lateral_from_spans as lateral_from_spans,
        pipes_from_text as pipes_from_text,
    )
    from .inputs.inventory import inventory_of as inventory_of, read_inventory as read_inventory
    from .inputs.machine import read_machine as read_machine
    from .inputs.terrain.opening import open_points as open_points, open_terrain as open_terrain
    from .inputs.terrain.public_sources import public_servers as public_servers
    from .inputs.what_if import adjusted as adjusted
    from .jobs.batch.region import RegionMap as RegionMap, map_region as map_region
    from .jobs.cache import terrain_cache as terrain_cache
    from .jobs.calibrate import MachineCalibration as MachineCalibration, calibrate_pivot as calibrate_pivot
    from .jobs.cans import CanTest as CanTest, evaluate_cans as evaluate_cans
    from .jobs.chart import DealerChart as DealerChart, read_dealer_chart as read_dealer_chart
    from .jobs.crew_sheet import CrewSheet as CrewSheet, crew_sheet as crew_sheet
    from .jobs.description import PivotDescription as PivotDescription, describe_pivot as describe_pivot
    from .jobs.design import PivotDesign as PivotDesign, design_pivot as design_pivot
    from .jobs.draft import CheckedDraft as CheckedDraft, MachineDraft as MachineDraft
    from .jobs.drip import DripLaterals as DripLaterals, solve_drip_system as solve_drip_system
    from .jobs.emitter import EmitterTest as EmitterTest, evaluate_emitter as evaluate_emitter
    from .jobs.energy import EnergyAudit as EnergyAudit, energy_audit as energy_audit
    from .jobs.live import LiveMap as LiveMap, LiveView as LiveView
    from .jobs.map import PivotMap as PivotMap, map_pivot as map_pivot, write_maps as write_maps
    from .jobs.quick import QuickMap as QuickMap, quick_map as quick_map
    from .jobs.result import Outcome as Outcome, Result as Result
    from .jobs.towers import TowerSample as TowerSample, sample_towers as sample_towers
    from .maps.classes import (
        GREYS as GREYS,
        RAMPS as RAMPS,
        ColourClass as ColourClass,
        deficit_classes as deficit_classes,
        ramp_classes as ramp_classes,
    )
    from .messages import Message as Message
    from .model.inventory import Inventory as Inventory
    from .model.machine import Machine as Machine
    from .model.turn import Turn as Turn
    from .naming import DECIMAL_MARKS as DECIMAL_MARKS
    from .numerals import typed_number as typed_number
    from .outputs.frames import Raster as Raster
    from .outputs.styles import Styles as Styles
    from .outputs.wording import LANGUAGES as LANGUAGES, Wording as Wording
    from .progress import Progress as Progress
    from .storage.download import Proxy as Proxy
    from .storage.safekeeping import Overwrite as Overwrite
    from .storage.tables.columns import TableOptions as TableOptions
    from .storage.vectors import Features as Features
    from .systems import SYSTEMS as SYSTEMS
    from .terrain.surface import Terrain as Terrain

_NAMES = {
    "jobs.map": "PivotMap map_pivot write_maps",
    "jobs.quick": "QuickMap quick_map",
    "jobs.cache": "terrain_cache",
    "jobs.chart": "DealerChart read_dealer_chart",
    "jobs.design": "PivotDesign design_pivot",
    "jobs.batch.region": "RegionMap map_region",
    "jobs.crew_sheet": "CrewSheet crew_sheet",
    "jobs.calibrate": "MachineCalibration calibrate_pivot",
    "jobs.energy": "EnergyAudit energy_audit",
    "jobs.cans": "CanTest evaluate_cans",
    "jobs.emitter": "EmitterTest evaluate_emitter",
    "jobs.drip": "DripLaterals solve_drip_system",
    "jobs.towers": "TowerSample sample_towers",
    "jobs.description": "PivotDescription describe_pivot",
    "jobs.draft": "CheckedDraft MachineDraft",
    "jobs.live": "LiveMap LiveView",
    "jobs.result": "Outcome Result",
    "outputs.frames": "Raster",
    "outputs.styles": "Styles",
    "outputs.wording": "LANGUAGES Wording",
    "analysis.simulate": "simulate",
    "inputs.backdrop": "Image",
    "inputs.machine": "read_machine",
    "inputs.what_if": "adjusted",
    "inputs.inventory": "inventory_of read_inventory",
    "inputs.terrain.opening": "open_points open_terrain",
    "inputs.terrain.public_sources": "public_servers",
    "inputs.form": "arcs_from_text expand_list lateral_from_spans pipes_from_text",
    "storage.download": "Proxy",
    "storage.safekeeping": "Overwrite",
    "storage.tables.columns": "TableOptions",
    "storage.vectors": "Features",
    "maps.classes": "GREYS RAMPS ColourClass deficit_classes ramp_classes",
    "terrain.surface": "Terrain",
    "model.inventory": "Inventory",
    "model.machine": "Machine",
    "model.turn": "Turn",
    "messages": "Message",
    "naming": "DECIMAL_MARKS",
    "numerals": "typed_number",
    "systems": "SYSTEMS",
    "errors": "CancelledError ConvergenceError DownloadError InputError MissingLibraryError OutputError PivotGisError",
    "progress": "Progress",
}
_HOMES = {name: module for module, names in _NAMES.items() for name in names.split()}

if not TYPE_CHECKING:  # a type checker goes by the imports above, and so catches a name that is not there
    __all__ = sorted([*_HOMES, "__version__"])

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(f".{_HOMES[name]}", __name__), name)

    def __dir__() -> list[str]:
        return __all__
