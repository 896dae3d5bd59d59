"""From a point to a map, and what results say of public terrain."""

import dataclasses
import datetime
import json
import zipfile

import numpy as np
import pytest
from shapely.geometry import Point, Polygon

import pivot_gis
from pivot_gis import InputError
from pivot_gis.maps.outline import sector_polygon
from pivot_gis.model.sweep import Arc
from pivot_gis.terrain.frame import LocalFrame
from tests.builders import LEVEL, LONLAT, SAMPLE, read_json, real_data
from tests.public import anadem, copernicus, put, quick, source_of

pytestmark = pytest.mark.usefixtures("undrawn")
MACHINE, DEM = SAMPLE / "invernada.toml", SAMPLE / "dem.tif"
AT = "{},{}".format(*LONLAT)
NOTICES = (
    "produced using Copernicus WorldDEM-30 © DLR e.V. 2010-2014 and © Airbus Defence and Space GmbH 2014-2018 provided "
    "under COPERNICUS by the European Union and ESA; all rights reserved",
    "The organisations in charge of the Copernicus programme by law or by delegation do not incur any liability for any "
    "use of the Copernicus WorldDEM-30",
)


def has_notices(text):
    return all(notice in " ".join(text.split()) for notice in NOTICES)


def words_of(figure):
    from matplotlib.text import Text

    return " ".join(text.get_text() for text in figure.findobj(Text))


def outline(path, *shapes, **columns):
    features = [{"type": "Feature", "properties": columns, "geometry": shape.__geo_interface__} for shape in shapes]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def test_the_command_and_then_the_corrected_machine_in_the_same_folder(mirror, run, tmp_path):
    put(mirror, copernicus("S22W045"), LONLAT)
    out, coarse = tmp_path / "out", ["--step", 10, "--cell", 20]
    said = run("quick", "--at", "-21.140396, -44.909438", "--length", "400 m", "--out", out, *coarse)
    # The plane rises 3.6 % toward 124°, and the last outlet needs all of that.
    assert "asks for 14.4 m more pressure than level ground, most on the overhang at 120°" in said
    assert "may be off by 2.5 m, so the extra pressure is 11.9 m to 16.9 m" in said
    assert "taken to be at 21.14040°S 44.90944°W, 400 m long, sweeping the whole circle" in said
    assert (has_notices(said), "cannot replace one" in said, "short" in said) == (True, True, False)
    assert {path.name for path in out.glob("[!.]*") if path.suffix != ".qml"} == {
        *pivot_gis.PivotMap._outputs.FILES.always,
        "overview.png",
        "machine.toml",
        "chart.csv",
    }
    summary, machine = read_json(out / "summary.json"), out / "machine.toml"
    assert (summary["pressure_given"], summary["terrain_sources"][0]["read_on"]) == (False, str(datetime.date.today()))

    same = pivot_gis.map_pivot(machine, "public", step=10, cell=20)
    assert (same.lines[0] in said, same.summary["cu_pct"]) == (True, pytest.approx(summary["cu_pct"], abs=0.01))
    machine.write_text(
        machine.read_text(encoding="utf-8").replace('\npressure = "', '\npressure = "25 m" # '), encoding="utf-8"
    )
    said = run("map", machine, "--terrain", "public", "--out", out, *coarse)
    assert "of the field is short of pressure" in said and "surely short" in said
    assert (read_json(out / "summary.json")["mean_inlet_pressure_m"], (out / "set_aside").exists()) == (25, False)


