"""A dialog's errors name its own fields, and no option or file that the user does not have."""

import pytest
from qgis.core import QgsProcessingException

from tests.builders import SAMPLE, SITE, read_json

FORM = {"CENTRE": f"{SITE.x},{SITE.y} [{SITE.crs}]", "SPANS": "8 x 55 m"}
DESCRIBE = {**FORM, "CHART": str(SAMPLE / "chart.csv"), "INLET_PRESSURE": "22 m", "MACHINE": "TEMPORARY_OUTPUT"}
MAP = {"MACHINE": str(SAMPLE / "invernada.toml"), "DEM": str(SAMPLE / "dem.tif"), "STEP": 30, "CELL": 20}


@pytest.mark.parametrize(
    ("algorithm", "parameters", "text"),
    [
        (
            "describe",
            {**DESCRIBE, "OUTLET_HEIGHT": "40 ft", "UNITS": 1},
            "^“Height of the outlets”: 40 ft .* 32.8 ft",
        ),
        (
            "describe",
            {**DESCRIBE, "END_GUN_THROW": "25 m", "END_GUN_PRESSURE": "50 psi"},
            "^“End gun: flow”: it is missing",
        ),
        ("describe", {**DESCRIBE, "SPANS": "8 x 55"}, "^“Spans”: 55 has no unit"),
        ("describe", {**DESCRIBE, "ARC": "300"}, "^“Part circle”: '300' is not an arc. Write it like 300-120"),
        ("describe", {**DESCRIBE, "SPANS": "70 x 20 m"}, "^“Spans”: there are 70 towers"),
        ("design", {**FORM, "DIAMETER": "2 x 200 mm"}, "^“Inner diameter of the pipe”: there are 2 diameters"),
        ("map", {**MAP, "PRESCRIPTION": "even", "PRESCRIPTION_TABLE": MAP["MACHINE"]}, "are both given"),
        ("design", {**FORM, "DAILY_DEPTH": "7 m"}, "^“Net depth a day”: 7 m is not between"),
        ("drip", {}, "^“Inlet pressure” or “Tank: level when full” is missing"),
        ("map", {**MAP, "REGULATOR": "6"}, "^“Regulator rating”: 6 has no unit"),
        ("cans", {"FILE": str(SAMPLE / "cans.csv"), "AZIMUTH": 10}, "Give “Machine file”, “DEM”, and “Azimuth”"),
    ],
)
def test_the_field_is_named(process, algorithm, parameters, text):
    with pytest.raises(QgsProcessingException, match=text):
        process(algorithm, **parameters)


def test_in_portuguese_a_chart_is_not_sent_to_a_machine_file(qgis_process, tmp_path):
    (tmp_path / "chart.csv").write_text("distancia,bocal\n5,10\n")
    form = (f"{name}={value}" for name, value in {**DESCRIBE, "CHART": tmp_path / "chart.csv"}.items())
    output = qgis_process("run", "pivotgis:describe", "--", *form, status=1, LANG="pt_BR.UTF-8", LC_ALL="pt_BR.UTF-8")
    assert "informe a unidade como em “Colunas” = distance=distancia:m." in output


def test_the_what_ifs_reach_the_core(process):
    result = process("map", **MAP, REGULATOR="6 psi", DIAMETER="198 mm", HAZEN_WILLIAMS_C=140)
    notes = " ".join(read_json(result["SUMMARY"])["assumptions"])
    assert [text for text in ("Regulators of 4.2 m", "set to 198.0 mm", "set to 140") if text not in notes] == []
