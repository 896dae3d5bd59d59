import errno
import os
from pathlib import Path

import pytest

from pivot_gis import OutputError
from pivot_gis.storage.staging import staged
from tests.builders import snapshot


def write(out, text, fault=None, **options):
    with staged(out, **options) as folder:
        for name in "abc":
            (folder / name).write_text(text)
        if fault:
            raise fault


def test_results_replace_their_namesakes_and_what_described_them(tmp_path):
    for name in ("a", "a.aux.xml", "old", "notes"):
        (tmp_path / name).write_text("before")
    write(tmp_path, "new", stale=["old"])
    assert {str(name): text for name, text in snapshot(tmp_path).items()} == {
        "a": b"new",
        "b": b"new",
        "c": b"new",
        "notes": b"before",
    }


@pytest.mark.parametrize(
    ("fault", "raised"), [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(errno.ENOSPC, "full"), OutputError)]
)
def test_a_failed_run_changes_nothing(tmp_path, fault, raised):
    write(tmp_path / "kept", "first")
    before = snapshot(tmp_path)
    for out in ("kept", "new/deeper"):
        with pytest.raises(raised):
            write(tmp_path / out, "second", fault)
    assert snapshot(tmp_path) == before


@pytest.mark.parametrize("failing_move", range(6))
def test_a_locked_file_puts_every_earlier_result_back(tmp_path, monkeypatch, failing_move):
    write(tmp_path, "first")
    before, moves = snapshot(tmp_path), iter(range(99))

    def replace(source, target):  # as Windows does for a file that is open elsewhere
        if next(moves) == failing_move:
            raise PermissionError(errno.EACCES, "in use", str(source))
        os.replace(source, target)

    monkeypatch.setattr(Path, "replace", replace)
    with pytest.raises(OutputError, match="Close it in QGIS"):
        write(tmp_path, "second")
    assert snapshot(tmp_path) == before


def test_an_input_is_never_replaced(tmp_path):
    (tmp_path / "b").write_text("mine")
    with pytest.raises(OutputError, match="would replace this input"):
        write(tmp_path, "new", inputs=[tmp_path / "b"])
    assert snapshot(tmp_path) == {Path("b"): b"mine"}
