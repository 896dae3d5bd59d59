import pytest

from pivot_gis.jobs.batch.in_step import in_step


def work(name, log, size=None, fails=False):
    try:
        yield size
        log.append(name)
        if fails:
            raise KeyError(name)
        yield
        log.append(name.upper())
        return name
    except GeneratorExit:
        log.append(f"closed {name}")
        raise


def test_those_before_a_failure_finish_and_those_after_it_are_closed():
    log, results = [], []
    with pytest.raises(KeyError, match="b"):
        results.extend(in_step([work("a", log), work("b", log, fails=True), work("c", log)]))
    assert (results, log) == (["a"], ["a", "b", "A", "closed c"])


def test_large_works_wait_their_turn():
    log = []
    assert [*in_step([work(name, log, 50_000_000) for name in "abcd"])] == [*"abcd"]
    assert "".join(log) == "abABcdCD"
