"""One run at a time in a folder.

The system's own lock ends with its process, however that ends. Some shared storage has none, or keeps it on one
computer, so the holder also writes a rising count in the file, which a newcomer can watch.
"""

from __future__ import annotations

import contextlib
import errno
import itertools
import os
import platform
import sys
import threading
import time
from collections.abc import Iterator
from pathlib import Path

from ..errors import OutputError
from ..messages import Message
from .refusals import patiently

LOCK = ".pivot-gis.lock"
_TURN = ".pivot-gis.moving"
PATIENCE = 120.0  # s for which a run waits for its turn to move files
BEAT = 1.0  # s between two counts
_SILENT_BEATS = 6  # after which the holder is taken for dead
_WIDTH = 300  # bytes of each entry, so that it covers the one before


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    """A block that no other run is in. It refuses while another lives, and takes over from one that was killed."""
    path, host, done = folder / LOCK, platform.node(), threading.Event()
    descriptor = _acquire(path, host)

    def write(count: int) -> None:
        with contextlib.suppress(OSError):
            os.lseek(descriptor, 0, os.SEEK_SET)
            os.write(descriptor, f"{host}\n{os.getpid()}\n{count}\n".encode(errors="replace").ljust(_WIDTH))
            os.fsync(descriptor)

    def beat() -> None:
        for count in itertools.takewhile(lambda _: not done.wait(BEAT), itertools.count(1)):
            write(count)

    heart = threading.Thread(target=beat, daemon=True)
    heart.start()
    try:
        write(0)
        yield
    finally:
        done.set()
        heart.join()
        # Windows removes no open file; elsewhere it must go before the lock does, or a newcomer's would go.
        if sys.platform == "win32":
            os.close(descriptor)
        with contextlib.suppress(OSError):
            path.unlink()
        if sys.platform != "win32":
            os.close(descriptor)


@contextlib.contextmanager
def moving_files(folder: Path) -> Iterator[None]:
    """A short block in which no other run moves files into the folder. It waits for its turn, and leaves no file behind."""
    if sys.platform == "win32":  # it locks no folder, but removes such a file when the last run closes it
        descriptor = patiently(lambda: os.open(folder / _TURN, os.O_RDWR | os.O_CREAT | os.O_TEMPORARY))
    else:
        descriptor = os.open(folder, os.O_RDONLY)
    try:
        deadline = time.monotonic() + PATIENCE
        while system_lock(descriptor) is False:
            if time.monotonic() > deadline:
                raise OutputError(
                    "another run is writing its results in this folder",
                    "Wait for it to end, or stop it, or choose another output folder",
                    folder,
                )
            time.sleep(0.02)
        yield
    finally:
        os.close(descriptor)


def _acquire(path: Path, host: str) -> int:
    while True:
        with contextlib.ExitStack() as unless_taken:
            descriptor = os.open(path, os.O_RDWR | os.O_CREAT | getattr(os, "O_NOFOLLOW", 0), 0o666)
            unless_taken.callback(os.close, descriptor)
            is_free, entry = system_lock(descriptor), _entry(path)
            is_settled = not entry or (is_free and entry[0] == host)
            if is_free is False or (not is_settled and _is_beating(path, entry)):
                holder, process, *_ = (*entry, "?", "?")
                raise OutputError(
                    Message(
                        "another batch is running in this folder (process {process} on {host})",
                        process=process,
                        host=holder,
                    ),
                    "Wait for it to end, or stop it, or choose another output folder",
                    path.parent,
                )
            with contextlib.suppress(FileNotFoundError):  # its holder has just ended
                if os.path.samestat(os.fstat(descriptor), path.stat()):
                    unless_taken.pop_all()
                    return descriptor


def system_lock(descriptor: int) -> bool | None:
    """Try for an open file's lock, which closing it frees. Whether it was got; None if this storage has no locks."""
    try:
        if sys.platform == "win32":
            import msvcrt

            os.lseek(descriptor, 2**20, os.SEEK_SET)  # others cannot read a locked byte, so it lies beyond the entry
            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return False if error.errno in (errno.EACCES, errno.EAGAIN) else None
    return True


def _entry(path: Path) -> list[str]:
    """The holder's host, process and count. It is opened anew each time, which makes a network client ask its server."""
    try:
        return path.read_text(encoding="utf-8", errors="replace").strip().splitlines()
    except OSError:
        return []


def _is_beating(path: Path, entry: list[str]) -> bool:
    for _ in range(4 * _SILENT_BEATS):
        time.sleep(BEAT / 4)
        if (now := _entry(path)) != entry:
            return bool(now)
    return False
