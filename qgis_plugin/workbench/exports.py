"""The jobs that write files: the maps, the crew's sheet, a calibration, and the machine itself."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from pathlib import Path
from typing import Any

from qgis import utils
from qgis.PyQt.QtCore import QObject, pyqtSignal
from qgis.PyQt.QtWidgets import QFileDialog

from pivot_gis import MachineDraft, Outcome, Progress, crew_sheet, map_pivot

from .. import groups
from ..host import open_file, say, tell
from ..layers import MAP, result_layers
from ..parameters import TABLE_FILES
from ..refresh import REFRESHER
from ..sources import backdrop_of
from .backdrop import chosen_backdrop
from .layout import fill_layout, layouts_of, new_layout
from .pivots import Pivot
from .session import Session
from .words import explained

_RESERVED = re.compile(r"(?i)con|prn|aux|nul|(com|lpt)\d")  # on Windows


def folder_name(text: str) -> str:
    """A user's text as one name that every system takes.

    >>> folder_name("../Pivô 3: norte?"), folder_name("con")
    ('Pivô_3_norte', 'con_')
    """
    name = re.sub(r"[^\w.-]+", "_", text)[:60].strip("._") or "pivot"
    return f"{name}_" if _RESERVED.fullmatch(name.partition(".")[0]) else name


_MAPS = (*MAP, "NET_DEPTH")


class Exports(QObject):
    """One runs at a time. `loaded` follows the arrival of layers that are of what the dock shows."""

    loaded = pyqtSignal()
    started = pyqtSignal()

    def __init__(self, session: Session, window: Any) -> None:
        super().__init__(window)
        self.session, self.window, self.lane = session, window, session.new_lane(self)
        session.outdated.connect(_outdate)

    def write_maps(self, for_layout: bool = False) -> None:
        """Into a folder for this what-if, and then into the project."""

        def arrive(folder: Path, layers: list[Any], outcome: Outcome | None) -> None:
            root = self.session.project.layerTreeRoot()
            shown = [layer for layer in layers if root.findLayer(layer).itemVisibilityChecked()]
            for layout in (earlier := layouts_of(folder)):  # their words must not outlive the maps that they told of
                fill_layout(layout, shown, outcome)
            if outcome and for_layout:
                utils.iface.openLayoutDesigner(earlier[0] if earlier else new_layout(folder, shown, outcome, units))

        units = self.session.wording.units
        self._run("maps", map_pivot, _MAPS, arrive)

    def open_sheet(self) -> None:
        """Write the crew's files, load the checks, and show the sheet."""

        def arrive(folder: Path, _: list[Any], outcome: Outcome | None) -> None:
            if outcome:
                open_file(folder / "crew.pdf")

        self._run("crew", partial(crew_sheet, backdrop=backdrop_of(chosen_backdrop())), ("CHECKS",), arrive)

    def load_readings(self) -> None:
        """Fit the machine as it stands to the crew's readings. The result is a further pivot, so the two can be compared."""
        if not (pivot := self.session.pivot):
            return
        start = str(pivot.folder / "crew") if pivot.folder else ""
        readings = QFileDialog.getOpenFileName(self.window, say("Gauge readings"), start, TABLE_FILES)[0]
        if not readings:
            return

        def arrive(folder: Path, _: list[Any], outcome: Outcome | None) -> None:
            if outcome:
                name = self.session.free_name(
                    lambda n: say("{name}, calibration {number}", name=outcome.title, number=n)
                )
                draft = MachineDraft.read_file(folder / "machine.toml").edited("name", name)
                self.session.select(
                    Pivot(draft, pivot.terrain, folder=self._beside(folder.parent.parent, name), notes=[*outcome.lines])
                )

        def calibrate(machine: Any, terrain: Any, **settings: Any) -> Any:
            from pivot_gis import calibrate_pivot  # it needs scipy, and the rest of the workbench must not

            return calibrate_pivot(machine, terrain, readings, **settings)

        self._run("calibration", calibrate, (), arrive, tries=False)

    def save_machine(self, ask: bool = False) -> None:
        """To its own file; or, if it has none or is asked to, to one that the user names."""
        if not (pivot := self.session.pivot) or self.lane.is_busy:
            return
        path, draft, wording = pivot.file, pivot.draft, self.session.wording
        if ask or path is None:
            start = path or Path(self.session.project.homePath(), f"{folder_name(draft.name)}.toml")
            named = QFileDialog.getSaveFileName(self.window, say("Save the machine"), str(start), machine_files())[0]
            if not named:
                return
            path = Path(named if named.lower().endswith(".toml") else f"{named}.toml")

        def done(future: Future[Any]) -> None:
            if error := future.exception():
                tell(explained(error, wording), is_warning=True)
                return
            pivot.file, pivot.is_saved, pivot.as_read = path, pivot.draft == draft, MachineDraft.read_file(path)
            self.session.store()
            self.session.changed.emit()
            tell(
                " ".join([say("Saved as {file}.", file=str(path)), *future.result()]),
                seconds=0 if future.result() else 6,
            )

        self.lane.submit(lambda _: draft.save(path, wording), done)

    def choose_folder(self) -> Path | None:
        """Ask where the current pivot's own folder is to be."""
        pivot, start = self.session.pivot, self.session.project.homePath()
        if pivot and (parent := QFileDialog.getExistingDirectory(self.window, say("Folder for the results"), start)):
            if pivot.folder:  # its maps will no longer be kept up, and would lie on the new ones
                groups.hide_under(pivot.folder)
            pivot.folder = None
            pivot.folder = self._beside(Path(parent), pivot.draft.name)
            self.session.store()
            return pivot.folder
        return None

    def _beside(self, parent: Path, name: str) -> Path:
        """A folder that holds nobody else's results."""
        taken, name = {one.folder for one in self.session.pivots}, folder_name(name)
        paths = (parent / (name if number == 1 else f"{name}_{number}") for number in itertools.count(1))
        return next(path for path in paths if path not in taken and not path.exists())

    def _run(
        self,
        name: str,
        job: Callable[..., Any],
        outputs: tuple[str, ...],
        arrive: Callable[[Path, list[Any], Outcome | None], object],
        tries: bool = True,
    ) -> None:
        """`arrive` gets the folder and its layers; and the outcome, unless the job failed and they are the old ones."""
        pivot, wording = self.session.pivot, self.session.wording
        if not pivot or self.lane.is_busy or not (home := pivot.folder or self.choose_folder()):
            return
        self.session.reread()  # so that the dock shows what is written, even if a file has changed
        draft, changes, state = pivot.draft, {**pivot.what_if} if tries else {}, (*pivot.earlier, pivot.terrain)
        tried = [
            f"{one:g}pct" if isinstance(one, float) else one.replace(" ", "") for _, one in sorted(changes.items())
        ]
        # An earlier calibration's folder holds the tables of a pivot that is still in use.
        folder = home / folder_name("_".join([name, *tried])) if tries else self._beside(home, name)
        terrain = pivot.terrain.opener(self.session.project)
        title, known = groups.unload(folder), result_layers(wording)

        def work(progress: Progress) -> tuple[Outcome, Path]:
            machine = draft.checked(wording).machine
            result = job(machine, terrain(progress), out=folder, wording=wording, progress=progress, **changes)
            report = result.write_report(folder)
            warnings = [*result.warnings, *(draft.save(folder / "machine.toml", wording) if tries else ())]
            return Outcome(result.lines, {**result.record, "warnings": warnings}), report

        def done(future: Future[tuple[Outcome, Path]]) -> None:
            outcome, report = (None, None) if (error := future.exception()) else future.result()
            REFRESHER.written.emit([str(folder)], "", {})
            shown = (outcome.title if outputs is _MAPS else f"{outcome.title}: {say('Checks')}") if outcome else title
            if outcome:  # or their contours and labels would lie on the new map
                groups.hide_under(home, name)
            layers = groups.load(folder, map(known.__getitem__, outputs), shown) if shown else []
            if state != (*pivot.earlier, pivot.terrain):
                _outdate(pivot)
            elif outcome and layers and (pivot, changes) == (self.session.pivot, pivot.what_if):
                self.loaded.emit()
            arrive(folder, layers, outcome)
            if error:
                tell(explained(error, wording), is_warning=True)
            elif outcome and report:
                doubts = outcome.warnings and say("Warnings in the report: {count}.", count=len(outcome.warnings))
                tell(f"{say('Results are in {folder}', folder=str(folder))}. {doubts or ''}", report=report)

        self.lane.submit(work, done)
        self.started.emit()


def _outdate(pivot: Pivot) -> None:
    if pivot.folder:
        groups.hide_under(pivot.folder, is_outdated=True)


def machine_files() -> str:
    """A file dialog's filter."""
    return f"{say('Machine file')} (*.toml)"
