"""A number such as 1.200, wherever it is typed or stored."""

import tracemalloc

import pytest

import pivot_gis
from pivot_gis import InputError, MachineDraft, Wording
from tests.builders import LEVEL, SAMPLE, machine_with, pumped, sample_with

FOOT = 0.3048


def on_pipe(folder, key, length, lift="63 m"):
    pipe = f'{key} = [{{ length = "{length}", diameter = "200 mm", hazen_williams_c = 150 }}]'
    machine = pumped(folder, f'lift = "{lift}"\n{pipe}')
    return getattr(machine.supply, key).pipes[0].length, machine


@pytest.mark.parametrize("length", ["1.200 m", "2.350 m", "12.500 m"])
def test_a_stored_mainline_gives_what_it_gave_with_a_warning(tmp_path, length):
    read, machine = on_pipe(tmp_path, "mainline", length)
    (warning,) = machine.warnings
    assert read == float(length[:-2])
    assert f"'{length}' was read as" in warning and f"or {length.replace('.', '')}, whichever" in warning
    line = 1 + [text[:8] for text in (tmp_path / "invernada.toml").read_text().splitlines()].index("mainline")
    assert warning.startswith(f"invernada.toml, line {line}, [pump.mainline] length")
    assert "milhares" in pivot_gis.map_pivot(machine, LEVEL, step=90, cell=50, language="pt").warnings[0]


@pytest.mark.parametrize(
    ("key", "length", "metres", "is_said"),
    [
        ("suction", "3.048 m", 3.048, False),
        ("suction", "6,096 m", 6.096, True),
        ("mainline", "1,200 m", 1200, False),
        ("mainline", "1,320 ft", 1320 * FOOT, False),
        ("mainline", "1.200 km", 1200, False),
        ("mainline", "1,200 km", 1200, True),
        ("mainline", "1.200,0 m", 1200, False),
        ("mainline", "1 200 m", 1200, False),
    ],
)
def test_what_is_possible_or_usual_settles_it(tmp_path, key, length, metres, is_said):
    read, machine = on_pipe(tmp_path, key, length)
    assert (read, machine.warnings) == (pytest.approx(metres), ())
    assert any("was read as" in note for note in machine.assumptions) == is_said


def test_a_file_of_decimal_commas_shows_what_its_point_means(tmp_path):
    (tmp_path / "pump.csv").write_text("flow_m3h,head_m\n1,60\n90,40\n")
    pipe = {"length": "1.200 m", "diameter": "147,5 mm", "hazen_williams_c": 150}
    keys = machine_with({"distance_m": [50, 99], "flow_m3h": [5, 9]}, supply=None)
    machine = pivot_gis.read_machine(
        {**keys, "pump": {"curve": tmp_path / "pump.csv", "lift": "12,5 m", "mainline": [pipe]}}
    )
    assert machine.supply.mainline.pipes[0].length == 1200
    assert "was read as 1200 m" in machine.warnings[0]


@pytest.mark.parametrize(
    ("height", "metres"), [("3.048 m", 3.048), ("2,150 m", 2.15), ("6 ft 6 in", 6.5 * FOOT), ("7'-3\\\"", 7.25 * FOOT)]
)
def test_a_height(tmp_path, height, metres):
    machine = pivot_gis.read_machine(sample_with(tmp_path, ('"2.15 m"', f'"{height}"')))
    assert (machine.lateral.outlet_height, machine.warnings) == (pytest.approx(metres), ())


def test_an_altitude_that_could_be_either_is_a_warning(tmp_path):
    assert "'1.050 m' was read as 1.05 m, but" in pumped(tmp_path, 'lift = "62.8 m"\naltitude = "1.050 m"').warnings[0]


def audit(language="en", **prices):
    return pivot_gis.energy_audit(SAMPLE / "invernada_pump.toml", LEVEL, step=90, language=language, **prices)


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        ({"tariff": "0,45", "drive_price": "45.000,00"}, {"tariff": 0.45, "drive_price": 45000}),
        ({"tariff": "R$ 1,234", "drive_price": "45.000"}, {"tariff": 1.234, "drive_price": 45000}),
        (
            {"tariff": "1.234", "drive_price": "$45,000", "hours_per_year": "1.800"},
            {"tariff": 1.234, "drive_price": 45000, "hours_per_year": 1800},
        ),
        ({"fuel": "diesel", "fuel_price": "6,199/L"}, {"fuel": "diesel", "fuel_price": "6.1990/L"}),
        ({"fuel": "diesel", "fuel_price": "3.499/gal"}, {"fuel": "diesel", "fuel_price": "3.4990/gal"}),
    ],
)
@pytest.mark.parametrize("language", ["en", "pt"])
def test_prices_and_hours(typed, plain, language):
    read, wanted = ({**audit(language, **one).summary, "assumptions": None} for one in (typed, plain))
    assert read == wanted


