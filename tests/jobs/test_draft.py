"""A machine corrected in a form: what is assumed follows what is given, and no key is lost."""

import json
import shutil
import tomllib

import numpy as np
import pytest

import pivot_gis
from pivot_gis import InputError, MachineDraft, Wording, read_machine
from tests.builders import LONLAT, SAMPLE

DEM, PT = SAMPLE / "dem.tif", Wording("pt")
CHART = "sprinklers.chart"


def edited(draft=None, **texts):
    draft = draft or MachineDraft.at(LONLAT, 400.0, "Mine").checked().draft
    for key, text in texts.items():
        draft = draft.edited(key.replace("__", "."), text)
    return draft


def pressures(machine):
    return pivot_gis.simulate(machine, pivot_gis.open_terrain(DEM), 30).pressure


@pytest.mark.parametrize("units", ["metric", "us"])
def test_a_click_gives_the_machine_that_quick_assumes(units):
    ours = MachineDraft.at(LONLAT, "400 m", wording=Wording(units=units)).checked(Wording(units=units)).machine
    theirs = pivot_gis.quick_map(LONLAT, "400 m", DEM, step=30).machine
    assert (ours.is_pressure_given, ours.sprinklers.labels) == (False, theirs.sprinklers.labels)
    assert pressures(ours) == pytest.approx(pressures(theirs), abs=1e-4)


def test_what_is_assumed_follows_what_is_given():
    draft, machine, *_ = edited(lateral__overhang="12 m", lateral__towers="3 x 60 m; 2 x 50,5 m").checked()
    assert (machine.lateral.towers, machine.lateral.length) == ((60, 120, 180, 230.5, 281), 293)
    assert machine.sprinklers.distance[-1] == 293
    assert machine.sprinklers.flow.sum() == pytest.approx(np.pi * 293**2 * 0.007 / (21 * 3600 * 0.85), rel=0.02)
    draft, machine, *_ = edited(draft, chart__flow="80 m3/h", sprinklers__regulator="15 psi").checked()
    assert machine.sprinklers.flow.sum() * 3600 == pytest.approx(80, rel=0.01)
    (note,) = (note for note in machine.assumptions if note.startswith("Not measured"))
    assert [word in note for word in ("Spans", "Regulator", "Flow", "Bore", "Inlet")] == [False] * 3 + [True] * 2
    assert edited(draft, supply__pressure=draft.text("supply.pressure")).checked().machine.is_pressure_given
    again = edited(draft, lateral__towers="", lateral__length="400 m").checked().draft
    assert (again.text("lateral.towers"), again.is_assumed("lateral.towers")) == ("7 x 54.79 m", True)


@pytest.mark.parametrize(
    ("key", "text", "words"),
    [
        ("lateral.towers", "8 x 50", "50 has no unit"),
        ("lateral.length", "4 km", "is not between"),
        ("lateral.diameter", "2 x 160 mm", "there are 2 diameters"),
        ("lateral.pipes", "400 m x 2 m", "is not between"),
        ("lateral.hazen_williams_c", "smooth", "is not a number"),
        ("site.arc", "300", "is not an arc"),
        ("site.place", "my farm", "my farm"),
        ("chart.flow", "1 gpm", "is not between"),
        ("sprinklers.catalog", "absent.csv", "no such file"),
        ("supply.pressure", "30", "30 has no unit"),
        ("pump.curve", str(SAMPLE / "chart.csv"), "no header has"),
    ],
)
def test_a_bad_value_is_kept_and_blamed_on_its_field(key, text, words):
    draft = edited().edited(key, text)
    with pytest.raises(InputError, match=words) as caught:
        draft.checked()
    assert (draft.field_of(caught.value), draft.text(key)) == ((key, None), text)


def test_in_portuguese_a_point_groups_thousands_and_a_comma_never_does():
    draft = MachineDraft.read_file(SAMPLE / "invernada_pump.toml").edited(
        "pump.mainline", "1.200 m x 150.5 mm C 150", PT
    )
    machine = draft.edited("lateral.outlet_height", "2,150 m", PT).checked().machine
    (pipe,) = machine.supply.mainline.pipes
    assert (pipe.length, pipe.diameter, machine.lateral.outlet_height) == pytest.approx((1200, 0.1505, 2.15))


