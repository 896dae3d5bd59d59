"""Compressing rasters on a thread, while the caller works on."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager

from ...arrays import Array
from .interface import RasterWriter

_WAITING_CELLS = 1_000_000  # of each raster, that may lie uncompressed behind the last strip


@contextmanager
def strip_writing(writers: Sequence[RasterWriter], threaded: bool) -> Iterator[Callable[[int, list[Array]], None]]:
    """A function that takes a strip's first row, and a block for each writer. All is written when the block ends."""
    waiting = deque[Future[None]]()

    def write(row: int, blocks: list[Array]) -> None:
        for writer, block in zip(writers, blocks, strict=True):
            writer.write(row, block)

    def hand_over(row: int, blocks: list[Array]) -> None:
        waiting.append(thread.submit(write, row, blocks))
        while len(waiting) > 1 + _WAITING_CELLS // blocks[0].size:
            waiting.popleft().result()

    with ThreadPoolExecutor(1) as thread:  # more would only take the processor from the caller
        yield hand_over if threaded else write
        for strip in waiting:
            strip.result()
