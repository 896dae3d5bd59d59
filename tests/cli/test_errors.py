"""Errors in the user's language and units, with remedies that their command has."""

import re
import shlex

import pytest

from pivot_gis.cli.errors import option_names, quoted
from pivot_gis.cli.main import commands
from tests.builders import SAMPLE, read_rows, sample_with

MACHINE, DEM = SAMPLE / "invernada.toml", SAMPLE / "dem.tif"


def test_portuguese_and_us_units(run, tmp_path):
    machine = sample_with(tmp_path, ('"436.76 m"', '"1000 ft"'))
    output = run("map", machine, "--terrain", DEM, "--out", tmp_path, "--lang=pt", "--units", "US", status=2)
    assert output.startswith("Erro: ")
    assert "linha 11, [lateral] length: o comprimento é de 1000 ft, e a última torre fica a 1350,3 ft" in output


@pytest.mark.parametrize(
    ("mistake", "text"),
    [
        ((), "falta --out"),
        (("--passo", 2), "não existe a opção --passo"),
        (("--out", "out", "--step", "um"), "--step aceita só um número"),
        (("--out", "out", "--step", 0), "--step: um passo de 0° está fora da faixa"),
    ],
)
def test_mistakes_in_the_command_line_itself(run, mistake, text):
    assert text in run("map", MACHINE, "--terrain", DEM, *mistake, "--lang", "pt", status=2)


@pytest.mark.parametrize(
    ("command", "option"),
    [(("map",), "--column"), (("calibrate", "--readings", SAMPLE / "gauges.csv"), "--terrain-column")],
)
def test_the_remedy_is_this_commands_option_and_it_works(run, tmp_path, command, option):
    levels = tmp_path / "levels.csv"
    levels.write_text((SAMPLE / "profiles.csv").read_text().replace("distance_m", "Distance"))
    arguments = (*command, MACHINE, "--terrain", levels, "--out", tmp_path / "out")
    advice = shlex.split(run(*arguments, status=2).strip(".\n").rpartition("as in ")[2])
    assert advice == [option, "distance=Distance:m"]
    run(*arguments, *advice)


def test_a_us_user_is_not_led_to_label_feet_as_metres(run, tmp_path):
    (tmp_path / "cans.csv").write_text("Distance,depth_in\n10,0.2\n20,0.3\n")
    output = run("cans", tmp_path / "cans.csv", "--units", "us", status=2)
    assert ("distance_ft" in output, "distance=Distance:ft" in output, "distance_m" in output) == (True, True, False)


def test_each_missing_column_is_asked_for_in_turn(run, tmp_path):
    (tmp_path / "cans.csv").write_text("Posicao_m,Coleta_mm\n10,5\n20,6\n")
    assert "--column distance=HEADER" in run("cans", tmp_path / "cans.csv", status=2)
    assert "--column depth=HEADER" in run("cans", tmp_path / "cans.csv", "--column", "distance=Posicao_m", status=2)


def test_a_table_that_takes_no_options_is_offered_none(run, tmp_path):
    (tmp_path / "sectors.csv").write_text("a,b\n1,2\n")
    output = run(
        "map", MACHINE, "--terrain", DEM, "--prescription", tmp_path / "sectors.csv", "--out", tmp_path, status=2
    )
    assert output.endswith("Rename the columns.\n")


def test_a_regions_failures(run, tmp_path):
    (tmp_path / "pivots.csv").write_text(
        "id,lon,lat,radius_ft,towers\na,-46.87,-17.145,1000,1\nb,-46.87,-17.145,x,\nc,9,9,900,\n"
    )
    settings = ("--terrain", SAMPLE / "region" / "dem.tif", "--lang", "pt", "--units", "us")
    run("batch", tmp_path / "pivots.csv", *settings, "--out", tmp_path / "out", status=3)
    a, b, c = (row["message"] for row in read_rows(tmp_path / "out" / "pivots.csv"))
    assert a.startswith("1000 ft de tubo não combinam com este número de torres: 1.")
    assert b == "linha 3, coluna 'radius_ft': 'x' não é um número. Corrija a célula, ou remova a linha."
    assert c.endswith("acrescente em --terrain a folha que falta.")


@pytest.mark.parametrize("header", ["Distance from pivot", "Distância", "Dist. (a&b)", "Joe's distance", "US$/raio"])
@pytest.mark.parametrize("platform", ["win32", "linux"])
def test_advice_is_quoted_as_cmd_takes_it_too(monkeypatch, platform, header):
    """cmd.exe knows only double quotes, and outside them acts on spaces and on & | < > ^ ( )."""
    monkeypatch.setattr("sys.platform", platform)
    advice = option_names(commands.commands["cans"])("column", f"distance={header}:m")
    assert re.fullmatch(r"""--column ("[^"]+"|[^"' &|<>^()]+)""", advice)
    assert shlex.split(advice) == ["--column", f"distance={header}:m"]


@pytest.mark.parametrize(("platform", "text"), [("win32", '"bore 1/4"" $x"'), ("linux", "'bore 1/4\" $x'")])
def test_what_double_quotes_cannot_hold_is_quoted_for_this_system(monkeypatch, platform, text):
    monkeypatch.setattr("sys.platform", platform)
    assert quoted('bore 1/4" $x') == text