def test_a_pump_and_a_gun_come_and_go():
    gun = {"end_gun__flow": "20 m3/h", "end_gun__pressure": "30 m", "end_gun__throw": "25 m", "end_gun__arcs": "0-90"}
    pump = {
        "pump__curve": str(SAMPLE / "pump.csv"),
        "pump__lift": "60 m",
        "pump__mainline": "840 m x 200 mm e 0.1 mm K 4",
    }
    draft, machine, *_ = edited(supply__pressure="30 m", **gun, **pump).checked()
    (pipe,) = machine.supply.mainline.pipes
    assert (pipe.fittings, pipe.friction.roughness, machine.end_gun.arcs[0].width) == (4, 1e-4, 90)
    assert draft.text("pump.mainline") == pump["pump__mainline"]
    machine = draft.without("pump.").without("end_gun.").checked().machine
    assert (machine.end_gun, machine.is_pressure_given) == (None, False)


@pytest.mark.parametrize("wording", [Wording(), PT])
def test_every_field_reads_back_what_it_shows(wording):
    draft = MachineDraft.read_file(SAMPLE / "invernada_pump.toml")
    for field in (field for group in draft.FORM for field in (*group.usual, *group.more)):
        if text := draft.text(field.key, wording):
            draft = draft.edited(field.key, text, wording)
    assert draft.text("pump.mainline_loss", PT) == "28 mca @ 231,95 m³/h"
    assert pressures(draft.checked().machine) == pytest.approx(pressures(read_machine(SAMPLE / "invernada_pump.toml")))


def test_a_file_keeps_every_key_here_or_elsewhere_and_its_comments_are_set_aside(tmp_path):
    folder = tmp_path / "farm"
    folder.mkdir()
    for name in ("invernada_pump.toml", "chart.csv", "pump.csv"):
        shutil.copy(SAMPLE / name, folder)
    path = folder / "invernada_pump.toml"
    before = path.read_text(encoding="utf-8")
    draft, expected = edited(MachineDraft.read_file(path), pump__lift="60 m"), tomllib.loads(before)
    expected["pump"]["lift"] = "60 m"
    assert "set_aside" in draft.save(path)[0]
    assert tomllib.loads(path.read_text(encoding="utf-8")) == expected
    assert next(folder.glob("set_aside/*/*.toml")).read_text(encoding="utf-8") == before
    assert (draft.save(path), draft.save(tmp_path / "new" / "b.toml")) == ([], [])
    wanted = pressures(read_machine(path))
    shutil.rmtree(folder)
    assert pressures(read_machine(tmp_path / "new" / "b.toml")) == pytest.approx(wanted)


def test_a_saved_or_stored_draft_knows_what_is_assumed(tmp_path):
    draft = edited(lateral__diameter="198 mm", chart__flow="150 m3/h").checked().draft
    draft.save(tmp_path / "a.toml")
    assert MachineDraft.read_file(tmp_path / "a.toml").assumed == draft.assumed
    assert MachineDraft.restored(json.loads(json.dumps(draft.stored())), draft.folder) == draft


def test_a_value_corrected_in_an_editor_is_no_longer_assumed(tmp_path, undrawn):
    pivot_gis.quick_map(LONLAT, "437 m", DEM, tmp_path, step=30, cell=50, regulator="10 psi")
    path = tmp_path / "machine.toml"
    assert {CHART, "drive.speed", "supply.pressure"} <= MachineDraft.read_file(path).assumed
    path.write_text(path.read_text(encoding="utf-8").replace('"250 m/h"', '"280 m/h"'), encoding="utf-8")
    shutil.copy(SAMPLE / "chart.csv", tmp_path)
    draft, machine, *_ = edited(MachineDraft.read_file(path), lateral__hazen_williams_c="140").checked()
    assert draft.assumed.isdisjoint({CHART, "drive.speed", "sprinklers.regulator"})
    assert (len(machine.sprinklers.flow), sum("Not measured" in note for note in machine.assumptions)) == (189, 1)


def test_the_sentence_on_guesses_follows_an_edit_unless_the_file_marked_none(tmp_path, undrawn):
    pivot_gis.quick_map(LONLAT, "437 m", DEM, tmp_path, step=30, cell=50)
    notes = (
        edited(MachineDraft.read_file(tmp_path / "machine.toml"), drive__speed="280 m/h").checked().machine.assumptions
    )
    assert [note for note in notes if "peed" in note or "designed from" in note] == []
    old = MachineDraft.read_file(SAMPLE.parent / "tests/compatibility/stored/region/pivots/half/machine.toml")
    assert any("designed from" in note for note in edited(old, drive__speed="280 m/h").checked().machine.assumptions)


