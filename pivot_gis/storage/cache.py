"""The user's cache of downloads: a folder for each remote file, whose entries are there whole or not at all."""

from __future__ import annotations

import contextlib
import os
import re
import sys
import time
import uuid
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import OutputError, system_reason
from ..messages import Message
from ..progress import Progress
from .lock import system_lock
from .refusals import remove, rename

Entry = dict[str, Any]  # arrays by name
_OURS = re.compile(r"(header|\d+_\d+)\.npz|[0-9a-f]{32}\.part|lock")
_POLL = 0.05  # s


def cache_folder() -> Path:
    """`PIVOT_GIS_CACHE`, or else the system's place for caches. It is the same inside QGIS, which has no platformdirs."""
    if own := os.environ.get("PIVOT_GIS_CACHE"):
        return Path(own).expanduser().absolute()
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local", "pivot_gis", "Cache")
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Caches" / "pivot_gis"
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "pivot_gis")


def entry(
    path: Path, is_good: Callable[[Entry], bool], make: Callable[[Entry | None], Entry], progress: Progress
) -> Entry:
    """The entry at `path` if it is good; else one that is made, from any old one, and stored. Only one caller makes it."""
    if (found := _load(path)) and is_good(found):
        return found
    with _alone_in(path.parent, progress):
        if not ((found := _load(path)) and is_good(found)):
            _store(path, found := make(found))
    return found


def _load(path: Path) -> Entry | None:
    """An entry's arrays; None if it is missing, or fails its checksums."""
    try:
        with path.open("rb") as file, np.load(file) as arrays:
            return dict(arrays)
    except (OSError, ValueError, EOFError, TypeError, RuntimeError, zipfile.BadZipFile):
        return None


def _store(path: Path, arrays: Entry) -> None:
    """Write an entry under another name, and then rename it."""
    part = path.with_name(f"{uuid.uuid4().hex}.part")
    with _writing():
        try:
            with part.open("wb") as file:
                np.savez(file, **arrays)
            rename(part, path)
        finally:
            remove(part)


@contextlib.contextmanager
def _alone_in(folder: Path, progress: Progress) -> Iterator[None]:
    """Wait until no other thread or process is filling this folder, so that what it fetched is not fetched again."""
    with _writing():
        folder.mkdir(parents=True, exist_ok=True)
        descriptor = os.open(folder / "lock", os.O_RDWR | os.O_CREAT, 0o666)
    try:
        while system_lock(descriptor) is False:
            progress.check()
            time.sleep(_POLL)
        yield
    finally:
        os.close(descriptor)


def _files_in(folder: Path) -> list[Path]:
    """What the cache has put in a remote file's folder. Nothing else there is ever counted or removed."""
    return [path for path in folder.glob("*") if _OURS.fullmatch(path.name) and path.is_file()]


def size_of(folder: Path) -> int:
    """The bytes of one remote file's entries."""
    return sum(path.stat().st_size for path in _files_in(folder) if path.suffix == ".npz")


def clear(folder: Path) -> None:
    """Remove one remote file's entries, and then its folder if that is empty."""
    with _writing():
        for path in _files_in(folder):
            remove(path)
    with contextlib.suppress(OSError):
        folder.rmdir()
        folder.parent.rmdir()


@contextlib.contextmanager
def _writing() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OutputError(
            Message("the cache of public terrain cannot be written ({reason})", reason=system_reason(error)),
            "Make room there, or name another folder in the environment variable PIVOT_GIS_CACHE",
            cache_folder(),
        ) from None
