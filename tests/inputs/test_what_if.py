"""A what-if gives what editing the machine file gives."""

import geopandas
import numpy as np
import pytest
from shapely.geometry import Point

import pivot_gis
from pivot_gis import InputError
from pivot_gis.outputs.crew.sheet import sheet_pages
from tests.builders import LONLAT, SAMPLE, SITE, Shape, altered, hill, invernada, read_json, sample_with


@pytest.mark.parametrize(
    ("change", "old", "new"),
    [
        ({"inlet_pressure": "35 psi"}, '"22 m"', '"35 psi"'),
        ({"regulator": "15 psi"}, '"10 psi"', '"15 psi"'),
        ({"diameter": "2 x 198 mm; 7 x 147 mm"}, '"162.7 mm"', str(["198 mm"] * 2 + ["147 mm"] * 7)),
        ({"hazen_williams_c": 110}, "= 130", "= 110"),
        ({"timer_percent": 40}, "= 70", "= 40"),
    ],
)
def test_it_equals_the_edited_file_and_says_so(tmp_path, change, old, new):
    tried = pivot_gis.map_pivot(invernada(), Shape(hill), step=30).what_if(**change)
    edited = pivot_gis.simulate(pivot_gis.read_machine(sample_with(tmp_path, (old, new))), Shape(hill), 30)
    assert tried.turn.pressure == pytest.approx(edited.pressure)
    assert tried.turn.depth == pytest.approx(edited.depth)
    assert len(tried.assumptions) == len(edited.assumptions) + 1


def test_nozzles_known_only_by_flow_follow_the_square_root():
    machine = altered(invernada(), "sprinklers", nozzles=None, regulator=None)
    fitted = pivot_gis.adjusted(machine, regulator="40 psi").sprinklers
    assert fitted.flow == pytest.approx(2 * machine.sprinklers.flow)
    assert fitted.regulator is not None


def test_a_second_what_if_keeps_the_first_unless_it_replaces_it():
    first = pivot_gis.map_pivot(pivot_gis.adjusted(invernada(), None, "30 m"), Shape(hill), step=90, timer_percent=50)
    second = first.what_if(inlet_pressure="25 m")
    assert (second.turn.inlet_pressure[0], second.turn.machine.drive.timer) == (pytest.approx(25), 0.5)
    assert not any("30" in note for note in second.assumptions)


@pytest.mark.parametrize(
    "centre",
    [LONLAT, np.array([SITE.x, SITE.y]), (*LONLAT, 4326), "{},{}".format(*LONLAT), "509402,45; 7662306,2; EPSG:32723"],
)
def test_a_centre_in_any_form(centre):
    assert pivot_gis.adjusted(invernada(), centre).assumptions[-1].endswith("{:.6f}, {:.6f}.".format(*LONLAT))


def test_a_centre_may_be_a_point_but_no_other_shape():
    assert pivot_gis.adjusted(invernada(), Point(LONLAT)).site == pivot_gis.adjusted(invernada(), LONLAT).site
    for shape in (Point(LONLAT).buffer(0.004), Point(), geopandas.GeoSeries([Point(LONLAT)])):
        with pytest.raises(InputError, match="this is not a point"):
            pivot_gis.adjusted(invernada(), shape)


def test_profiles_that_move_with_the_centre_are_warned_of():
    here = pivot_gis.map_pivot(invernada(), SAMPLE / "profiles.csv", step=90)
    there = here.what_if(centre=(SITE.x + 10_000, SITE.y))
    assert there.warnings == [
        "Profiles have no coordinates, so the old centre's ground was used at the new one.",
        *here.warnings,
    ]


@pytest.mark.parametrize("change", [{"centre": "here"}, {"diameter": "2 x 198 mm"}, {"regulator": 6}])
def test_a_bad_one_names_its_argument(change):
    with pytest.raises(InputError, match=f"^`{next(iter(change))}`: "):
        pivot_gis.adjusted(invernada(), **change)


def test_a_misspelled_one_is_shown_the_names():
    with pytest.raises(TypeError, match="'center'; the what-ifs are centre, inlet_pressure, timer_percent"):
        pivot_gis.map_pivot(invernada(), SAMPLE / "dem.tif", step=90).what_if(center=LONLAT)


def test_the_crew_takes_the_maps_what_ifs_and_both_say_so(run, tmp_path, undrawn):
    options = ("--inlet-pressure", "20 m", "--timer", 50, "--regulator", "6 psi", "--diameter", "198 mm")
    for job in ("map", "crew"):
        files = (SAMPLE / "invernada.toml", "--terrain", SAMPLE / "dem.tif", "--out", tmp_path)
        run(job, *files, "--step", 30, *options, "--hazen-williams-c", 140, "--lang", "pt")
    mapped, crew = (read_json(tmp_path / name) for name in ("summary.json", "crew.json"))
    tried = ["entrada a 20,0 mca", "percentímetro a 50 %", "reguladores de 6 psi", "tubo de 198,0 mm", "C = 140"]
    assert (mapped["what_if"], crew["what_if"], crew["min_margin_m"]) == (tried, tried, mapped["min_margin_m"])
    once = pivot_gis.adjusted(invernada(), inlet_pressure="20 m")
    page = pivot_gis.crew_sheet(once, SAMPLE / "dem.tif", step=30, inlet_pressure="30 m").plot()
    assert "Not the machine as it stands, but with: inlet at 30.0 m." in [text.get_text() for text in page.texts]


def test_the_page_of_checks_says_so_too():
    sheet = pivot_gis.crew_sheet(invernada(), SAMPLE / "dem.tif", step=30, inlet_pressure="30 m")
    texts = {text.get_text() for text in sheet_pages(sheet.numbers.findings, None, pivot_gis.Wording())[1].texts}
    assert {"Checks with the gauge", "Not the machine as it stands, but with: inlet at 30.0 m."} <= texts


def test_the_overview_has_room_for_them_all():
    changes = {"inlet_pressure": "20 m", "timer_percent": 50, "regulator": "6 psi", "diameter": "198 mm"}
    result = pivot_gis.map_pivot(
        invernada(), SAMPLE / "dem.tif", step=90, centre=LONLAT, hazen_williams_c=140, **changes
    )
    figure = result.plot()
    figure.canvas.draw()
    name, verdict = figure.subfigs[0].texts
    assert " ".join(name.get_text().split()).endswith("pipe of 198.0 mm; C = 140)")
    assert name.get_window_extent().x1 < figure.bbox.x1
    assert name.get_window_extent().y0 > verdict.get_window_extent().y1
