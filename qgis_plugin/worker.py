"""Running a job on a thread that Python made.

pyproj 3.7.0 to 3.7.2 keeps a freed context on threads that Qt made, and QGIS then crashes on the
second run. So every job runs here, and only plain data goes in or comes out.
"""

from __future__ import annotations

import queue
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, TypeVar

from pivot_gis import CancelledError, Progress

Result = TypeVar("Result")
_POLL = 0.05  # s
GRACE = 0.7  # s for a cancelled job to clear up; one that is inside a library call ends by itself, writing nothing


def run_job(
    job: Callable[[Progress], Result], feedback: Any, grace: float = GRACE, wording: Callable[[str], str] = str
) -> Result:
    """The job's result. The job never touches `feedback`, which may be gone before it ends."""
    stop, done, warnings = threading.Event(), [0.0], queue.SimpleQueue[str]()
    pool = ThreadPoolExecutor(1, "pivot_gis")
    states = queue.SimpleQueue[str]()
    progress = Progress(lambda fraction: done.__setitem__(0, fraction), stop.is_set, warnings.put, states.put)
    future = pool.submit(job, progress)
    pool.shutdown(wait=False)
    while not (future.done() and warnings.empty()):
        wait([future], _POLL)
        while not warnings.empty():
            feedback.pushWarning(warnings.get())
        while not states.empty():
            feedback.setProgressText(wording(states.get()))
        feedback.setProgress(100 * done[0])
        if feedback.isCanceled():
            stop.set()
            if not wait([future], grace).done:
                raise CancelledError
    return future.result()
