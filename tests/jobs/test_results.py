"""What every job's result shares: nothing written until asked, and frames that equal the files."""

import base64
import html
import pickle
import re

import geopandas
import numpy as np
import pandas
import pytest
from pandas.testing import assert_frame_equal

import pivot_gis
from tests.builders import SAMPLE, invernada, read_json, read_raster, snapshot

MACHINE, DEM, REGION = SAMPLE / "invernada.toml", SAMPLE / "dem.tif", SAMPLE / "region"
RADIAL = pandas.DataFrame({"distance_m": [0, 1, 2, 3], "rate_mmh": [5, 6, 3, 0]})
SHORT_TAPE = {"emitter": {"model": "t-tape"}, "lateral": {"length": "9 m"}, "supply": {"pressure": "55 kPa"}}
MAP = {"step": 10, "cell": 20, "outlets": True, "prescription": "even", "sector": 60}
# A job's arguments, its JSON, and the file or layer of each frame.
JOBS = {
    "map_pivot": (
        (MACHINE, DEM, MAP),
        "summary.json",
        {
            **{name: f"{name}.csv" for name in ("positions", "towers", "outlets")},
            "zones": "contours.gpkg deficit_zones",
            "prescription": "prescription.gpkg prescription",
        },
    ),
    "design_pivot": (
        (invernada(), {"step": 30}),
        "design.json",
        {"chart": "chart.csv", "timer": "timer.csv", "changes": "changes.csv"},
    ),
    "map_region": (
        (REGION / "pivots.geojson", REGION / "dem.tif", {"step": 30, "table_only": True}),
        "batch.json",
        {"pivots": "pivots.gpkg pivots"},
    ),
    "crew_sheet": ((MACHINE, DEM, {"step": 10}), "crew.json", {"checks": "checks.gpkg checks"}),
    "calibrate_pivot": (
        (MACHINE, SAMPLE / "profiles.csv", SAMPLE / "gauges.csv", {}),
        "calibration.json",
        {"residuals": "residuals.csv"},
    ),
    "energy_audit": (
        (SAMPLE / "invernada_pump.toml", DEM, {"step": 30, "tariff": 0.45}),
        "energy.json",
        {"positions": "energy.csv"},
    ),
    "evaluate_cans": ((SAMPLE / "cans.csv", {}), "cans.json", {"cans": "cans_profile.csv"}),
    "evaluate_emitter": ((RADIAL, {}), "emitter.json", {}),
    "solve_drip_system": ((SHORT_TAPE, {}), "drip.json", {"emitters": "emitters.csv"}),
    "sample_towers": (
        (MACHINE, DEM, {"step": 30}),
        None,
        {name: f"towers.gpkg {name}" for name in ("towers", "wheel_tracks")},
    ),
}


@pytest.mark.parametrize("job", JOBS)
def test_a_result_holds_what_it_later_writes(job, tmp_path, monkeypatch):
    (*arguments, settings), record, frames = JOBS[job]
    monkeypatch.chdir(tmp_path)
    result = getattr(pivot_gis, job)(*arguments, **settings, units="us", language="pt")
    figure = result.plot()
    assert snapshot(tmp_path) == {}
    assert str(result).startswith(result.lines[0])
    assert any(axes.has_data() for axes in figure.axes)

    pickle.loads(pickle.dumps(result)).write("out")
    page = result.write_report("out").read_text(encoding="utf-8")
    linked = set(re.findall(r'<li><a href="(.*?)"', page))
    assert linked == {path.name for path in (tmp_path / "out").glob("[!.]*.*") if path.suffix not in (".qml", ".html")}
    assert [text for text in (result.lines[0], *result.assumptions) if html.escape(text) not in page] == []
    assert [one for one in re.findall("<p>(.*?)</p>", page, re.S) if "\n" in one] == []  # a table would lose its rows
    assert ("data:image/png;base64,iVBOR" in page, bool(re.search("<h1>.+</h1>", page))) == (True, True)
    assert result.summary["units"] == "us"
    assert record is None or read_json(tmp_path / "out" / record) == result.summary
    for name, place in frames.items():
        file, *layer = place.split()
        frame, path = getattr(result, name), tmp_path / "out" / file
        if layer:
            stored = geopandas.read_file(path, layer=layer[0])
            assert (frame.crs, frame.geom_equals_exact(stored, 1e-9).all()) == (stored.crs, True)
        else:
            stored = pandas.read_csv(path, dtype=dict.fromkeys(("nozzle", "old_nozzle", "new_nozzle"), str))
        plain = (pandas.DataFrame(one).drop(columns="geometry", errors="ignore") for one in (frame, stored))
        assert_frame_equal(*(one.astype(object).where(one.notna() & (one != ""), None) for one in plain))


