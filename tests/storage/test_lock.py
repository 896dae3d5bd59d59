import errno
import subprocess
import sys

import pytest

from pivot_gis import OutputError
from pivot_gis.storage import lock
from tests.builders import ROOT

HOLD = "import sys, pathlib, pivot_gis.storage.lock as l\nwith l.locked(pathlib.Path(sys.argv[1])): print(flush=True); input()"


def enter(folder):
    with lock.locked(folder):
        pass


def test_a_living_holder_is_named_and_a_killed_one_is_not_in_the_way(tmp_path):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", HOLD, tmp_path], cwd=ROOT, **pipes) as holder:
        holder.stdout.readline()
        with pytest.raises(OutputError, match=f"another batch .*process {holder.pid} on"):
            enter(tmp_path)
        holder.kill()
    assert (tmp_path / lock.LOCK).exists()
    enter(tmp_path)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("answer", [None, True], ids=["no locks", "locks that stay on one computer"])
def test_on_shared_storage_the_count_tells_who_lives(tmp_path, monkeypatch, answer):
    hosts = iter("ABC")
    monkeypatch.setattr(lock, "BEAT", 0.2)
    monkeypatch.setattr(lock, "system_lock", lambda _: answer)
    monkeypatch.setattr(lock.platform, "node", lambda: next(hosts))
    with lock.locked(tmp_path):
        with pytest.raises(OutputError, match=" on A"):
            enter(tmp_path)
        left = (tmp_path / lock.LOCK).read_bytes()
    (tmp_path / lock.LOCK).write_bytes(left)
    enter(tmp_path)
    assert not list(tmp_path.iterdir())


def test_with_the_answers_that_windows_documents(tmp_path, monkeypatch):
    class Runtime:
        LK_NBLCK, is_held = 2, False

        def locking(self, descriptor, mode, count):
            if self.is_held:
                raise PermissionError(errno.EACCES, "Permission denied")
            self.is_held = True

    monkeypatch.setitem(sys.modules, "msvcrt", Runtime())
    monkeypatch.setattr(lock, "sys", type("Windows", (), {"platform": "win32"}))
    with lock.locked(tmp_path), pytest.raises(OutputError, match="another batch"):
        enter(tmp_path)
    assert not list(tmp_path.iterdir())