def test_a_reading_that_is_not_the_english_one_is_said(run, tmp_path):
    said = run(
        "energy",
        SAMPLE / "invernada_pump.toml",
        "--terrain",
        SAMPLE / "dem.tif",
        "--step",
        90,
        "--tariff",
        "0,45",
        "--drive-price",
        "45.000",
        "--out",
        tmp_path,
    )
    assert "Assumed: '45.000' was read as 45000, not 45." in said


def test_what_ifs_and_quick_read_the_same_way():
    machine = pivot_gis.adjusted(SAMPLE / "invernada.toml", inlet_pressure="2,452 bar", diameter="6,625 in")
    assert (machine.supply.at(0), machine.lateral.diameters[0]) == pytest.approx((25.0, 6.625 * 0.0254), rel=1e-3)
    sketch = pivot_gis.quick_map("21.1404S 44.9094W", "1.320 ft", LEVEL, flow="1.000 gpm", step=90, cell=50)
    assert (sketch.machine.lateral.length, sketch.machine.rated_flow) == pytest.approx((1320 * FOOT, 0.06309), rel=0.01)
    assert "'1.320 ft' was read as 1320 ft, not 1.32." in sketch.assumptions


@pytest.mark.parametrize("option", ["--sector", "--step", "--cell"])
def test_every_option_takes_a_decimal_comma(run, tmp_path, option):
    settings = {"--step": 15, "--cell": 20, "--sector": 60, option: "22,5"}
    flags = [part for pair in settings.items() for part in pair]
    run(
        "map",
        SAMPLE / "invernada.toml",
        "--terrain",
        SAMPLE / "dem.tif",
        "--prescription",
        "even",
        "--no-figure",
        *flags,
        "--out",
        tmp_path,
    )


@pytest.mark.parametrize(("language", "text"), [("en", "2,150 m"), ("en", "2.150 m"), ("pt", "2,150 m")])
def test_the_form(language, text):
    draft = MachineDraft.at("21.1404S 44.9094W", "200 m").edited("lateral.outlet_height", text, Wording(language))
    assert draft.edited("drive.timer_percent", 70).checked().machine.lateral.outlet_height == 2.15


def test_an_algorithms_fields_go_by_the_language():
    keys = machine_with({"distance_m": [50, 99], "flow_m3h": [5, 9]}, supply=None)
    pipe = {"length": "1.200 m", "diameter": "200 mm", "hazen_williams_c": 150}
    described = pivot_gis.describe_pivot(
        {**keys, "pump": {"curve": SAMPLE / "pump.csv", "lift": "9 m", "mainline": [pipe]}}, language="pt"
    )
    assert described.machine.supply.mainline.pipes[0].length == 1200
    assert any("'1.200 m' foi lido como 1200 m" in note for note in described.assumptions)


@pytest.mark.parametrize(
    "table",
    [
        "flow_gpm;head_ft\n600;310.5\n900;280.5\n1.200;220.5",
        "flow_gpm,head_ft\n600,310\n900,280\n1.200,220",
        "flow;head_ft\n600 gpm;310,5\n900 gpm;280,5\n1.200 gpm;220,5",
    ],
)
def test_a_tables_other_numbers_settle_it(tmp_path, table):
    path = pumped(tmp_path).source
    (tmp_path / "curve.csv").write_text(table)
    machine = pivot_gis.read_machine(path)
    assert machine.supply.curve.flow[-1] == pytest.approx(1200 * 3.785411784 / 60_000)
    assert "curve.csv: '.' was read as a thousands mark." in machine.assumptions


@pytest.mark.parametrize("form", ["{} = 1", "[{}]", "[[{}]]", "x = {{ {} = 1 }}", "x = [{{ y = 2, {} = 1 }}]"])
@pytest.mark.parametrize(
    "part", ["a", '"a"', " 'a b' ", '"' + 300 * "a" + '"'], ids=["bare", "quoted", "spaced", "long"]
)
def test_a_deeply_dotted_key_is_refused_cheaply(tmp_path, form, part):
    (tmp_path / "m.toml").write_text('name = "x"\n' + form.format(".".join([part] * 3000)))
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="line 2: a key has too many dotted parts"):
            pivot_gis.read_machine(tmp_path / "m.toml")
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()
