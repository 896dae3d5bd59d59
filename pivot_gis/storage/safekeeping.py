"""The one rule for writing results: a job replaces or removes only a file that it wrote and that has not changed since.

Another's file in the way stops the job. One of its own that was changed is set aside. An input is never touched.
A style goes with its layer, and one that the user saved there is set aside too.
"""

from __future__ import annotations

import contextlib
import itertools
import os
import re
import shutil
import time
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from ..errors import OutputError, PathLike, require
from ..messages import Message
from .fingerprints import fingerprint, is_derived, sidecars_of
from .ledger import LEDGER, JobFiles, Marks, ledger_text, read_ledger
from .lock import moving_files
from .long_paths import require_room
from .mosaic import tiles_of
from .qml import SUFFIX as STYLE
from .refusals import remove, rename
from .staging import hidden_folder, hidden_name, made_folder, move_all, output_error, require_replaceable, staged_new
from .unlisted import recognised
from .vectors import with_sidecars

SET_ASIDE = "set_aside"
_NAMED_FILE = re.compile(r"""=\s*["'“„]([^"“”\n]+?\.\w{2,8})["'”“]""")
Inputs = Iterable[object]  # those that are no paths of files are passed over


@dataclass(frozen=True)
class Overwrite:
    """For a host that knows more than True or False: the paths that its user `named` for outputs, and so may be
    replaced, and the files of `inputs` that it read itself, which never are."""

    everything: bool = False
    named: tuple[PathLike, ...] = ()
    inputs: tuple[PathLike, ...] = ()


