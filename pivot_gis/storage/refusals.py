"""Waiting out a file system's passing refusals.

A virus scanner, a search indexer or a synchronising program opens each new file for a moment. Meanwhile Windows, and
a Windows share on any system, lets nobody rename or remove that file or its folder.
"""

from __future__ import annotations

import errno
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

PAUSES = (0.01, 0.03, 0.1, 0.2, 0.4, 0.8, 1.5, 2.0)  # s before each further try
_PASSING = (errno.EBUSY, errno.ETXTBSY)  # errors that pass with time, as a PermissionError may
_Answer = TypeVar("_Answer")


def patiently(action: Callable[[], _Answer]) -> _Answer:
    """The result of an action on a file, which is tried for about five seconds while it is refused."""
    for pause in PAUSES:
        try:
            return action()
        except OSError as error:
            if not (isinstance(error, PermissionError) or error.errno in _PASSING):
                raise
        time.sleep(pause)
    return action()


def rename(source: Path, target: Path) -> None:
    """Give a file or folder a new path, in place of any file that has it."""
    patiently(lambda: source.replace(target))


def remove(path: Path) -> None:
    """Remove a file, if it is there."""
    patiently(lambda: path.unlink(missing_ok=True))
