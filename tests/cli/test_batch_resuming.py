"""A region's folder through kills, slips, rivals and clusters."""

import contextlib
import json
import shutil
import signal
import subprocess
import zipfile

import psutil
import pytest

from pivot_gis import CancelledError, InputError, Progress, map_region
from tests.builders import SAMPLE, read_json, snapshot
from tests.regions import DEM, QUICK, REGION, UTM, by_id, inventory, started, wait_for

pytestmark = pytest.mark.usefixtures("undrawn")


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    """A command without its --out, and the table that it gives."""
    folder = tmp_path_factory.mktemp("unbroken")
    path = inventory(folder / "a.csv", [{"radius_m": 300 + number} for number in range(64)])
    command = ["pivot_gis", "batch", path, *UTM, *DEM]
    with started(*command, "--out", folder / "out", "--workers", 1) as process:
        assert process.wait() == 0
    return command, (folder / "out" / "pivots.csv").read_bytes()


def some_done(out):
    return lambda: len(list(out.glob("pivots/[0-9]*"))) >= 8


def test_killed_midway_and_run_again(unbroken, tmp_path):
    command, table = unbroken
    with started(*command, "--out", tmp_path, "--workers", 2) as process:
        wait_for(some_done(tmp_path))
        workers = psutil.Process(process.pid).children()
    wait_for(lambda: not any(worker.is_running() and worker.status() != psutil.STATUS_ZOMBIE for worker in workers))
    assert not (tmp_path / "pivots.csv").exists()
    with started(*command, "--out", tmp_path, "--workers", 2) as process:
        assert process.wait() == 0
    assert (tmp_path / "pivots.csv").read_bytes() == table
    assert 8 <= read_json(tmp_path / "batch.json")["kept"] < 64
    assert {path.name for path in tmp_path.rglob(".*")} == {".pivot-gis.json"}


@pytest.mark.parametrize(("stop", "status"), [(signal.SIGINT, 1), (signal.SIGTERM, 143)])
def test_a_rival_is_refused_and_a_stop_says_what_is_kept(run, unbroken, tmp_path, stop, status):
    command = [*unbroken[0], "--out", tmp_path, "--cell", 2]
    with started(*command, "--workers", 2, errors=subprocess.PIPE) as process:
        wait_for(some_done(tmp_path))
        assert f"another batch is running in this folder (process {process.pid} " in run(*command[1:], status=2)
        process.send_signal(stop)
        said = process.communicate()[1]
    count = len(list(tmp_path.glob("pivots/*/summary.json")))
    assert (process.returncode, f"Stopped with {count} of 64 pivots finished" in said) == (status, True), said
    assert "Traceback" not in said


def test_cancelling_counts_the_pivots_that_the_next_run_keeps(tmp_path):
    path, out = inventory(tmp_path / "a.csv", [{}] * 40), tmp_path / "out"
    arguments = {"crs": "EPSG:32723", "step": 30, "cell": 50, "language": "pt"}
    with pytest.raises(CancelledError, match=r"Interrompido com \d+ de 40") as stopped:
        map_region(path, REGION / "dem.tif", out, progress=Progress(cancelled=some_done(out)), **arguments)
    assert f"com {map_region(path, REGION / 'dem.tif', out, **arguments).summary['kept']} de" in str(stopped.value)


def test_tables_stay_on_offer_until_a_pivot_is_replaced(tmp_path):
    path, out = inventory(tmp_path / "a.csv", [{}] * 3), tmp_path / "out"

    def stopped(when, **arguments):
        with pytest.raises(CancelledError):
            map_region(path, REGION / "dem.tif", out, crs="EPSG:32723", progress=Progress(cancelled=when), **arguments)
        return {file.name for file in out.iterdir()}

    map_region(path, REGION / "dem.tif", out, crs="EPSG:32723")
    before = snapshot(out)
    stopped(lambda: True, units="us")
    assert snapshot(out) == before
    assert stopped(lambda: not (out / "pivots.csv").exists(), units="us") == {".pivot-gis.json", "pivots"}