class Destination:
    """A folder as one job writes into it. `set_aside` lists where the changed files that were in its way now are.

    A job that is `unstoppable`, having long since started, sets others' files aside as well.
    """

    def __init__(
        self,
        folder: PathLike,
        files: JobFiles,
        overwrite: bool | Overwrite = False,
        inputs: Inputs = (),
        unstoppable: bool = False,
    ) -> None:
        require(folder, str | os.PathLike, "out")
        self.folder, self.files, self.unstoppable = Path(folder), files, unstoppable
        require_room(self.folder, files.always)
        self.overwrite = overwrite if isinstance(overwrite, Overwrite) else Overwrite(bool(overwrite))
        self.inputs = input_files((*inputs, *self.overwrite.inputs))
        self.set_aside: list[Path] = []

    def marks(self) -> Marks:
        """The files that the job has written here."""
        listed = (read_ledger(self.folder) or {}).get(self.files.job)
        try:
            return recognised(self.folder, self.files) if listed is None else listed
        except OSError as error:
            raise output_error(error, self.folder) from None

    def owns(self, *names: str) -> bool:
        """Whether all these are as the job wrote them."""
        marks = self.marks()
        return all(name in marks and fingerprint(self.folder / name) in marks[name] for name in names)

    def check(self, also: Iterable[str] = ()) -> None:
        """Before the work: refuse if something is in the way of the files that the job always writes, or `also` will."""
        named = [Path(path) for path in self.overwrite.named if _is_among(Path(path), self.inputs)]
        self._refuse([*named, *(self.folder / name for name in (*self.files.always, *also))], self.marks())

    @contextlib.contextmanager
    def staged(self, stale: Iterable[str] = (), copies: Mapping[str, PathLike] | None = None) -> Iterator[Path]:
        """A hidden folder whose files move into place if the block ends well: all of them, or none.

        `stale` files of an earlier run then go, unless they were changed. `copies` names further paths for single
        files, which are the user's to replace.
        """
        if copies or not self.unstoppable or os.path.lexists(self.folder):
            with hidden_folder(self.folder) as stage:
                yield stage
                self.commit(stage, stale, copies)
            return
        # A region has its pivots' folders to itself and sweeps beside them, so a new one can arrive by one rename.
        with made_folder(self.folder.parent), staged_new(self.folder) as stage:
            yield stage
            (stage / LEDGER).write_bytes(ledger_text({self.files.job: _marks_in(stage)}))

    def commit(self, stage: Path, stale: Iterable[str] = (), copies: Mapping[str, PathLike] | None = None) -> None:
        """Move the files of a hidden folder into place, as `staged` does. Two runs that arrive together take turns."""
        with moving_files(self.folder):
            self._commit(stage, stale, copies)

    def _commit(self, stage: Path, stale: Iterable[str], copies: Mapping[str, PathLike] | None) -> None:
        new = dict(sorted(_marks_in(stage).items(), key=lambda item: item[0] in self.files.always[:1]))  # record last
        marks = self.marks()
        arriving = {self.folder / name: stage / name for name in new}
        further = _further_paths(copies or {}, arriving)
        self._refuse([*arriving, *further], marks, further)
        stale = [name for one in (*stale, self.files.report) for name in (one, Path(one).stem + STYLE)]
        leaving: dict[Path, bool] = {}  # and whether it is set aside
        for name in dict.fromkeys([*reversed(new), *(name for name in stale if name in marks)]):
            if os.path.lexists(path := self.folder / name) and not _is_among(path, self.inputs):
                is_own = fingerprint(path) in (*marks.get(name, ()), *new.get(name, ()))
                if is_own or name in new:
                    leaving[path] = not (is_own or self._may_replace(path, further))
        self._change(leaving, arriving, further, marks, new)

    def withdraw(self, coming: Iterable[str]) -> None:
        """Take the job's files out of the folder, changed ones too, ahead of new ones with the `coming` names."""
        marks = self.marks()
        replaced = [name for name in coming if self._may_replace(self.folder / name)]
        paths = (self.folder / name for name in dict.fromkeys([*marks, *replaced]))
        leaving = {
            path: path.name not in replaced and fingerprint(path) not in marks[path.name]
            for path in paths
            if os.path.lexists(path) and not path.is_dir() and not _is_among(path, self.inputs)
        }
        self._change(leaving, {}, {}, marks, {})

    def _may_replace(self, path: Path, named: Iterable[PathLike] = ()) -> bool:
        return self.overwrite.everything or _is_among(path, (*self.overwrite.named, *named))

    def _refuse(self, targets: list[Path], marks: Marks, named: Iterable[Path] = ()) -> None:
        taken = [target for target in targets if os.path.lexists(target)]
        for target in taken:
            if _is_among(target, self.inputs):
                is_named = _is_among(target, (*self.overwrite.named, *named))
                remedy = "Choose another name for the output" if is_named else "Choose another output folder"
                raise OutputError("a result would replace this input", remedy, target)
            try:
                require_replaceable(target)
            except OSError as error:
                raise output_error(error, self.folder) from None
        others = [path.name for path in taken if path.name not in marks and not self._may_replace(path, named)]
        others = [name for name in others if not name.endswith(STYLE)]
        if others and not self.unstoppable:
            raise OutputError(
                Message(
                    "results would replace files that this job did not write ({names})", names=tuple(sorted(others))
                ),
                Message("Choose another output folder, or move them<<, or say to replace them with {--overwrite}|>>"),
                self.folder,
            )

    def _change(
        self, leaving: dict[Path, bool], arriving: dict[Path, Path], further: dict[Path, Path], old: Marks, new: Marks
    ) -> None:
        """Old files leave before new ones arrive, so that a kill at any moment leaves no mixture."""
        gone = {path.name for path in leaving}
        further = {path: source for path, source in further.items() if path not in map(Path.resolve, arriving)}
        leaving = {**dict.fromkeys(filter(os.path.lexists, further), False), **leaving}
        for path in dict.fromkeys([*leaving, *arriving, *further]):
            for sidecar in sidecars_of(path):
                leaving[sidecar] = leaving.get(path) or not (is_derived(sidecar) or self._may_replace(path, further))
        aside = _new_folder(self.folder / SET_ASIDE)
        kept = [path for path, is_kept in leaving.items() if is_kept]
        if read_ledger(self.folder) is None:
            kept.append(self.folder / LEDGER)
        with contextlib.ExitStack() as stack:
            # A further path may be on another disk, so each folder that is touched gets a hidden one of its own.
            places = {self.folder, *(path.parent for path in (*leaving, *further))}
            spare = {place: stack.enter_context(hidden_folder(place)) for place in places}
            if kept:
                stack.enter_context(made_folder(aside))
                _take_files_along(kept, aside)
            if self.folder / LEDGER in kept:
                rename(self.folder / LEDGER, aside / LEDGER)
            moves = [(path, (aside if path in kept else spare[path.parent]) / path.name) for path in leaving]
            for target, source in further.items():
                moves.append((Path(shutil.copyfile(source, spare[target.parent] / hidden_name())), target))
            moves += [(source, target) for target, source in arriving.items()]
            both = {name: [*old.get(name, ()), *new.get(name, ())] for name in {**old, **new}}
            before = self._enter(both, spare[self.folder])
            try:
                move_all(moves)
            except BaseException:
                with contextlib.suppress(OSError):
                    self._enter(before, spare[self.folder])
                raise
            self.set_aside += [aside / path.name for path in kept]
            with contextlib.suppress(OSError):  # the results are in place, and the ledger already allows for them
                self._enter({**{name: old[name] for name in old.keys() - gone}, **new}, spare[self.folder])

    def _enter(self, marks: Marks | None, spare: Path) -> Marks | None:
        """Put the job's marks in the ledger, or with None take them out. Returns those that were there."""
        jobs = read_ledger(self.folder) or {}
        before = jobs.pop(self.files.job, None)
        jobs.update({} if marks is None else {self.files.job: dict(sorted(marks.items()))})
        if jobs:
            (fresh := spare / hidden_name()).write_bytes(ledger_text(dict(sorted(jobs.items()))))
            rename(fresh, self.folder / LEDGER)
        else:
            remove(self.folder / LEDGER)
        return before


