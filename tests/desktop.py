"""QGIS's own desktop program, on a virtual screen and in an empty profile that holds the built plugin."""

import os
import signal
import subprocess
import sys
import zipfile

from tests.qgis_installs import ROOT

# QGIS asks for news, updates and fonts. That is switched off, and all but loopback would go to a proxy that is not there.
_SETTINGS = r"""[PythonPlugins]
pivotgis=true
[fonts]
downloadMissingFonts=false
[app]
news-feed\items\httpsfeedqgisorg\disabled=true
[core]
NewsFeed\httpsfeedqgisorg\disabled=true
[proxy]
proxyEnabled=true
proxyType=HttpProxy
proxyHost=127.0.0.1
proxyPort=9
noProxyUrls=http://127.0.0.1
"""
_STARTER = """
def start():
    import contextlib, sys, traceback
    from qgis.utils import iface

    sys.path.insert(0, {root!r})
    iface.mainWindow().setGeometry(0, 0, 1366, 740)
    with open({log!r}, "w", buffering=1) as log, contextlib.redirect_stdout(log):
        try:
            exec({program!r}, {{}})
        except BaseException:
            traceback.print_exc(file=log)
    iface.newProject()  # or it would ask about unsaved changes
    iface.actionExit().trigger()

from qgis.PyQt.QtCore import QTimer
QTimer.singleShot(500, start)
"""


def make_profile(home, offline=False):
    profile = home / "profiles" / "default"
    subprocess.run(
        [sys.executable, ROOT / "scripts" / "build_plugin.py", home / "plugin.zip"],
        check=True,
        stdout=subprocess.DEVNULL,
    )
    zipfile.ZipFile(home / "plugin.zip").extractall(profile / "python" / "plugins")
    (profile / "QGIS").mkdir()
    (profile / "QGIS" / "QGIS3.ini").write_text(_SETTINGS if offline else _SETTINGS.partition("[app]")[0])


def run_in_desktop(qgis, program, home, language="en_US"):
    """QGIS's exit status once it has run this Python and been closed, and what the Python printed."""
    make_profile(home, offline=True)
    log, starter = home / "log.txt", home / "starter.py"
    starter.write_text(_STARTER.format(root=str(ROOT), log=str(log), program=program))
    screen = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1366x768x24 -dpi 96 -nolisten tcp"]
    command = [*screen, qgis.program("qgis"), "--profiles-path", home, "--nologo", "--noversioncheck"]
    environment = qgis.environment(QT_QPA_PLATFORM="xcb")
    command += ["--lang", language, "--code", starter]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(command, cwd=ROOT, env=environment, start_new_session=True, **pipes) as process:
        try:
            said = process.communicate(timeout=400)[0]
        except subprocess.TimeoutExpired:  # a dialog is waiting for an answer
            os.killpg(process.pid, signal.SIGTERM)
            said = process.communicate()[0]
    return process.returncode, (log.read_text() if log.exists() else "") + (said if process.returncode else "")
