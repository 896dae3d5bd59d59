"""Writing a set of results all together or not at all."""

from __future__ import annotations

import contextlib
import os
import shutil
import time
import uuid
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from ..errors import OutputError, PathLike, system_reason
from ..messages import Message

_PREFIX = ".pivot-gis-"
_ABANDONED_AFTER = 24 * 3600.0
# What GDAL, QGIS and SQLite keep beside a file. It would describe the old content.
_SIDECARS = (".aux.xml", ".ovr", "-wal", "-shm", "-journal")


@contextlib.contextmanager
def staged(
    out: PathLike,
    stale: Iterable[str] = (),
    copies: Mapping[str, PathLike] | None = None,
    inputs: Iterable[PathLike | None] = (),
    alone: bool = False,
) -> Iterator[Path]:
    """A hidden folder whose files move into `out` only if the block ends well.

    Files of the same names are replaced, and `stale` ones, which an earlier run may have written,
    are removed. `copies` names further paths for single files. No file in `inputs` is replaced.
    If anything fails, the earlier results are put back. A run that is `alone` in its folder clears
    what killed runs left there at once, and not only after a day.
    """
    out = Path(out)
    made = [folder for folder in (out, *out.parents) if not os.path.lexists(folder)]
    stage = out / _hidden_name()
    try:
        if not made:
            sweep_abandoned(out, 0 if alone else _ABANDONED_AFTER)
        stage.mkdir(parents=True)
        yield stage
        moves: dict[Path, Path | None] = {out / name: None for name in stale}
        moves.update({out / file.name: file for file in sorted(stage.iterdir())})
        for name, path in (copies or {}).items():
            target = Path(path).resolve()
            if target != (out / name).resolve() and (stage / name).exists():
                if any(source and target == other.resolve() for other, source in moves.items()):
                    raise OutputError("two results would get this name", "Choose another for one of them", target)
                moves[target] = stage / name
        _protect(moves, inputs)
        _commit(moves)
    except OSError as error:
        raise output_error(error, out) from None
    finally:
        shutil.rmtree(stage, ignore_errors=True)
        for folder in made:
            with contextlib.suppress(OSError):
                folder.rmdir()  # only if it is still empty


@contextlib.contextmanager
def staged_new(out: Path) -> Iterator[Path]:
    """The same for a folder that does not exist yet, which one rename can put in place."""
    stage = out.with_name(_hidden_name())
    try:
        stage.mkdir(parents=True)
        yield stage
        stage.rename(out)
    except OSError as error:
        raise output_error(error, out) from None
    finally:
        if os.path.lexists(stage):
            shutil.rmtree(stage, ignore_errors=True)


def _hidden_name() -> str:
    return f"{_PREFIX}{uuid.uuid4().hex[:12]}"


def output_error(error: OSError, out: Path) -> OutputError:
    """A failed write, in words."""
    name = str(error.filename or "")
    if isinstance(error, PermissionError):
        remedy = (
            "Close it in QGIS, Excel or any other program that has it open, or choose a folder that you may write to"
        )
    else:
        remedy = "Check that the disk has room and that this is a folder, or choose another"
    cause = Message("the results cannot be written ({reason}); earlier ones are untouched", reason=system_reason(error))
    return OutputError(cause, remedy, name if name and _PREFIX not in name else out)


def sweep_abandoned(out: Path, age: float) -> None:
    """Remove hidden folders that killed runs left more than `age` seconds ago."""
    for folder in out.glob(f"{_PREFIX}*"):
        with contextlib.suppress(OSError):
            if folder.is_dir() and time.time() - folder.stat().st_mtime >= age:
                shutil.rmtree(folder)


def _protect(moves: dict[Path, Path | None], inputs: Iterable[PathLike | None]) -> None:
    kept = [Path(path) for path in inputs if path and os.path.isfile(path)]
    for target in [target for target in moves if target.exists() and any(map(target.samefile, kept))]:
        if moves.pop(target) is not None:
            raise OutputError("a result would replace this input", "Choose another output folder", target)


def _commit(moves: dict[Path, Path | None]) -> None:
    tag = _hidden_name()
    done: list[tuple[Path, Path]] = []
    spare: list[Path] = []

    def move(source: Path, target: Path) -> None:
        done.append((source, target))
        source.replace(target)

    try:
        arrivals = {}
        for target, source in moves.items():
            if target.is_dir():
                raise IsADirectoryError(21, Message("a folder has its name"), str(target))
            if target.exists() and not (os.access(target, os.W_OK) and target.stat().st_mode & 0o222):
                raise PermissionError(13, Message("the file is read-only"), str(target))
            if source and source.parent.parent / source.name != target:  # a copy, perhaps on another disk
                target.parent.mkdir(parents=True, exist_ok=True)
                spare.append(target.with_name(f"{tag}-new-{target.name}"))
                shutil.copyfile(source, spare[-1])
                arrivals[target] = spare[-1]
            elif source:
                arrivals[target] = source
        for target in moves:
            for old in (Path(f"{target}{ending}") for ending in ("", *_SIDECARS)):
                if os.path.lexists(old):
                    move(old, old.with_name(f"{tag}-old-{old.name}"))
        replaced = [backup for _, backup in done]
        for target, source in arrivals.items():
            move(source, target)
        done.clear()
        spare += replaced
    finally:
        for source, target in reversed(done):
            with contextlib.suppress(OSError):
                if not os.path.lexists(source):
                    target.replace(source)
        for path in spare:
            with contextlib.suppress(OSError):
                path.unlink()
