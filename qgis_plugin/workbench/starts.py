"""The ways in which a pivot comes to the workbench."""

from __future__ import annotations

import contextlib
import json
from collections.abc import Callable
from concurrent.futures import Future
from pathlib import Path
from typing import Any

from qgis.core import QgsRasterLayer
from qgis.PyQt.QtCore import QObject, pyqtSignal
from qgis.PyQt.QtWidgets import QFileDialog

from pivot_gis import Features, MachineDraft, inventory_of

from ..host import FOLDER, say, tell
from ..layers import REGION, file_of, is_region, project_dems
from ..sources import TerrainChoice, crs_text, plain_wkb
from .exports import machine_files
from .pivots import Pivot
from .session import Session
from .terrain_box import TerrainBox
from .words import explained


class Starts(QObject):
    """`added` follows each."""

    added = pyqtSignal()

    def __init__(self, session: Session, terrain: TerrainBox, canvas: Any) -> None:
        super().__init__(session)
        self.session, self.terrain, self.canvas, self.lane = session, terrain, canvas, session.new_lane(self)

    def at_point(self, centre: Any, metres: float) -> None:
        """From a drag on the map."""
        crs, name, wording = self.canvas.mapSettings().destinationCrs(), self._name(), self.session.wording
        owner = say("Pivot point")
        self._add(lambda: MachineDraft.at((centre.x(), centre.y(), crs_text(crs, owner, False)), metres, name, wording))

    def at_position(self, position: str, length: str) -> None:
        """From pasted coordinates or a link."""
        name, wording = self._name(), self.session.wording
        self._add(lambda: MachineDraft.at(position, length, name, wording))

    def in_outline(self, layer: Any, feature: Any) -> None:
        """From a picked feature."""
        if layer is None:
            tell(say("No outline is there. Click on a polygon or a line of a visible layer."), seconds=6)
        elif is_region(layer):
            self.from_row(layer, feature)
        else:
            label, crs, shape, name, wording = (
                layer.name(),
                layer.crs(),
                plain_wkb(feature.geometry()),
                self._name(),
                self.session.wording,
            )

            def draft() -> MachineDraft:
                outline = inventory_of(Features.from_wkb(label, crs_text(crs, label), [shape], {}), Path())
                return MachineDraft.in_outline(outline, name, wording)

            self._add(draft)

    def ask_for_file(self) -> None:
        """From a machine file that the user chooses."""
        start = self.session.project.homePath()
        if path := QFileDialog.getOpenFileName(self.terrain, say("Open a machine"), start, machine_files())[0]:
            self.from_file(Path(path))

    def from_file(self, path: Path, then: Callable[[], object] | None = None, **settings: Any) -> None:
        """A file that is open already is read again in its place."""
        wording = self.session.wording
        self._add(lambda: MachineDraft.read_file(path, wording), then, **{"file": path, "is_saved": True, **settings})

    def example(self) -> None:
        """The sample, with its DEM as a layer. It has no file of its own, since the plugin's folder is not the user's."""
        dem = (FOLDER / "example" / "dem.tif").resolve()
        layer = next((one for one in project_dems() if file_of(one) == dem), None)
        layer = layer or self.session.project.addMapLayer(QgsRasterLayer(str(dem), say("DEM of the example")))
        self.from_file(dem.with_name("invernada.toml"), file=None, is_saved=False, terrain=TerrainChoice(layer.id()))

    def from_row(self, layer: Any, feature: Any, then: Callable[[], object] | None = None) -> None:
        """One of a region's pivots, on the region's terrain as far as that is known."""
        if feature["status"] != "ok":
            tell(str(feature["message"]), is_warning=True)
            return
        noted, own = json.loads(layer.customProperty(REGION) or "{}"), file_of(layer)
        region = own.parent if own and (own.parent / "batch.json").exists() else Path(noted.get("folder", ""))
        terrain = TerrainChoice(*noted["terrain"]) if noted else self._terrain_of(region)
        folder = region / "pivots" / Path(str(feature["folder"])).name
        self.from_file(folder / "machine.toml", then, terrain=terrain, folder=folder)

    def _terrain_of(self, region: Path) -> TerrainChoice:
        """What a region from the command line says of it; failing that, what the box offers."""
        with contextlib.suppress(OSError, ValueError, KeyError, TypeError):
            record = json.loads((region / "batch.json").read_text(encoding="utf-8"))
            if record.get("terrain_sources"):
                return TerrainChoice(public="public")
            (source,) = record["inputs"]["terrain"]
            if found := [path for place in (region, *region.parents) if (path := place / source).is_file()]:
                return TerrainChoice(file=str(found[0]))
        return self.terrain.choice

    def _name(self) -> str:
        return self.session.free_name(lambda number: say("Pivot {number}", number=number))

    def _add(self, make: Callable[[], MachineDraft], then: Callable[[], object] | None = None, **settings: Any) -> None:
        def done(future: Future[MachineDraft]) -> None:
            if error := future.exception():
                tell(explained(error, self.session.wording), is_warning=True)
                return
            new = Pivot(future.result(), **{"terrain": self.terrain.choice, **settings})
            same = next((one for one in self.session.pivots if new.file and one.file == new.file), None)
            self.session.select(same or new)
            if same:
                self.session.reread(even_if_edited=new.folder is None)  # a region's row keeps its corrections
            self.added.emit()
            if then:
                then()

        self.lane.submit(lambda _: make(), done)
