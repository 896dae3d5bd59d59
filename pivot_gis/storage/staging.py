"""Moving a set of files into place all together or not at all. `safekeeping` decides which may move."""

from __future__ import annotations

import contextlib
import os
import re
import shutil
import time
import uuid
from collections.abc import Iterator, Sequence
from pathlib import Path

from ..errors import OutputError, system_reason
from ..messages import Message
from .refusals import rename

_PREFIX = ".pivot-gis-"
_ABANDONED_AFTER = 24 * 3600.0


@contextlib.contextmanager
def made_folder(out: Path) -> Iterator[None]:
    """A block that writes in `out`. Failures come out in words, and folders that it made and left empty go again."""
    made = [folder for folder in (out, *out.parents) if not os.path.lexists(folder)]
    try:
        out.mkdir(parents=True, exist_ok=True)
        yield
    except OSError as error:
        raise output_error(error, out) from None
    finally:
        for folder in made:
            with contextlib.suppress(OSError):
                folder.rmdir()


@contextlib.contextmanager
def hidden_folder(out: Path, alone: bool = False) -> Iterator[Path]:
    """A folder in `out` for the length of the block.

    A run that is `alone` there clears what killed runs left at once, and not only after a day.
    """
    stage = out / hidden_name()
    with made_folder(out):
        try:
            sweep_abandoned(out, 0 if alone else _ABANDONED_AFTER)
            stage.mkdir()
            yield stage
        finally:
            shutil.rmtree(stage, ignore_errors=True)


@contextlib.contextmanager
def staged_new(out: Path) -> Iterator[Path]:
    """A hidden folder that becomes `out`, which does not exist yet, by one rename if the block ends well."""
    stage = out.with_name(hidden_name())
    try:
        stage.mkdir(parents=True)
        yield stage
        rename(stage, out)
    except OSError as error:
        raise output_error(error, out) from None
    finally:
        if os.path.lexists(stage):
            shutil.rmtree(stage, ignore_errors=True)


def hidden_name() -> str:
    """A new name that `sweep_abandoned` knows."""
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
            is_ours = re.fullmatch("[0-9a-f]{12}", folder.name.removeprefix(_PREFIX)) and folder.is_dir()
            if is_ours and (not age or time.time() - folder.stat().st_mtime >= age):  # a server's clock may be ahead
                shutil.rmtree(folder)


def require_replaceable(target: Path) -> None:
    """Raise the `OSError` that says why no file can take this place, if none can."""
    if target.is_dir():
        raise IsADirectoryError(21, Message("a folder has its name"), str(target))
    if target.exists() and not (os.access(target, os.W_OK) and target.stat().st_mode & 0o222):
        raise PermissionError(13, Message("the file is read-only"), str(target))


def move_all(moves: Sequence[tuple[Path, Path]]) -> None:
    """Rename each source to its target, in order. If one fails, put the others back."""
    done: list[tuple[Path, Path]] = []
    try:
        for source, target in moves:
            done.append((source, target))
            rename(source, target)
        done.clear()
    finally:
        for source, target in reversed(done):
            with contextlib.suppress(OSError):
                if not os.path.lexists(source):
                    rename(target, source)
