import re

from tests.builders import ROOT, SAMPLE, SITE, read_json


def test_the_manuals_printout_becomes_the_sample_machine(run, tmp_path):
    output = run("chart", SAMPLE / "printout.txt", "--catalog", "senninger", "--out", tmp_path)
    (shown,) = re.findall(r"```text\n(.*?)```", (ROOT / "docs" / "charts.md").read_text(encoding="utf-8"), re.DOTALL)
    assert output.startswith(shown)
    machine, common = tmp_path / "machine.toml", ["--terrain", SAMPLE / "dem.tif", "--step", 10, "--cell", 10]
    assert "[site]: 'x' is missing" in run("map", machine, *common, "--out", tmp_path / "read", status=2)
    text = re.sub("(?m)^# ", "", machine.read_text(encoding="utf-8"))
    text = text.replace("-44.9094", str(SITE.x)).replace("-21.1404", str(SITE.y)).replace("EPSG:4326", SITE.crs)
    machine.write_text(text, encoding="utf-8")
    for name, path in (("read", machine), ("sample", SAMPLE / "invernada.toml")):
        run("map", path, *common, "--out", tmp_path / name)
    read, sample = (read_json(tmp_path / name / "summary.json") for name in ("read", "sample"))
    assert [read[key] - sample[key] for key in ("max_deficit_m", "mean_flow_m3h", "cu_pct")] == [0, 0, 0]


def test_an_option_with_no_unit_is_named(run, tmp_path):
    output = run("chart", SAMPLE / "printout.txt", "--flow", "232", "--out", tmp_path / "out", "--lang", "pt", status=2)
    assert "--flow" in output
    assert not (tmp_path / "out").exists()
