import errno
import os
import sqlite3
import threading
from contextlib import closing
from pathlib import Path

import pytest
from shapely.geometry import Point

from pivot_gis import OutputError, Overwrite
from pivot_gis.storage.fingerprints import fingerprint
from pivot_gis.storage.geopackage import new_geopackage
from pivot_gis.storage.ledger import LEDGER, JobFiles
from pivot_gis.storage.safekeeping import Destination
from tests.builders import snapshot

FILES = JobFiles("letters", ("a", "b", "c"))


def write(out, text, fault=None, names="abc", files=FILES, copies=None, **options):
    destination = Destination(out, files, **options)
    with destination.staged(["old"], copies) as folder:
        for name in names:
            (folder / name).write_text(text)
        if fault:
            raise fault
    return destination.set_aside


def texts(folder):
    return {name.as_posix(): text.decode() for name, text in snapshot(folder).items() if text and name.name != LEDGER}


def test_a_rerun_replaces_its_own_files_and_what_described_them(tmp_path):
    write(tmp_path, "first", names=["a", "b", "c", "old"])
    (tmp_path / "a.aux.xml").write_text('<PAMDataset><MDI key="STATISTICS_MEAN">3</MDI></PAMDataset>')
    (tmp_path / "notes").write_text("mine")
    assert write(tmp_path, "new") == []
    assert texts(tmp_path) == {"a": "new", "b": "new", "c": "new", "notes": "mine"}


def test_others_files_are_named_before_the_work_and_replaced_only_if_asked(tmp_path):
    mine = {"a": "mine", "c": "mine", "old": "mine"}
    for name in mine:
        (tmp_path / name).write_text("mine")
    for attempt in (Destination(tmp_path, FILES).check, lambda: write(tmp_path, "new")):
        with pytest.raises(OutputError, match=r"did not write \(a, c\).*overwrite=True"):
            attempt()
    assert texts(tmp_path) == mine
    write(tmp_path, "new", overwrite=True)
    assert texts(tmp_path) == {"a": "new", "b": "new", "c": "new", "old": "mine"}


def test_another_jobs_files_are_others_files(tmp_path):
    write(tmp_path, "first")
    with pytest.raises(OutputError, match="did not write"):
        write(tmp_path, "second", files=JobFiles("other", ("a",)))


def test_changed_files_are_set_aside_or_left_and_never_replaced_there(tmp_path):
    for edit in ("one", "two"):
        write(tmp_path, "first", names=["a", "b", "c", "old"])
        for name in ("b", "b.aux.xml", "old"):
            (tmp_path / name).write_text(edit)
        moved = write(tmp_path, "new")
        assert {path.name: path.read_text() for path in moved} == {"b": edit, "b.aux.xml": edit}
        assert (tmp_path / "old").read_text() == edit
    assert sorted(path.read_text() for path in tmp_path.glob("set_aside/*/b")) == ["one", "two"]


def test_a_link_in_the_way_is_not_written_through(tmp_path):
    write(tmp_path / "out", "first")
    (tmp_path / "mine").write_text("first")
    (tmp_path / "out/a").unlink()
    (tmp_path / "out/a").symlink_to(tmp_path / "mine")
    assert [path.is_symlink() for path in write(tmp_path / "out", "new")] == [True]
    assert (tmp_path / "mine").read_text() == "first"


@pytest.mark.parametrize("ledger", ["", "[]", '{"jobs": {"letters": {"../mine": []}}}'])
def test_a_damaged_ledger_vouches_for_nothing(tmp_path, ledger):
    write(tmp_path, "first")
    (tmp_path / LEDGER).write_text(ledger)
    with pytest.raises(OutputError, match="did not write"):
        write(tmp_path, "new")


def test_an_input_is_never_replaced(tmp_path):
    write(tmp_path, "first")
    for options in (
        {"overwrite": True, "inputs": [tmp_path / "b"]},
        {"overwrite": Overwrite(True, (), (tmp_path / "b",))},
    ):
        with pytest.raises(OutputError, match="would replace this input"):
            write(tmp_path, "new", **options)
    assert set(texts(tmp_path).values()) == {"first"}


