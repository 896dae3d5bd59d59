"""Run pivotgis:example ten times as a background task, in a process of its own: a crash here is the failure."""

import importlib
import sys
import tempfile

from matplotlib.figure import Figure
from qgis.core import QgsApplication, QgsProcessingAlgRunnerTask, QgsProcessingContext, QgsProcessingFeedback
from qgis.PyQt.QtCore import QEventLoop

application = QgsApplication([], False)
application.initQgis()
sys.path.append(sys.argv[1])
plugin = __import__("pivotgis").classFactory(None)
plugin.initProcessing()
# Drawing the overview ten times would take most of the run, and has nothing to do with pyproj.
importlib.import_module("pivotgis.pivot_gis.outputs.figures.overview").plot_overview = lambda *_: Figure((1, 1))
shares = []
with tempfile.TemporaryDirectory() as folder:
    for _ in range(10):
        context, feedback, loop = QgsProcessingContext(), QgsProcessingFeedback(), QEventLoop()
        algorithm = QgsApplication.processingRegistry().algorithmById("pivotgis:example")
        task = QgsProcessingAlgRunnerTask(algorithm, {"CELL": 10, "OUTPUT": folder}, context, feedback)
        task.executed.connect(
            lambda _, results, loop=loop: (shares.append(results.get("DEFICIT_AREA_PCT")), loop.quit())
        )
        QgsApplication.taskManager().addTask(task)
        loop.exec()
sys.stdout.write(f"{sys.modules['pyproj'].__version__} {' '.join(map(str, shares))}")
plugin.unload()
application.exitQgis()
