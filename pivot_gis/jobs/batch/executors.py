"""Where the pivots are computed: threads, local processes or a Dask cluster, all as `concurrent.futures`."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor, ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import Any

from ...errors import InputError, MissingLibraryError
from ...limits import plain_number
from ...messages import Message

MOST_WORKERS = 60  # Windows can wait on no more
_WITHOUT_WORKERS = 30.0  # s that a cluster gets to replace its last worker


def usable_cores() -> int:
    """The cores that this process may use."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MOST_WORKERS)


def executor_for(pivots: int, workers: int | None, scheduler: str | None) -> AbstractContextManager[Executor]:
    """A cluster, or local workers: with None, as many as the cores and this many pivots can use."""
    if scheduler:
        return dask_executor(scheduler)
    if workers is None:
        workers = min(usable_cores(), pivots // 20 + 1)  # a process takes as long to start as 20 pivots
    return local_executor(round(plain_number(workers, "--workers")), threads="qgis.core" in sys.modules)


@contextmanager
def local_executor(workers: int, threads: bool = False) -> Iterator[Executor]:
    """Processes, or `threads` where Python cannot start itself, as inside QGIS. One worker needs no process."""
    if not 1 <= workers <= MOST_WORKERS:
        raise InputError(
            Message("there cannot be {count} workers", count=workers),
            Message("Use 1 to {most}", most=MOST_WORKERS),
            place="--workers",
        )
    pool: Executor
    if threads or workers == 1:
        pool = ThreadPoolExecutor(workers, "pivot_gis")
    else:
        pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _follow_parent)
    try:
        yield pool
    except BrokenProcessPool:
        raise InputError(
            "a worker process died, perhaps for want of memory",
            Message("Run it again to resume, with fewer {--workers}"),
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)


def _follow_parent() -> None:
    """End this worker with its parent, so that a killed run leaves none writing into the next."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C means

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def dask_executor(address: str) -> Iterator[Executor]:
    """A running Dask cluster. Its scheduler gives the work of a lost worker to another."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise MissingLibraryError(
            Message('{--scheduler} needs Dask. In the project\'s folder, run: pip install ".[dask]"')
        ) from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            Message("no Dask scheduler answers at {address} ({reason})", address=address, reason=str(error)),
            "Start it, and give the address that it prints",
            place="--scheduler",
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=60)
        except TimeoutError:
            raise InputError(
                "the cluster has no workers",
                Message("Start some with: dask worker {address}", address=address),
                place="--scheduler",
            ) from None
        threading.Thread(target=_close_when_deserted, args=(client,), daemon=True).start()
        try:
            yield client.get_executor(pure=False)
        except Exception as error:
            if client.status == "running" and not isinstance(error, CancelledError | KilledWorker):
                raise
            raise InputError(
                Message("the Dask cluster at {address} stopped, or lost its workers", address=address),
                "Start it again; finished pivots are kept, and the same run resumes",
                place="--scheduler",
            ) from None


def _close_when_deserted(client: Any) -> None:
    """A scheduler would wait for workers for ever. Closing the client cancels its tasks."""
    manned = time.monotonic()
    while client.status == "running" and time.monotonic() - manned < _WITHOUT_WORKERS:
        with suppress(Exception):  # whatever a dying connection raises
            manned = time.monotonic() if client.nthreads() else manned
        time.sleep(1)
    if client.status == "running":
        client.close()
