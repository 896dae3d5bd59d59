"""Import paths of earlier releases, which keep working through this one table."""

from __future__ import annotations

import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType

# An old module, and the modules that now hold its names, first come first served. An old package has none.
MOVED = {
    "formats": "",
    "formats.archives": "storage.archives",
    "formats.bench_file": "inputs.bench outputs.emitter",
    "formats.cans_file": "inputs.cans",
    "formats.cells": "storage.tables.cells",
    "formats.chart": "inputs.chart",
    "formats.columns": "storage.tables.columns inputs.columns",
    "formats.content": "storage.content",
    "formats.dem_choice": "inputs.terrain.dem_choice",
    "formats.dem_file": "inputs.terrain.dem retired",
    "formats.design_file": "inputs.specification retired",
    "formats.drip_file": "inputs.drip retired",
    "formats.fix_quality": "inputs.terrain.fix_quality",
    "formats.foreign": "storage.foreign",
    "formats.geopackage": "storage.geopackage",
    "formats.gps_exchange": "storage.gps_exchange retired",
    "formats.headers": "storage.tables.headers",
    "formats.inventory": "inputs.inventory",
    "formats.machine_file": "inputs.machine",
    "formats.machine_writer": "outputs.machine_file retired",
    "formats.map_files": "outputs.map.files outputs.map.tables retired",
    "formats.mosaic": "storage.mosaic",
    "formats.phone_files": "outputs.crew.phone_files",
    "formats.pipe_keys": "inputs.pipes",
    "formats.positions": "inputs.positions",
    "formats.prescription_files": "inputs.prescription outputs.map.files",
    "formats.pump_file": "inputs.pump",
    "formats.rasters": "storage.rasters",
    "formats.rasters.interface": "storage.rasters.interface",
    "formats.rasters.with_gdal": "storage.rasters.with_gdal",
    "formats.rasters.with_rasterio": "storage.rasters.with_rasterio",
    "formats.readings": "inputs.readings retired",
    "formats.records": "storage.records",
    "formats.remarks": "storage.tables.remarks",
    "formats.rows": "storage.tables.rows",
    "formats.rtklib": "storage.tables.rtklib",
    "formats.settings": "storage.settings",
    "formats.staging": "storage.staging retired",
    "formats.survey_file": "inputs.terrain.survey",
    "formats.survey_heights": "inputs.terrain.survey_heights",
    "formats.table": "storage.tables.reader",
    "formats.terrain_files": "inputs.terrain.opening",
    "formats.text": "storage.text",
    "formats.vectors": "storage.vectors retired",
    "formats.workbook": "storage.tables.workbook",
    "hydraulics.calibration": "analysis.diagnosis.fitting analysis.diagnosis.field analysis.diagnosis.stops retired",
    "jobs.batch.machines": "analysis.from_outline inputs.template jobs.batch.pivot",
    "jobs.cans_comparison": "analysis.cans retired",
    "jobs.crew": "",
    "jobs.crew.error": "inputs.terrain.error",
    "jobs.crew.files": "jobs.crew_sheet",
    "jobs.crew.findings": "analysis.crew.findings retired",
    "jobs.crew.remedies": "analysis.crew.remedies",
    "jobs.describe": "jobs.description inputs.form",
    "jobs.drive": "analysis.drive retired",
    "jobs.outcome": "jobs.result outputs.record",
    "jobs.simulate": "analysis.simulate",
    "jobs.what_if": "inputs.what_if",
    "reports": "",
    "reports.crew": "",
    "reports.crew.content": "analysis.crew.content retired",
    "reports.crew.field_map": "outputs.crew.field_map",
    "reports.crew.page": "outputs.page",
    "reports.crew.sheet": "outputs.crew.sheet",
    "reports.doubts": "analysis.doubts",
    "reports.drawing": "outputs.figures.drawing maps.grid",
    "reports.energy_figure": "outputs.figures.energy retired",
    "reports.evaluation_figures": "outputs.figures.evaluations retired",
    "reports.overview": "outputs.figures.overview retired",
    "reports.verdict": "outputs.verdict",
    "reports.wording": "outputs.wording",
}
_ROOT = __name__.rpartition(".")[0] + "."  # a plugin nests the package under another name


class _Finder:
    """Answers for the old paths. A module that moved whole is the very same object under both names."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        old = name.removeprefix(_ROOT)
        if old == name or old not in MOVED:
            return None
        return ModuleSpec(name, self, is_package=not MOVED[old])  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        homes = [importlib.import_module(_ROOT + new) for new in MOVED[module.__name__.removeprefix(_ROOT)].split()]
        if len(homes) == 1:
            sys.modules[module.__name__] = homes[0]
        for home in reversed(homes):
            vars(module).update({name: value for name, value in vars(home).items() if not name.startswith("__")})


sys.meta_path.insert(0, _Finder())