def input_files(inputs: Inputs) -> list[Path]:
    """The files among them and the tiles of their mosaics, by paths that hold in any working folder."""
    found: dict[Path, None] = {}
    waiting = [Path(path) for path in inputs if isinstance(path, str | os.PathLike)]
    while waiting:
        if os.path.isfile(path := waiting.pop()) and path.resolve() not in found:
            found[path.resolve()] = None
            waiting += tiles_of(path) if path.suffix.lower() == ".vrt" else []
    return [*found]


def set_aside_notes(paths: Iterable[Path]) -> list[str]:
    """What the user is told of files that were set aside."""
    folders = [
        Message(
            "Files that may hold your own work were moved to {folder}: {names}.",
            folder=str(folder),
            names=tuple(path.name for path in files),
        )
        for folder, files in itertools.groupby(paths, lambda path: path.parent)
    ]
    if len(folders) > 6:
        folders[5:] = [
            Message("Further folders named {name} hold more: {count}.", name=SET_ASIDE, count=len(folders) - 5)
        ]
    return [*folders]


def _marks_in(stage: Path) -> Marks:
    return {file.name: [fingerprint(file) or ""] for file in sorted(stage.iterdir())}


def _is_among(path: Path, others: Iterable[PathLike]) -> bool:
    return path.exists() and any(os.path.exists(other) and path.samefile(other) for other in others)


def _further_paths(copies: Mapping[str, PathLike], arriving: dict[Path, Path]) -> dict[Path, Path]:
    """Each path that the user named, with the staged file that goes there."""
    sources, further = {source.name: source for source in arriving.values()}, dict[Path, Path]()
    taken = {target.resolve(): source for target, source in arriving.items()}
    for name in filter(sources.__contains__, copies):
        target = Path(copies[name]).resolve()
        if taken.setdefault(target, sources[name]) != sources[name]:
            raise OutputError("two results would get this name", "Choose another for one of them", target)
        further[target] = sources[name]
    return further


def _new_folder(parent: Path) -> Path:
    now = time.strftime("%Y-%m-%d_%H%M%S")
    names = itertools.chain([now], (f"{now}_{number}" for number in itertools.count(2)))
    return next(parent / name for name in names if not os.path.exists(parent / name))


def _take_files_along(kept: list[Path], aside: Path) -> None:
    """Copy the files in or under its folder that a settings file names, so that it still opens, as it was, where it goes."""
    for settings in (path for path in kept if path.suffix == ".toml" and path.is_file()):
        for name in _NAMED_FILE.findall(settings.read_bytes().replace(b"\0", b"").decode(errors="replace")):
            inner = Path(re.sub(r"\\+", "/", name))
            if not (inner.is_absolute() or ".." in inner.parts) and os.path.isfile(settings.parent / inner):
                (aside / inner).parent.mkdir(parents=True, exist_ok=True)
                for file in (file for file in with_sidecars(settings.parent / inner) if file not in kept):
                    shutil.copy2(file, (aside / inner).parent / file.name)