def test_rasters_and_contours_are_those_of_the_files(tmp_path):
    result = pivot_gis.map_pivot(MACHINE, DEM, tmp_path, step=10, cell=20, units="us")
    assert {name: raster.unit for name, raster in result.rasters.items()} == {
        "pressure": "psi",
        "deficit": "psi",
        "depth": "in",
    }
    for name, raster in result.rasters.items():
        values, info = read_raster(tmp_path / f"{name}.tif")
        np.testing.assert_array_equal(raster.values, values)
        assert (raster.geotransform, raster.crs) == (info.transform, "EPSG:32723")
    for name, lines in result.contours.groupby("layer"):
        stored = geopandas.read_file(tmp_path / "contours.gpkg", layer=name)
        assert list(zip(lines["value"], lines.length, strict=True)) == list(
            zip(stored["value"], stored.length, strict=True)
        )


def test_a_field_with_no_deficit_has_no_zones_but_their_columns():
    zones = pivot_gis.map_pivot(MACHINE, DEM, step=30, inlet_pressure="40 m").zones
    assert (len(zones), zones.crs.to_epsg(), zones["area_ha"].sum()) == (0, 32723, 0)


def test_a_notebook_shows_a_name_as_text():
    result = pivot_gis.sample_towers(invernada(name="<script>x</script>", assumptions=("<b>",)), DEM, step=90)
    page = result._repr_html_()
    assert ("<script>" in page, "<b>" in page, "&lt;script&gt;x" in page) == (False, False, True)
    assert result.plot()._repr_png_().startswith(b"\x89PNG")


def test_a_report_keeps_a_name_as_text_and_goes_with_the_results_that_it_told_of(run, tmp_path, undrawn):
    result = pivot_gis.map_pivot(invernada(name="<i>&"), DEM, tmp_path, step=30, cell=50, timer_percent=40)
    assert "<h1>&lt;i&gt;&amp; (timer at 40 %)</h1>" in result.write_report(tmp_path).read_text(encoding="utf-8")
    command = ("map", MACHINE, "--terrain", DEM, "--step", 30, "--cell", 50, "--out", tmp_path)
    run(*command)
    assert not list(tmp_path.rglob("*.html"))
    run(*command, "--report")
    assert "<h1>Invernada</h1>" in (tmp_path / "summary.html").read_text(encoding="utf-8")


def test_a_regions_pivot_is_its_row():
    region = pivot_gis.map_region(REGION / "pivots.geojson", REGION / "dem.tif", step=30)
    row, own = region.pivots.set_index("id").loc["P3"], region.pivot("P3").summary
    assert (own["max_deficit_m"], own["area_ha"]) == (row["max_deficit_m"], row["area_ha"])
    with pytest.raises(pivot_gis.InputError, match="there is no pivot 'P33'"):
        region.pivot("P33")


def test_write_maps_keeps_the_overview_of_its_run_and_redraws_that_of_another(tmp_path):
    result = pivot_gis.map_pivot(MACHINE, DEM, tmp_path, step=30, cell=20, outlets=True, language="pt")
    picture = (tmp_path / "overview.png").read_bytes()
    pivot_gis.write_maps(result.turn, tmp_path, 20)
    assert ((tmp_path / "overview.png").read_bytes(), (tmp_path / "outlets.csv").exists()) == (picture, True)
    pivot_gis.write_maps(result.what_if(inlet_pressure="40 m").turn, tmp_path, 20)
    assert (tmp_path / "overview.png").read_bytes() not in (picture, b"")
    assert not (tmp_path / "outlets.csv").exists()


@pytest.mark.parametrize(("job", "name"), [("map_pivot", "cell"), ("map_pivot", "step"), ("energy_audit", "tariff")])
def test_text_for_a_number_is_not_called_out_of_range(job, name):
    with pytest.raises(pivot_gis.InputError, match=f"^`{name}`: '5 m' is not a plain number"):
        getattr(pivot_gis, job)(SAMPLE / "invernada_pump.toml", DEM, **{name: "5 m"})


def test_without_a_figure_no_picture_of_another_run_is_shown(tmp_path):
    picture = tmp_path / "overview.png"
    result = pivot_gis.map_pivot(MACHINE, DEM, tmp_path, step=30, cell=20, figure=False)
    result.what_if(inlet_pressure="40 m").write(tmp_path)
    assert not picture.exists()
    result.write(tmp_path, figure=True)
    picture.write_bytes(annotated := picture.read_bytes() + b"my notes")
    other = result.what_if(inlet_pressure="40 m")
    other.write(tmp_path)
    assert picture.read_bytes() == annotated
    page = other.write_report(tmp_path).read_text(encoding="utf-8")
    assert (base64.b64encode(annotated).decode() in page, "overview.png" in page) == (False, False)
