"""A user plants and edits files in a job's folder, while its reruns end well, are interrupted, or are killed.

PIVOT_GIS_SEEDS sets how many histories are tried for each job.
"""

import contextlib
import functools
import itertools
import os
import random
import shutil
import sqlite3
import tomllib

import pytest

import pivot_gis
from pivot_gis import OutputError
from pivot_gis.storage.ledger import JobFiles
from pivot_gis.storage.safekeeping import Destination
from tests.builders import LONLAT, SAMPLE, read_json, read_raster, read_rows, snapshot

pytestmark = pytest.mark.usefixtures("undrawn")
MACHINE, DEM, REGION = SAMPLE / "invernada.toml", SAMPLE / "dem.tif", SAMPLE / "region"
TAPE = {"emitter": {"model": "t-tape"}, "lateral": {"length": "20 m"}, "supply": {"pressure": "7 m"}}
SEEDS = int(os.environ.get("PIVOT_GIS_SEEDS", "1"))


def region(units):
    import geopandas

    pivots = geopandas.read_file(REGION / "pivots.geojson")[:3]
    return pivot_gis.map_region(pivots, REGION / "dem.tif", step=30, cell=60, units=units)


def description(units):
    values = tomllib.loads(MACHINE.read_text(encoding="utf-8"))
    values["sprinklers"]["chart"] = str(SAMPLE / "chart.csv")
    return pivot_gis.describe_pivot(values, units=units)


JOBS = {
    "map": lambda units: pivot_gis.map_pivot(
        MACHINE,
        DEM,
        step=10,
        cell=40,
        outlets=units == "us",
        prescription="even" if units == "us" else None,
        units=units,
    ),
    "quick": functools.partial(pivot_gis.quick_map, LONLAT, "100 m", DEM, step=30, cell=40),
    "design": functools.partial(pivot_gis.design_pivot, SAMPLE / "design.toml", step=30),
    "chart": functools.partial(pivot_gis.read_dealer_chart, SAMPLE / "chart.csv"),
    "batch": region,
    "crew": functools.partial(pivot_gis.crew_sheet, MACHINE, DEM, step=30),
    "calibrate": functools.partial(pivot_gis.calibrate_pivot, MACHINE, DEM, SAMPLE / "gauges.csv"),
    "energy": functools.partial(pivot_gis.energy_audit, SAMPLE / "invernada_pump.toml", DEM, step=30),
    "cans": functools.partial(pivot_gis.evaluate_cans, SAMPLE / "cans.csv"),
    "emitter": functools.partial(pivot_gis.evaluate_emitter, SAMPLE / "emitter.csv"),
    "drip": functools.partial(pivot_gis.solve_drip_system, TAPE),
    "towers": functools.partial(pivot_gis.sample_towers, MACHINE, DEM, step=90),
    "describe": description,
}


def visible(out):
    return sorted(p for p in out.rglob("*") if p.is_file() and "/." not in f"/{p.relative_to(out).as_posix()}")


