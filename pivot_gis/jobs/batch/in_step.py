"""Taking several pivots through each step of the work together.

A step's code then stays in the processor's cache, which saves a quarter of the time of mapping them one by one.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence
from typing import TypeVar

T = TypeVar("T")
Steps = Generator[int | None, None, T]  # pauses after each step, with the bytes that it holds if they have changed
_MOST_BYTES = 80_000_000


def in_step(works: Sequence[Steps[T]]) -> Iterator[T]:
    """Each work's result, in their order. If one raises, those before it are finished first, as in a plain loop.

    >>> def count(name):
    ...     print(name, end=" ")
    ...     yield
    ...     print(name.upper(), end=" ")
    ...     return name
    >>> [*in_step([count("a"), count("b")])]
    a b A B ['a', 'b']
    """
    held, results = dict.fromkeys(range(len(works)), 0), dict[int, T]()
    failure, end = None, len(works)
    try:
        while held:
            total = 0
            for number in [*held]:
                try:
                    held[number] = next(works[number]) or held[number]
                except StopIteration as finished:
                    results[number] = finished.value
                    del held[number]
                except Exception as error:
                    failure, end, held = error, number, {n: size for n, size in held.items() if n < number}
                    break
                if (total := total + held.get(number, 0)) > _MOST_BYTES:  # the rest wait until these are done
                    break
    finally:
        for work in works:
            work.close()
    yield from (results[number] for number in range(end))
    if failure:
        raise failure