@pytest.mark.parametrize("pressure", [None, 24])
def test_it_is_a_regions_row(pressure):
    import pandas

    row = {
        "longitude": -44.9094,
        "latitude": -21.1404,
        "radius_m": 400,
        "flow_gpm": 900,
        "towers": 8,
        "arc": "300-120",
    }
    rows = pandas.DataFrame([{**row, "regulator_psi": 15, "pressure_m": pressure or 0}])
    region = pivot_gis.map_region(rows, DEM, step=10, cell=20)
    known = {"flow": "900 gpm", "towers": 8, "arc": (300, 120), "regulator": "15 psi"}
    result = quick("-44.9094,-21.1404", DEM, inlet_pressure=pressure and f"{pressure} m", **known)
    np.testing.assert_array_equal(result.turn.pressure, region.pivot("row1").turn.pressure)
    assert result.lines[0].startswith(region.pivots["message"][0])
    assert ("surely short" in result.lines[0], "sweeping 300°–120°" in result.lines[2]) == (bool(pressure), True)
    assert "The machine was assumed, not measured." in words_of(result.plot())
    assert "off by 0.5 m" in result.what_if(inlet_pressure="20 m").lines[0]


def test_an_outline_with_a_column_and_an_option_in_portuguese_and_us_units(tmp_path):
    sector = sector_polygon(LocalFrame(*LONLAT).placement("EPSG:4326"), 380, Arc(20, 250))
    file = outline(tmp_path / "Pivô 3.geojson", Point(*LONLAT), sector, towers=6, flow_m3h=100)
    result = pivot_gis.quick_map(outline=file, terrain=DEM, flow="150 m3/h", step=10, units="us", language="pt")
    machine = result.machine
    assert (machine.name, len(machine.lateral.towers)) == ("Pivô 3", 6)
    assert (machine.lateral.length, machine.sprinklers.flow.sum() * 3600) == pytest.approx((380, 150), rel=0.01)
    assert "21.14044°S 44.90944°W, com 1247 ft de comprimento, varrendo 20°–250°" in result.lines[2]
    pin = pivot_gis.quick_map(length="300 m", terrain=DEM, outline=outline(tmp_path / "pin.geojson", Point(*LONLAT)))
    assert "21.14044°S 44.90944°W, 300 m long" in pin.lines[2]
    with pytest.raises(InputError, match=r"two\.geojson: it holds 2 pivots"):
        pivot_gis.quick_map(outline=outline(tmp_path / "two.geojson", sector, sector), terrain=DEM)


@pytest.mark.parametrize(("number", "message"), [("Infinity", "are no place"), ("null", "no feature has a shape")])
def test_an_outline_with_a_broken_number(number, message, tmp_path):
    file = outline(tmp_path / "a.geojson", Polygon([(0, 0), (0.01, 0), (0.01, 0.0123), (0, 0.01)]))
    file.write_text(file.read_text().replace("0.0123", number))
    with pytest.raises(InputError, match=message):
        pivot_gis.quick_map(outline=file, terrain=DEM)


def test_an_outline_across_the_antimeridian(tmp_path):
    longitude, latitude = LocalFrame(179.999, -16.5).to_lonlat(np.arange(-90.0, 270, 5) + 180, np.array(400))
    file = outline(tmp_path / "fiji.geojson", Polygon(np.column_stack([longitude, latitude])))
    assert "16.50000°S 179.99900°E, 400 m" in pivot_gis.quick_map(outline=file, terrain=LEVEL, step=30).lines[2]


def test_two_pasted_numbers_that_could_be_either_way_round_go_by_the_ground(mirror):
    put(mirror, copernicus("N39W003"), (-2.1, 39.2))
    for text, order in (("39.2, -2.1", "latitude"), ("-2.1, 39.2", "longitude")):
        result = quick(text)
        assert source_of(result) and f"with the {order} first" in result.warnings[0]
        assert "write it as 2.10000°S 39.20000°E" in result.warnings[0]
    with pytest.raises(InputError, match=r"the pivot is at 2.10000°S 39.20000°E.*the order of its two numbers"):
        quick("39.2,-2.1")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--at", AT], "Give either --at and --length, or --outline"),
        (["--at", AT, "--length", "400"], "--length: 400 has no unit"),
        (["--at", AT, "--length", "4 m"], "--length: 4 m is not 10 m to 2000 m"),
        (["--at", "here", "--length", "400 m"], "--at: 'here' is not a position"),
        (["--at", AT, "--length", "400 m", "--arc", "-30-60"], "--arc: '-30-60' is not an arc"),
        (["--at", AT, "--length", "400 m", "--towers", "2"], "2 towers cannot carry 400 m"),
        (["--at", AT, "--length", "400 m", "--inlet-pressure", "3 gpm"], "--inlet-pressure: "),
    ],
)
def test_a_mistake_shows_before_any_download(arguments, message, mirror, run, tmp_path):
    assert message in run("quick", *arguments, "--out", tmp_path / "out", status=2)
    assert (mirror.log, (tmp_path / "out").exists()) == ([], False)


