"""What the workbench holds: the project's pivots, and the current one as it was last solved."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from qgis.core import QgsProject, QgsSettings
from qgis.PyQt.QtCore import QObject, pyqtSignal

from pivot_gis import SYSTEMS, CheckedDraft, InputError, LiveMap, LiveView, MachineDraft, Progress, Terrain, Wording

from ..host import tell
from ..sources import TerrainChoice
from .pivots import Pivot, recall, remember
from .tasks import Lane
from .words import explained, wording_for

_UNITS = "pivot_gis/units"
_UNDO_STEPS = 50


@dataclass(frozen=True)
class Solved:
    """As far as the work got before any `error`. Each step is kept for as long as what it was made from stands."""

    checked: CheckedDraft | None = None
    terrain: Terrain | None = None
    live: LiveMap | None = None
    view: LiveView | None = None
    error: BaseException | None = None


def _solve(
    known: Solved,
    draft: MachineDraft,
    terrain: Callable[[Progress], Terrain],
    wording: Wording,
    settings: dict[str, Any],
    progress: Progress,
) -> Solved:
    done = replace(known, view=None, error=None)
    try:
        done = replace(done, checked=(checked := done.checked or draft.checked(wording)))
        done = replace(done, terrain=(ground := done.terrain or terrain(progress)))
        done = replace(done, live=(live := done.live or LiveMap(checked.machine, ground, wording, progress)))
        return replace(done, view=live.view(progress=progress, **settings))
    except Exception as error:  # it is shown in place of the verdict
        return replace(done, error=error.with_traceback(None) if isinstance(error, InputError) else error)


class Session(QObject):
    """`changed` follows a new pivot or draft, `solved` its result, and `turned` a new bearing or result.

    `outdated` gives a pivot whose written results are now of another machine or ground.
    """

    changed = pyqtSignal()
    solved = pyqtSignal()
    turned = pyqtSignal()
    closed = pyqtSignal()
    outdated = pyqtSignal(object)

    def __init__(self, parent: Any) -> None:
        super().__init__(parent)
        self.project, self.lane = QgsProject.instance(), Lane(self)
        self.pivots: list[Pivot] = []
        self.pivot: Pivot | None = None
        self.state, self.layer, self.wording = Solved(), "deficit", wording_for(SYSTEMS[0])
        self._watched: list[Any] = []
        self._links = [
            (self.project.readProject, self.read),
            (self.project.cleared, self.read),
            (self.project.writeProject, self._store),
        ]
        for signal, slot in self._links:
            signal.connect(slot)

    def close(self) -> None:
        """Let go of the project and of any job."""
        self._store()
        self.closed.emit()
        self.lane.abandon(for_good=True)
        self._watch(None)
        for signal, slot in self._links:
            signal.disconnect(slot)

    def new_lane(self, parent: Any) -> Lane:
        """For further jobs, which are abandoned with the project."""
        lane = Lane(parent)
        self.closed.connect(lambda: lane.abandon(for_good=True))
        return lane

    def read(self, *_: object) -> None:
        """Take up the project's pivots."""
        self.closed.emit()
        try:
            self.pivots, current, units = recall(self.project)
        except InputError as error:
            self.pivots, current, units = [], 0, None
            tell(explained(error, self.wording))
        units = units or QgsSettings().value(_UNITS)
        self.wording = wording_for(units if units in SYSTEMS else SYSTEMS[0])
        self.pivot = self.pivots[min(current, len(self.pivots) - 1)] if self.pivots else None
        self.reload()

    def store(self) -> None:
        """Put the pivots in the project, which then has changes to save."""
        current = self.pivots.index(self.pivot) if self.pivot else 0
        remember(self.project, self.pivots, current, self.wording.units)

    def _store(self, *_: object) -> None:
        if self.pivots:
            self.store()

    def free_name(self, pattern: Callable[[int], str]) -> str:
        """The first that no pivot has."""
        taken = {one.draft.name for one in self.pivots}
        return next(name for name in map(pattern, itertools.count(1)) if name not in taken)

    def select(self, pivot: Pivot | None) -> None:
        """Work on this one, adding it if it is new."""
        self.pivots += [pivot] if pivot and pivot not in self.pivots else []
        self.pivot = pivot
        self.store()
        self.reload()

    def remove(self) -> None:
        """Forget the current one. Its files stay."""
        self.pivots = [one for one in self.pivots if one is not self.pivot]
        self.select(self.pivots[-1] if self.pivots else None)

    def set_units(self, units: str) -> None:
        """For this project, and for new ones."""
        QgsSettings().setValue(_UNITS, units)  # noqa: QGS202
        self.wording = wording_for(units)
        self.select(self.pivot)

    def set_terrain(self, terrain: TerrainChoice) -> None:
        """The current pivot's."""
        if self.pivot and terrain != self.pivot.terrain:
            self.pivot.terrain = terrain
            self.outdated.emit(self.pivot)
            self.select(self.pivot)

    def edit(self, draft: MachineDraft, undoable: bool = True) -> None:
        """Put a corrected machine in the current one's place, and drop what was being tried on the old."""
        if (pivot := self.pivot) and draft != pivot.draft:
            pivot.earlier = [*pivot.earlier[-_UNDO_STEPS:], pivot.draft] if undoable else pivot.earlier
            pivot.draft, pivot.is_saved, pivot.what_if = draft, False, {}
            self.store()
            self.outdated.emit(pivot)
            self._restart(Solved(terrain=self.state.terrain, view=self.state.view))

    def reread(self, even_if_edited: bool = False) -> None:
        """Read the machine file again too. Edits that this replaces can be brought back by `undo`."""
        if (pivot := self.pivot) and pivot.file and (pivot.is_saved or even_if_edited):
            try:
                draft = MachineDraft.read_file(pivot.file, self.wording)
            except InputError as error:
                tell(explained(error, self.wording), is_warning=True)
            else:
                if pivot.as_read != draft or (even_if_edited and (pivot.draft.rows or not pivot.is_saved)):
                    self.edit(draft)
                pivot.is_saved, pivot.as_read = True, draft
        self.reload()

    def undo(self) -> None:
        """Take back the last edit."""
        if self.pivot and self.pivot.earlier:
            self.edit(self.pivot.earlier.pop(), undoable=False)

    def reload(self, *_: object) -> None:
        """Read the terrain and the machine's tables again."""
        self._watch(self.project.mapLayer(self.pivot.terrain.layer) if self.pivot else None)
        self._restart(Solved())
        self.solved.emit()
        self.turned.emit()

    def withdraw(self, *_: object) -> None:
        """Stop showing a result whose successor is slow to come."""
        if self.state.view:
            self.state = replace(self.state, view=None)
            self.solved.emit()
            self.turned.emit()

    def try_out(self, **changes: Any) -> None:
        """Change what-ifs, as `LiveMap.view` takes them; None takes one back."""
        if self.pivot:
            self.pivot.what_if = {k: v for k, v in {**self.pivot.what_if, **changes}.items() if v is not None}
            self._submit()

    def show_layer(self, name: str) -> None:
        """Draw another map."""
        self.layer = name
        self._submit()

    def turn_to(self, azimuth: float) -> None:
        """Move the lateral."""
        if self.pivot:
            self.pivot.azimuth = azimuth
            self.turned.emit()

    def _restart(self, known: Solved) -> None:
        self.lane.abandon()
        self.state = known
        self.changed.emit()
        self._submit()

    def _submit(self) -> None:
        if pivot := self.pivot:
            known, settings = self.state, {"layer": self.layer, **pivot.what_if}
            terrain = pivot.terrain.opener(self.project) if known.terrain is None else lambda _: known.terrain
            self.lane.submit(partial(_solve, known, pivot.draft, terrain, self.wording, settings), self._arrive)

    def _arrive(self, future: Future[Solved]) -> None:
        old, self.state = self.state, future.result()
        if (pivot := self.pivot) and self.state.checked:
            pivot.draft = self.state.checked.draft
            if pivot.azimuth is None and self.state.view:
                pivot.azimuth = self.state.view.outcome.record["worst_azimuth_deg"]
        if self.state.checked is not old.checked or self.state.error or old.error:
            self.changed.emit()
        self.solved.emit()
        self.turned.emit()

    def _watch(self, layer: Any) -> None:
        """A change to the terrain's layer, or its removal, outdates the result."""
        for signal in self._watched:
            signal.disconnect(self._layer_changed)
        self._watched = [] if layer is None else [layer.crsChanged, layer.dataChanged, layer.willBeDeleted]
        for signal in self._watched:
            signal.connect(self._layer_changed)

    def _layer_changed(self) -> None:
        self._watch(None)
        self.lane.abandon()
        self.lane.submit(lambda _: None, self.reload)  # once QGIS has finished with the layer
