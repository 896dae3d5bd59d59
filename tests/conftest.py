import gc
import importlib.util
import os
import sys
import tempfile

import pytest

from tests.mirror import Mirror, self_signed

# These need QGIS's own Python. From any other, test_qgis.py starts that one to run them.
IN_QGIS = importlib.util.find_spec("qgis")
collect_ignore = ["in_qgis/ten_runs.py"] if IN_QGIS else ["in_qgis"]
collect_ignore += [
    "compatibility/program.py",
    *([] if getattr(sys.modules.get("qgis.utils"), "iface", None) else ["in_desktop"]),
]


def pytest_configure(config):
    """No test, nor any program that one starts, can reach a real server or the user's cache: the mirror has no tiles."""
    mirror, cache = Mirror(), tempfile.TemporaryDirectory()
    os.environ.update(PIVOT_GIS_DEM_MIRROR=mirror.url, PIVOT_GIS_CACHE=cache.name, no_proxy="", PROJ_NETWORK="OFF")
    os.environ.setdefault("OMP_NUM_THREADS", "1")  # the workers have a core each, and more threads only wait
    for name in ("http_proxy", "https_proxy", "all_proxy", "GDAL_HTTP_PROXY"):
        os.environ.pop(name, None)
        os.environ.pop(name.upper(), None)
    config.add_cleanup(mirror.stop)
    config.add_cleanup(cache.cleanup)


def pytest_collection_modifyitems(config, items):
    """The runs in QGIS are long, so they are dealt out among the workers' shares, to start before the short tests."""
    workers = getattr(config, "workerinput", {}).get("workercount", 1)
    long, share = [item for item in items if item.name.startswith("test_in_qgis_")], len(items) // workers
    items[:] = [item for item in items if item not in long]
    for worker in range(workers):
        start = worker * (share + 1)  # shares differ by one, and the end of the one before would run last
        items[start:start] = long[worker::workers]


def pytest_collection_finish():
    """The libraries are loaded by now, and searching them for garbage again and again would take a tenth of the time."""
    gc.freeze()
    gc.set_threshold(50_000)


def pytest_terminal_summary(terminalreporter):
    for report in terminalreporter.getreports("passed"):
        for name, value in report.user_properties:
            terminalreporter.write_line(f"{name}: {value}")


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport():
    """In CI a skip is a failure, unless it is for third-party data, which is not part of the project.

    Only one of the two QGISes has the pyproj that crashes.
    """
    report = (yield).get_result()
    is_excused = any(reason in str(report.longrepr) for reason in ("third-party", "no pyproj that crashes"))
    if report.skipped and os.environ.get("PIVOT_GIS_NO_SKIPS") and not is_excused:
        report.outcome, report.longrepr = "failed", f"skipped in CI: {report.longrepr}"


@pytest.fixture(autouse=True)
def empty_working_folder(tmp_path_factory, monkeypatch):
    """No test sees what the checkout holds, such as the `out` that the README's first command leaves."""
    monkeypatch.chdir(tmp_path_factory.mktemp("working"))


@pytest.fixture(autouse=True)
def errors_have_portuguese(monkeypatch):
    """The catalogue's test reads the source; this catches a text that reaches an error by a way that it cannot follow."""
    from pivot_gis import InputError
    from pivot_gis.messages import as_message
    from pivot_gis.outputs.wording import catalogue
    from tests.builders import has_words

    made, make = set(), InputError.__init__

    def watch(error, cause, remedy, *arguments, **keywords):
        made.update(as_message(text).template for text in (cause, remedy))
        make(error, cause, remedy, *arguments, **keywords)

    monkeypatch.setattr(InputError, "__init__", watch)
    yield
    assert [text for text in made if has_words(text) and text not in catalogue("pt")] == []


@pytest.fixture
def impatient(monkeypatch):
    """A file that stays refused is given up at once."""
    monkeypatch.setattr("pivot_gis.storage.refusals.PAUSES", (0, 0))


@pytest.fixture
def undrawn(monkeypatch):
    """Figures are made, and saved blank: rendering is slow. `jobs/test_results.py` renders every job's."""
    from matplotlib.figure import Figure

    save = Figure.savefig

    def save_blank(figure, *to, **how):
        save(Figure(figure.get_size_inches() if how.get("format") == "pdf" else (1, 1)), *to, **how)

    monkeypatch.setattr(Figure, "savefig", save_blank)


@pytest.fixture
def no_overview(undrawn, monkeypatch):
    """The plugin's overview picture is not even made. `jobs/test_results.py` renders it on each QGIS's libraries."""
    from matplotlib.figure import Figure

    monkeypatch.setattr("pivotgis.pivot_gis.outputs.figures.overview.plot_overview", lambda *_, **__: Figure())


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    """A mirror of this test's own, with an empty cache, and with little patience."""
    server = Mirror(tmp_path / "mirror")
    monkeypatch.setenv("PIVOT_GIS_DEM_MIRROR", server.url)
    monkeypatch.setenv("PIVOT_GIS_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr("pivot_gis.storage.download.PAUSES", (0, 0, 0))
    yield server
    server.stop()


@pytest.fixture
def inspected(mirror, tmp_path, monkeypatch):
    """The mirror behind HTTPS that is signed by a company. Gives the path of the company's certificate."""
    server = Mirror(*mirror.folders, certificate=(certificate := self_signed(tmp_path / "company.pem")))
    monkeypatch.setenv("PIVOT_GIS_DEM_MIRROR", server.url)
    yield certificate
    server.stop()


@pytest.fixture
def run():
    """Call the command line in this process. The exit status is checked, so a traceback fails the test."""
    from click.testing import CliRunner

    from pivot_gis.cli.main import commands

    def call(*arguments, status=0):
        result = CliRunner().invoke(commands, [str(argument) for argument in arguments], catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result.output

    return call
