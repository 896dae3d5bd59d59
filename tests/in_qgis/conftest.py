"""Real QGIS, with the built zip unpacked into an empty profile."""

import gc
import json
import os
import subprocess
import sys

import pytest
from qgis.core import QgsApplication, QgsProcessingContext, QgsProcessingFeedback, QgsProject

from tests.desktop import make_profile
from tests.qgis_installs import running

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


@pytest.fixture(scope="session")
def home(tmp_path_factory):
    home = tmp_path_factory.mktemp("home")
    make_profile(home)
    return home


@pytest.fixture(scope="session")
def plugins(home):
    return home / "profiles" / "default" / "python" / "plugins"


@pytest.fixture(scope="session", autouse=True)
def qgis(home, plugins):
    os.environ["XDG_CONFIG_HOME"] = str(home / "config")  # or a language that another script set would apply
    application = QgsApplication([], True, str(home / "in_process"))
    application.initQgis()
    sys.path += [str(plugins), os.path.join(QgsApplication.pkgDataPath(), "python", "plugins")]
    import pivotgis
    from processing.core.Processing import Processing

    Processing.initialize()
    plugin = pivotgis.classFactory(None)
    plugin.initProcessing()
    yield application
    plugin.unload()
    QgsProject.instance().clear()
    gc.collect()  # layers that tests still own must go before their providers do
    application.exitQgis()


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.lines, self.warnings = [], []

    def pushInfo(self, text):
        self.lines.append(text)

    def pushWarning(self, text):
        self.warnings.append(text)


@pytest.fixture
def process(no_overview):
    """Run an algorithm in this process. The result's "log" is its feedback."""
    from qgis import processing

    def call(name, **parameters):
        log, context = Log(), QgsProcessingContext()
        context.setProject(QgsProject.instance())
        return {**processing.run(f"pivotgis:{name}", parameters, feedback=log, context=context), "log": log}

    yield call
    QgsProject.instance().clear()


@pytest.fixture
def load(qgis, no_overview):
    from qgis import processing

    def call(name, **parameters):
        processing.runAndLoadResults(f"pivotgis:{name}", parameters)
        qgis.processEvents()

    yield call
    QgsProject.instance().clear()


@pytest.fixture
def qgis_process(home, tmp_path):
    """Run the qgis_process program, away from the checkout, with some libraries made unimportable."""

    def call(*arguments, without=("rasterio", "pivot_gis"), status=0, **environment):
        blocked = tmp_path / "blocked"
        blocked.mkdir(exist_ok=True)
        (blocked / "sitecustomize.py").write_text(f"import sys\nsys.modules.update(dict.fromkeys({without!r}))\n")
        program = running().program("qgis_process")
        environment = {
            **os.environ,
            "QGIS_CUSTOM_CONFIG_PATH": str(home),
            "PYTHONPATH": os.pathsep.join([str(blocked), os.environ.get("PYTHONPATH", "")]),
            **environment,
        }
        done = subprocess.run(
            [program, *map(str, arguments)], env=environment, cwd=tmp_path, capture_output=True, text=True
        )
        assert done.returncode == status, done.stdout + done.stderr
        return json.loads(done.stdout) if "--json" in arguments else done.stdout + done.stderr

    return call