def test_a_slip_in_the_terrain_is_told_early_and_costs_no_pivot(run, tmp_path):
    out = tmp_path / "out"
    command = ["batch", inventory(tmp_path / "a.csv", [{}] * 40), *UTM, "--step", 30, "--cell", 50, "--out", out]
    run(*command, *DEM, "--workers", 1)
    before = snapshot(out / "pivots")
    said = run(*command, "--terrain", SAMPLE / "dem.tif", "--workers", 1, status=3)
    assert said.index("The first 36 pivots all failed for one reason") < said.index("Mapped 0 of 40")
    assert "stay on disk, marked as not current: 40." in said
    assert (list(out.glob("*.vrt")), {row["status"] for row in by_id(out).values()}) == ([], {"failed"})
    assert {read_json(path)["status"] for path in out.glob("pivots/*/summary.json")} == {"failed"}
    assert "(40 kept" in run(*command, *DEM, "--workers", 1)
    assert snapshot(out / "pivots") == before


def test_a_template_or_anothers_chart_in_a_pivots_folder_is_an_input(run, tmp_path):
    command = ["batch", inventory(tmp_path / "a.csv", [{}, {}]), *UTM, *QUICK, "--out", tmp_path, "--overwrite"]
    run(*command)
    template = tmp_path / "pivots/0/machine.toml"
    before = template.read_text(), template.with_name("chart.csv").read_text()
    run(*command, "--template", template, "--units", "us")
    (tmp_path / "mine.toml").write_text(before[0].replace("chart.csv", "pivots/0/chart.csv"))
    inventory(tmp_path / "a.csv", [{"radius_m": 150}, {"machine": "mine.toml"}])
    run(*command)
    assert (template.read_text(), template.with_name("chart.csv").read_text()) == before


@pytest.fixture
def cluster(tmp_path):
    """The scheduler's address, its process, and its two workers'. They stand in the project's folder."""
    file = tmp_path / "scheduler.json"
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with contextlib.ExitStack() as stack:
        scheduler = stack.enter_context(started("dask", "scheduler", *local, "--port", 0, "--scheduler-file", file))
        wait_for(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        worker = ["dask", "worker", address, *local, "--nthreads", 1, "--no-nanny", "--local-directory", tmp_path]
        yield address, scheduler, [stack.enter_context(started(*worker)) for _ in range(2)]


def test_a_dask_cluster_as_it_loses_a_worker_and_then_its_scheduler(run, unbroken, cluster, tmp_path, monkeypatch):
    (command, table), (address, scheduler, workers) = unbroken, cluster
    monkeypatch.chdir(tmp_path)
    with zipfile.ZipFile("tiles.zip", "w") as archive:
        archive.write(REGION / "dem.tif", "dem.tif")
    shutil.copy(REGION / "dem.tif", "dem.tif")
    for terrain in ("dem.tif", "/vsizip/tiles.zip/dem.tif", f"/vsizip/{tmp_path}/tiles.zip/dem.tif"):
        few = inventory("few.csv", [{}, {}])
        assert "Mapped 2 of 2" in run("batch", few, *UTM, "--terrain", terrain, "--out", "few", "--scheduler", address)
    for name, victim, status in (("worker", workers[0], 0), ("scheduler", scheduler, 2)):
        with started(*command, "--out", tmp_path / name, "--scheduler", address, errors=subprocess.PIPE) as process:
            wait_for(some_done(tmp_path / name))
            assert process.poll() is None
            victim.kill()
            said = process.communicate(timeout=120)[1]
        assert (process.returncode, "Traceback" in said) == (status, False), said
    assert (tmp_path / "worker" / "pivots.csv").read_bytes() == table
    assert "stopped, or lost its workers" in said


def test_a_cluster_that_has_no_worker_left(run, unbroken, cluster, tmp_path, monkeypatch):
    monkeypatch.setattr("pivot_gis.jobs.batch.executors._WITHOUT_WORKERS", 3)

    def desert(fraction):
        for worker in cluster[2] if fraction else ():
            worker.kill()

    with pytest.raises(InputError, match="lost its workers"):
        map_region(
            unbroken[0][2], REGION / "dem.tif", crs="EPSG:32723", scheduler=cluster[0], progress=Progress(desert)
        )