class History:
    """What happens to one folder. Each of `writers` is a run of the job, and returns the files that it set aside."""

    def __init__(self, out, writers, seed):
        self.out, self.writers, self.random, self.planted = out, writers, random.Random(seed), []

    def token(self):
        self.planted.append(b"work%016x" % self.random.getrandbits(64))
        return self.planted[-1]

    def plant(self, names):
        path = self.out / (self.random.choice(names) + self.random.choice(["", "", "", ".aux.xml", ".ovr", ".bak"]))
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(self.token())

    def edit(self):
        """The file keeps its time, and sometimes its size."""
        if not (paths := visible(self.out)):
            return
        path = self.random.choice(paths)
        content, status, token = path.read_bytes(), path.stat(), self.token()
        if path.suffix == ".gpkg" and content.startswith(b"SQLite") and b"work" not in content[-30:]:
            with contextlib.closing(sqlite3.connect(path)) as database, database:
                database.execute(f"CREATE TABLE {token.decode()} (note TEXT)")
        elif b"work" not in content and len(content) > 99 and self.random.random() < 0.5:
            path.write_bytes(content[: -len(token)] + token)
        else:
            path.write_bytes(content + token)
        os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))

    def run(self, stop_at=None, killed=False):
        """A kill is the folder as it stood just before one of the run's renames, with no clearing up."""
        count, frozen = itertools.count(), self.out.with_name("frozen")

        def watched(move, *paths):
            if next(count) == stop_at:
                if killed:
                    shutil.copytree(self.out, frozen) if self.out.exists() else frozen.mkdir()
                raise KeyboardInterrupt
            return move(*paths)

        with pytest.MonkeyPatch.context() as patch, contextlib.suppress(OutputError, KeyboardInterrupt):
            for name in ("replace", "rename"):
                patch.setattr(os, name, functools.partial(watched, getattr(os, name)))
            self.random.choice(self.writers)(self.out)
        if frozen.exists():
            shutil.rmtree(self.out, ignore_errors=True)
            frozen.rename(self.out)
        return next(count)

    def lost(self):
        everything = b"".join(path.read_bytes() for path in visible(self.out))
        return [token for token in self.planted if token not in everything]

    def play(self, rounds, check=lambda out: None):
        self.writers[-1](self.out)
        moves, names = self.run(), {path.relative_to(self.out).as_posix() for path in visible(self.out)}
        moves = max(moves, 2 * len(names))
        if self.random.random() < 0.3:
            shutil.rmtree(self.out)
        for _ in range(rounds):
            for _ in range(self.random.randrange(4)):
                self.plant(sorted(names)) if self.random.random() < 0.4 else self.edit()
            self.run(self.random.choice([None, *[self.random.randrange(moves)] * 2]), self.random.random() < 0.6)
            assert self.lost() == []
            check(self.out)
            for path in visible(self.out):  # as a user who was refused would
                is_planted = path.read_bytes() in self.planted and path.relative_to(self.out).as_posix() in names
                if is_planted and self.random.random() < 0.7:
                    path.rename(path.with_name(path.read_text()))
        for path in visible(self.out):
            if path.read_bytes().startswith(b"work") and "set_aside" not in path.parts:
                path.rename(path.with_name(path.read_text()[:20]))
        self.writers[0](self.out)
        before = snapshot(self.out).keys()
        assert self.writers[0](self.out) == []
        assert (snapshot(self.out).keys() <= before, self.lost()) == (True, [])


def one_run_on_offer(out):
    """Whatever table or mosaic of the job's own a region shows agrees with the pivots' folders."""
    texts = {path.name: path.read_bytes() for path in visible(out) if path.parent == out}
    own = {name for name, text in texts.items() if b"work" not in text}
    systems = {read_json(out / name)["units"] for name in own & {"batch.json"}}
    systems |= {"us" if "radius_ft" in read_rows(out / name)[0] else "metric" for name in own & {"pivots.csv"}}
    systems |= {"us" if b">psi<" in texts[name] else "metric" for name in own & {"pressure.vrt"}}
    for tile in out.glob("pivots/*/pressure.tif") if systems else ():
        if b"work" not in tile.read_bytes():
            systems.add("us" if read_raster(tile)[1].unit == "psi" else "metric")
    assert len(systems) <= 1


@pytest.mark.parametrize("seed", range(SEEDS))
@pytest.mark.parametrize("job", JOBS)
def test_no_job_loses_a_planted_byte(job, seed, tmp_path):
    def write(result, out):
        result.write(out / "mine.toml" if job == "describe" else out)
        assert all(str(path.parent) in " ".join(result.warnings) for path in result.set_aside[:1])
        return result.set_aside

    writers = [functools.partial(write, JOBS[job](units=units)) for units in ("metric", "us")]
    History(tmp_path / "out", writers, f"{job}{seed}").play(10, one_run_on_offer if job == "batch" else lambda _: None)


@pytest.mark.parametrize("seed", range(40 * SEEDS))
def test_the_rule_itself_loses_none_and_never_mixes_two_runs(seed, tmp_path):
    def write(text, names, out):
        destination = Destination(out, JobFiles("letters", ("a", "b")))
        with destination.staged("cd") as folder:
            for name in names:
                (folder / name).write_text(text)
        return destination.set_aside

    def check(out):
        assert not {b"first", b"second"} <= {path.read_bytes() for path in visible(out) if path.parent == out}

    writers = [functools.partial(write, "first", "abc"), functools.partial(write, "second", "abd")]
    History(tmp_path / "out", writers, seed).play(15, check)