def test_guesses_are_shown_in_the_readers_units_and_the_rest_as_typed():
    draft, us = edited(lateral__outlet_height="3 m").checked().draft, Wording(units="us")
    shown = [draft.text(f"lateral.{name}", us) for name in ("length", "towers", "outlet_height")]
    assert (shown, draft.text("supply.pressure", us)[-3:]) == (["1312 ft", "7 x 179.8 ft", "3 m"], "psi")


def test_a_pasted_printout_brings_the_machine_with_it():
    draft, lines = edited().with_pasted((), (SAMPLE / "printout.txt").read_text(encoding="utf-8"))
    draft, machine, *_ = edited(draft, lateral__outlet_height="2.15 m").checked()
    assert pressures(machine) == pytest.approx(pressures(read_machine(SAMPLE / "invernada.toml")), abs=1e-4)
    assert (any("[agrees]" in line for line in lines), draft.is_assumed("sprinklers.catalog")) == (True, True)
    assert "Makers number them differently" in pivot_gis.map_pivot(machine, DEM, step=30).warnings[0]
    assert draft.assumed.isdisjoint({CHART, "lateral.towers", "lateral.length", "supply.pressure"})


def test_cells_from_a_spreadsheet():
    draft, _, rows, *_ = edited().checked()
    headed = draft.with_pasted(rows, "Distância (m)\tVazão (L/s)\n100,5\t0,5\n405\t1,25\n", wording=PT)[0].checked()
    assert (headed.machine.sprinklers.flow.tolist(), headed.machine.lateral.length) == ([0.0005, 0.00125], 405)
    bare = draft.with_pasted(rows, "100,125\t12\r\n390\tplug\r\n395\t20\r\n", wording=PT)[0].checked()
    assert (bare.rows[1:], bare.draft.is_assumed(CHART)) == ((("100.125", "12"), ("390", "plug"), ("395", "20")), False)
    one = edited(draft.with_cell(rows, "8", 100, 1), lateral__hazen_williams_c="120").checked()
    assert (one.rows[101][1], one.rows[102:], one.draft.is_assumed(CHART)) == ("8", rows[102:], True)
    bad = draft.with_pasted(rows, "99", 100, 1)[0]
    with pytest.raises(InputError, match="row 101, Nozzle") as caught:
        bad.checked()
    assert bad.field_of(caught.value) == (CHART, 101)
    with pytest.raises(InputError, match="with their headers"):
        draft.with_pasted(rows, "1\t5.5\t12\n2\t8\t12")


def test_a_chart_that_is_corrected_in_part_still_counts_as_assumed():
    draft, _, rows, _ = edited().checked()
    draft, machine, *_ = draft.with_cell(rows, "12", 50, 1).checked()
    result = pivot_gis.map_pivot(machine, DEM, step=30)
    assert (result.lines[1][:23], draft.is_assumed("chart.flow")) == ("The machine was assumed", True)
    assert "Makers number them differently" in result.warnings[0]


def test_notes_on_the_place_and_on_a_printout_last_as_long_as_those():
    def notes(draft):
        return " ".join(draft.checked().machine.assumptions)

    text = "Senninger nozzles\ndistance_m\tnozzle\n100\t12\n300\t20\n"
    draft = MachineDraft.at("21.14S 44.91W", "300 m").with_pasted((), text)[0]
    assert ("rounded" in notes(draft), "names the maker" in notes(draft)) == (True, True)
    assert (draft.text("sprinklers.catalog"), draft.is_assumed("sprinklers.catalog")) == ("senninger-up3", True)
    later = notes(edited(draft, site__place="21.14040S 44.90940W", sprinklers__chart=""))
    assert ("rounded" in later, "names the maker" in later) == (False, False)


def test_a_length_short_of_the_last_tower_is_blamed():
    draft = edited(lateral__towers="8 x 45 m", lateral__length="300 m")
    with pytest.raises(InputError) as caught:
        draft.checked()
    assert draft.field_of(caught.value) == ("lateral.length", None)
