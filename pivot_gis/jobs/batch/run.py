"""Sharing a region's pivots out among workers, and gathering what they find."""

from __future__ import annotations

import contextlib
import queue
import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor, wait
from dataclasses import replace
from functools import partial
from pathlib import Path

from ...errors import CancelledError, DownloadError
from ...messages import Message
from ...model.inventory import Entry
from ...outputs.region.rows import Mapped
from ...progress import SILENT, Progress
from .pivot import STOP, Plan, map_until_stopped

_CHUNK = 16  # pivots to a task: enough to hide the cost of sending it, few enough to share out evenly
_EARLY = 36  # rows that, failing alike, point to the run's inputs and not to themselves
_POLL = 0.1  # s
_PATIENCE = 60.0  # s for the workers to end the pivots that they are at


class Run:
    """One pass over `entries`. `done` holds each result so far by its folder, also after the pass was stopped."""

    def __init__(self, plan: Plan, entries: list[Entry], progress: Progress) -> None:
        self.plan, self.entries, self.progress = plan, entries, progress
        self.done: dict[str, Mapped] = {}
        self._stop = threading.Event()
        self._tasks: dict[Future[list[Mapped]], list[Entry]] = {}
        self._ended: queue.SimpleQueue[Future[list[Mapped]]] = queue.SimpleQueue()

    @property
    def set_aside(self) -> list[Path]:
        """The changed files that were in the pivots' way."""
        return [path for result in self.done.values() for path in result.set_aside]

    def on(self, executor: Executor, token: str, withdraw: Callable[[], None] = lambda: None) -> list[Mapped]:
        """Each entry's result, in their order.

        At first no worker may replace a pivot's folder. When one needs to, the region's files that refer to it are
        taken off offer with `withdraw`, and its task is sent out again.
        """
        size, careful = min(_CHUNK, len(self.entries) // 16 + 1), replace(self.plan, may_replace=False)
        try:
            for start in range(0, len(self.entries), size):
                self._submit(executor, careful, self.entries[start : start + size], token)
            is_on_offer = True
            while self._tasks:
                rest = self._next_rest()
                Progress(self.progress.report, self._is_stopped)(len(self.done) / len(self.entries))
                if rest:
                    if is_on_offer:
                        withdraw()
                        is_on_offer = False
                    self._submit(executor, self.plan, rest, token)
        finally:
            self._wind_up(executor, token)
        return [self.done[entry.folder] for entry in self.entries]

    def _is_stopped(self) -> bool:
        if self.progress.cancelled and self.progress.cancelled():
            self._stop.set()
        return self._stop.is_set()

    def _submit(self, executor: Executor, plan: Plan, entries: list[Entry], token: str) -> None:
        # Threads can be stopped in the middle of a pivot; a callback cannot be sent to another process.
        progress = Progress(cancelled=self._is_stopped) if isinstance(executor, ThreadPoolExecutor) else SILENT
        future = executor.submit(partial(map_until_stopped, plan, entries, token, progress))
        self._tasks[future] = entries
        future.add_done_callback(self._ended.put)

    def _next_rest(self) -> list[Entry]:
        """Take in a task that has ended, if one has, and return the entries that it did not get to."""
        try:
            future = self._ended.get(timeout=_POLL)
        except queue.Empty:
            return []
        before, rest = len(self.done), self._take(future)
        if before < _EARLY <= len(self.done) < len(self.entries):
            first = list(self.done.values())[:_EARLY]
            if first[0].reason and all(result.reason == first[0].reason for result in first):
                text = Message(
                    "The first {count} pivots all failed for one reason, and the run goes on. "
                    "Stop it if an input is wrong. {name}: {reason}",
                    count=_EARLY,
                    name=first[0].row["id"],
                    reason=first[0].row["message"],
                )
                self.progress.tell(self.plan.wording.say("Warning: {note}", note=text))
        return rest

    def _take(self, future: Future[list[Mapped]]) -> list[Entry]:
        entries, results = self._tasks[future], future.result()
        self.done.update((entry.folder, result) for entry, result in zip(entries, results, strict=False))
        del self._tasks[future]
        return entries[len(results) :]

    def _wind_up(self, executor: Executor, token: str) -> None:
        """Stop the tasks that are left, and count what they finished."""
        self._stop.set()
        if self._tasks and self.plan.out:
            with contextlib.suppress(OSError):
                (self.plan.out / token / STOP).touch()
        # A cluster also "cancels" a task that is running, and drops its results. There the file has to stop them.
        cancels = isinstance(executor, ThreadPoolExecutor | ProcessPoolExecutor) or not self.plan.out
        # Tasks that were cancelled before this point mean a lost cluster, whose other tasks may never answer.
        patience = 0 if any(future.cancelled() for future in self._tasks) else _PATIENCE
        running = [future for future in self._tasks if not (future.cancel() if cancels else future.cancelled())]
        for future in wait(running, patience).done:
            if not (future.cancelled() or future.exception()):
                self._take(future)

    def stopped(self, error: BaseException) -> None:
        """Add to an interruption how far the run got, and that it resumes."""
        text = Message(
            "Stopped with {count} of {pivots} pivots finished in this run. They are kept, with any of earlier runs: "
            "the same run resumes from there.",
            count=sum(not result.reason for result in self.done.values()),
            pivots=len(self.entries),
        )
        if isinstance(error, CancelledError):
            error.args = (text,)
        elif isinstance(error, DownloadError):
            self.progress.tell(self.plan.wording(text))
        elif isinstance(error, KeyboardInterrupt | SystemExit):
            error.add_note(self.plan.wording(text))
            self.progress.tell(self.plan.wording(text))