DRIP = {
    "site": {"x": LONLAT[0], "y": LONLAT[1], "crs": "EPSG:4326"},
    "emitter": {"model": "t-tape"},
    "lateral": {"length": "50 m", "bearing": "300 deg"},
    "supply": {"pressure": "7 m"},
}
JOBS = {
    "map": lambda **given: pivot_gis.map_pivot(MACHINE, step=30, **given),
    "crew": lambda **given: pivot_gis.crew_sheet(MACHINE, step=30, **given),
    "energy": lambda **given: pivot_gis.energy_audit(SAMPLE / "invernada_pump.toml", step=30, **given),
    "calibrate": lambda **given: pivot_gis.calibrate_pivot(MACHINE, readings=SAMPLE / "gauges.csv", **given),
    "towers": lambda **given: pivot_gis.sample_towers(MACHINE, step=90, **given),
    "cans": lambda **given: pivot_gis.evaluate_cans(SAMPLE / "cans.csv", machine=MACHINE, azimuth=45, **given),
    "drip": lambda **given: pivot_gis.solve_drip_system(DRIP, **given),
    "design": lambda **given: pivot_gis.design_pivot(SAMPLE / "design.toml", step=30, **given),
}


@pytest.mark.parametrize("job", JOBS)
def test_every_job_takes_public_terrain_reports_the_download_and_gives_the_credit(job, mirror):
    (file := mirror.folders[0] / copernicus("S22W045")).parent.mkdir(parents=True)
    file.write_bytes(DEM.read_bytes())
    said = []
    result = JOBS[job](terrain="public:glo30", language="pt", progress=pivot_gis.Progress(status=said.append))
    (source,) = result.summary["terrain_sources"]
    assert (source["name"], source["error_m"], has_notices(source["credit"]), len(said) > 1) == (
        "Copernicus GLO-30",
        2.5,
        True,
        True,
    )
    for text in (str(result), *([words_of(result.plot())] if job != "design" else [])):
        assert has_notices(text) and f"lido em {datetime.date.today()}" in text


def test_the_crews_sheet_and_phone_map_keep_the_credit_under_many_notes(mirror, tmp_path):
    put(mirror, copernicus("S22W045"), LONLAT)
    machine = dataclasses.replace(pivot_gis.read_machine(MACHINE), assumptions=tuple(f"note {n}" for n in range(12)))
    result = pivot_gis.crew_sheet(machine, "public", tmp_path / "out", step=30)
    page = " ".join(words_of(result.plot()).split())
    assert has_notices(page) and "cannot replace one" in page and "may be off by 2.5 m" in page
    assert has_notices(zipfile.ZipFile(tmp_path / "out" / "crew.kmz").read("doc.kml").decode())


def test_anadem_against_a_ground_survey(mirror):
    """The figures of docs/validation.md."""
    from benchmarks.public_terrain import compare

    cuts = real_data("public_dem/cuts")
    (file := mirror.folders[0] / anadem("22K")).parent.mkdir(parents=True)
    file.write_bytes((cuts / "br_sp_anadem_utm.tif").read_bytes())
    found = compare("public", cuts / "br_sp_survey_1m.tif")
    figures = [
        found[name] for name in ("pivots", "rms", "rms_at_the_end", "largest", "needed_rms", "needed_within_error")
    ]
    assert figures == pytest.approx([26, 0.77, 1.16, 4.22, 1.71, 0.85], abs=0.005)
