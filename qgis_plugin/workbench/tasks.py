"""Jobs in the background, on threads that Python made, for the reason that `worker.py` gives.

A job never touches Qt. The main thread asks after it on a timer, so one that is abandoned has nothing to call back.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from pivot_gis import Progress

Job = Callable[[Progress], Any]
Done = Callable[[Future[Any]], None]
_POLL = 10  # ms
_PATIENCE = 0.3  # s, after which the user is shown that something is running


@dataclass
class _Task:
    done: Done
    started: float = field(default_factory=time.monotonic)
    stop: threading.Event = field(default_factory=threading.Event)
    fraction: float = 0.0
    status: str = ""


class Lane(QObject):
    """Runs one job at a time. Of those that wait for it, only the latest is kept.

    `slow` gives a long job's fraction done and its status, and `rested` follows the last job.
    """

    slow = pyqtSignal(float, object)
    rested = pyqtSignal()

    def __init__(self, parent: Any) -> None:
        super().__init__(parent)
        self._pool: ThreadPoolExecutor | None = None
        self._running: tuple[_Task, Future[Any]] | None = None
        self._waiting: tuple[Job, Done] | None = None
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._look)

    @property
    def is_busy(self) -> bool:
        """Whether a job is running."""
        return self._running is not None

    def submit(self, job: Job, done: Done) -> None:
        """`done` gets the finished future, on the main thread."""
        if self._running:
            self._waiting = job, done
            return
        task = _Task(done)
        progress = Progress(
            lambda fraction: setattr(task, "fraction", fraction),
            task.stop.is_set,
            status=lambda text: setattr(task, "status", text),
        )
        self._pool = self._pool or ThreadPoolExecutor(1, "pivot_gis")
        self._running = task, self._pool.submit(job, progress)
        self._timer.start(_POLL)

    def cancel(self) -> None:
        """Ask the job to stop. Its `done` is still called."""
        if self._running:
            self._running[0].stop.set()

    def abandon(self, for_good: bool = False) -> None:
        """Stop the job and forget it, without waiting: the next one gets a new thread."""
        self.cancel()
        if self._pool and (self._running or for_good):
            self._pool.shutdown(wait=False)
            self._pool = None
        self._running = self._waiting = None
        self._timer.stop()
        self.rested.emit()

    def _look(self) -> None:
        if not self._running:
            return
        task, future = self._running
        if not future.done():
            if time.monotonic() - task.started > _PATIENCE:
                self.slow.emit(task.fraction, task.status)
            return
        waiting, self._running, self._waiting = self._waiting, None, None
        self._timer.stop()
        if waiting:
            self.submit(*waiting)
        else:
            self.rested.emit()
        task.done(future)
