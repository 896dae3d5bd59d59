import numpy as np
import pytest

import pivot_gis
from pivot_gis import InputError
from pivot_gis.model.pipe import DarcyWeisbach
from pivot_gis.model.sweep import Arc
from tests.builders import PSI, REFERENCE, sample_with


def test_every_optional_key(tmp_path):
    (tmp_path / "pattern.csv").write_text("distance_m,rate\n0,2\n3,3\n7,0\n")
    gun = '[end_gun]\nflow = "100 gpm"\npressure = "50 psi"\nthrow = "90 ft"\nbooster = "30 psi"\narcs = [["350 deg", "20 deg"]]\n'
    machine = pivot_gis.read_machine(
        sample_with(
            tmp_path,
            ('crs = "EPSG:32723"', 'crs = 32723\narc = ["300 deg", "120 deg"]'),
            ('"162.7 mm"', str(["8 in"] * 2 + ["162.7 mm"] * 7)),
            ("hazen_williams_c = 130", 'roughness = "0.15 mm"\nfitting_loss_percent = 5'),
            ('wetted_radius = "6 m"', 'pattern = "pattern.csv"\nregulator_margin = "0 psi"\nregulator_loss = "3 psi"'),
            ('pressure = "22 m"', f"pressure_by_azimuth = '{REFERENCE / 'invernada_turn.csv'}'"),
            ("[drive]", gun + "[drive]"),
        )
    )
    assert machine.site.arc == Arc(300, 120)
    assert machine.lateral.diameters[1:3] == pytest.approx((0.2032, 0.1627))
    assert (machine.lateral.friction, machine.lateral.fitting_loss) == (DarcyWeisbach(0.00015), 0.05)
    assert machine.sprinklers.required_head == pytest.approx(10 * PSI, rel=1e-5)
    assert machine.sprinklers.wetted_radius[0] == 7
    assert machine.supply.at(np.array([16, 6])) == pytest.approx([21.57, (21.57 + 22.64) / 2])
    assert (machine.end_gun.throw, machine.end_gun.arcs) == (pytest.approx(27.432), (Arc(350, 20),))


@pytest.mark.parametrize(
    ("chart", "flows"),
    [
        ("distance_ft,flow_gpm\n100,0\n200,10\n", [0, 6.30902e-4]),
        ("distance_m,nozzle_mm\n30.48,plug\n60.96,5.564\n", [0, 2.6966e-4]),
        ("distance_m,nozzle\n60.96,14\n30.48,0\n", [0, 2.6966e-4]),
    ],
)
def test_kinds_of_chart(tmp_path, chart, flows):
    path = sample_with(tmp_path)
    (tmp_path / "chart.csv").write_text(chart)
    sprinklers = pivot_gis.read_machine(path).sprinklers
    assert sprinklers.distance == pytest.approx([30.48, 60.96])
    assert sprinklers.flow == pytest.approx(flows, rel=1e-4)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"22 m"', "30", r"line 27, \[supply\] pressure: 30 has no unit\. Write its unit after it, one of: psi"),
        (
            '"109.17 m", "164.15 m"',
            '"164.15 m", "109.17 m"',
            r"\[lateral\] towers: the towers are out of order: tower 3",
        ),
        ("diameter =", "diametre =", r"line 12, .*not a known key\. Write 'diameter'"),
        ('"162.7 mm"', '"162.7 m"', r"diameter: 162.7 m is not between"),
        ('"162.7 mm"', '["8 in", "6 in"]', r"diameter: there are 2 diameters for 8 spans"),
        ('"436.76 m"', '"400 m"', r"length: the length is 400 m and the last tower"),
        ('crs = "EPSG:32723"', "", r"\[site\]: 'crs' is missing"),
        ("EPSG:32723", "EPSG:4326", r"\[site\] x: .* is no place in WGS 84"),
        ("EPSG:32723", "UTM 23", r"crs: 'UTM 23' is not a known CRS"),
        ('"senninger"', '"seninger"', r"Write 'senninger'"),
        ('"senninger"', '"nelson"', r"chart\.csv, line 2, column 'nozzle': the nelson catalogue has no nozzle 7"),
        ('regulator = "10 psi"', "", "regulator or rated_pressure is missing"),
        ('"chart.csv"', '"lost.csv"', r"\[sprinklers\] chart: .*lost\.csv: there is no such file"),
        ('"280 m/h"', "280 m/h", r"line 23.*not valid TOML"),
        ('name = "Invernada"', "format_version = 2", "cannot read format 2"),
    ],
)
def test_mistakes_are_placed_and_explained(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        pivot_gis.read_machine(sample_with(tmp_path, (old, new)))


def test_a_chart_header_without_a_unit(tmp_path):
    path = sample_with(tmp_path)
    (tmp_path / "chart.csv").write_text("distance,nozzle\n100,14\n")
    with pytest.raises(
        InputError, match=r'gives no unit.*columns = \{ distance = "distance:m" \} under \[sprinklers\]'
    ):
        pivot_gis.read_machine(path)
    path.write_text(path.read_text().replace("catalog =", 'columns = { distance = "distance:ft" }\ncatalog ='))
    assert pivot_gis.read_machine(path).sprinklers.distance == pytest.approx([30.48])