def test_a_path_that_the_user_named_is_theirs_to_replace(tmp_path):
    for name in ("a", "copy"):
        (tmp_path / name).write_text("mine")
    write(tmp_path, "new", copies={"b": tmp_path / "copy"}, overwrite=Overwrite(named=(tmp_path / "a",)))
    assert texts(tmp_path) == dict.fromkeys(("a", "b", "c", "copy"), "new")


@pytest.mark.parametrize(
    ("statement", "is_same"),
    [
        ("PRAGMA journal_mode = WAL", True),
        ("UPDATE gpkg_contents SET min_x = 0, last_change = '2030-01-01T00:00:00.000Z'", True),
        ("UPDATE wells SET depth = 4", False),
        ("ALTER TABLE wells ADD COLUMN visited TEXT", False),
        ("CREATE TABLE layer_styles (style TEXT)", False),
    ],
)
def test_a_geopackage_is_known_by_its_rows(tmp_path, statement, is_same):
    with new_geopackage(path := tmp_path / "a.gpkg", "EPSG:32723") as package:
        package.add_layer("wells", "POINT", {"depth": float}, [(Point(1, 2), 3.0)])
    before, content = fingerprint(path), path.read_bytes()
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(statement)
    assert (path.read_bytes() != content, fingerprint(path) == before) == (True, is_same)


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
def test_a_locked_file_puts_every_earlier_result_back(tmp_path, monkeypatch, impatient, failing_move):
    write(tmp_path, "first")
    before, moves = snapshot(tmp_path), {}

    def replace(source, target):  # as Windows does for a file that is open elsewhere
        if moves.setdefault((source, target), len(moves)) == failing_move:
            raise PermissionError(errno.EACCES, "in use", str(source))
        os.replace(source, target)

    monkeypatch.setattr(Path, "replace", replace)
    with pytest.raises(OutputError, match="Close it in QGIS"):
        write(tmp_path, "second")
    assert snapshot(tmp_path) == before


def test_two_jobs_may_start_together_in_a_new_folder(tmp_path):
    with Destination(tmp_path / "out", JobFiles("other", ("d",))).staged() as folder:
        (folder / "d").write_text("slow")
        write(tmp_path / "out", "quick")
        assert [path.name for path in tmp_path.iterdir()] == ["out"]  # a kill leaves nothing beside it
    assert texts(tmp_path / "out") == {"a": "quick", "b": "quick", "c": "quick", "d": "slow"}


def test_two_runs_that_arrive_together_take_turns(tmp_path, monkeypatch):
    second, replace = threading.Thread(target=write, args=(tmp_path, "second")), Path.replace

    def slowly(source, target):
        if Path(target) == tmp_path / "b" and second.ident is None:
            second.start()
            second.join(0.3)
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", slowly)
    assert write(tmp_path, "first") == []
    second.join()
    assert texts(tmp_path) == dict.fromkeys("abc", "second")


def test_a_run_does_not_wait_for_ever(tmp_path, monkeypatch):
    from pivot_gis.storage.lock import moving_files

    monkeypatch.setattr("pivot_gis.storage.lock.PATIENCE", 0.05)
    with moving_files(tmp_path), pytest.raises(OutputError, match="another run is writing"):
        write(tmp_path, "late")
    assert texts(tmp_path) == {}


@pytest.mark.parametrize(
    "named", [["boundary.geojson"], ["field.shp", "field.dbf", "field.prj"], ["tables/Joe's chart.xlsx"]]
)
def test_a_machine_that_is_set_aside_takes_along_what_it_names(tmp_path, named):
    files = JobFiles("fit", ("machine.toml",))
    write(tmp_path, "", names=files.always, files=files)
    (tmp_path / "tables").mkdir()
    for name in (*named, "other.csv"):
        (tmp_path / name).write_text(name)
    (tmp_path / "machine.toml").write_text(f'[corner]\nboundary = "{named[0]}"\n')
    (aside,) = write(tmp_path, "new", names=files.always, files=files)
    assert set(texts(aside.parent)) == {"machine.toml", *named}
