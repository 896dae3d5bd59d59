"""Public terrain and the quick map, in QGIS."""

import subprocess
import sys
import threading

import pytest
from qgis.core import (
    QgsApplication,
    QgsFeature,
    QgsGeometry,
    QgsNetworkAccessManager,
    QgsPointXY,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProject,
    QgsSettings,
    QgsVectorLayer,
)
from qgis.PyQt.QtNetwork import QSslCertificate

from tests.builders import LONLAT, SAMPLE, SITE, read_json
from tests.mirror import Mirror
from tests.public import anadem, copernicus, put

pytestmark = pytest.mark.usefixtures("undrawn")
MACHINE, CLICK = str(SAMPLE / "invernada.toml"), f"{SITE.x},{SITE.y} [{SITE.crs}]"


@pytest.fixture
def set_proxy():
    def apply(**values):
        QgsSettings().remove("proxy")
        for key, value in values.items():
            QgsSettings().setValue(f"proxy/{key}", value)
        QgsNetworkAccessManager.instance().setupDefaultProxyAndCache()

    yield apply
    apply()


def test_a_click_and_a_length_give_layers_and_a_machine(process, mirror):
    put(mirror, anadem("23K"), LONLAT)
    result = process("quick", CENTRE=CLICK, LENGTH="400 m", STEP=10, CELL=20)
    assert result["VERDICT"].startswith("This ground asks for 14.4 m more") and "off by 2.5 m" in result["VERDICT"]
    assert any(line.startswith("Terrain credit: ANADEM") for line in result["log"].lines)
    mirror.stop()
    assert process("towers", MACHINE=result["MACHINE"], PUBLIC=1, STEP=90)["TOWERS"]
    assert "ANADEM: 0.1 MB" in process("cache", CLEAR=True)["log"].lines
    assert process("cache")["VERDICT"].startswith("0 MB")


def test_an_outline_on_a_dem_of_ones_own_asks_no_server(process, mirror):
    layer, feature = QgsVectorLayer(f"Polygon?crs={SITE.crs}", "field", "memory"), QgsFeature()
    feature.setGeometry(QgsGeometry.fromPointXY(QgsPointXY(SITE.x, SITE.y)).buffer(300, 24))
    layer.dataProvider().addFeatures([feature])
    QgsProject.instance().addMapLayer(layer)
    result = process("quick", OUTLINE=layer, DEM=str(SAMPLE / "dem.tif"), TOWERS=5, UNITS=1, STEP=10, CELL=20)
    assert (read_json(result["SUMMARY"])["area_ac"], mirror.log) == (pytest.approx(69.9, abs=0.3), [])


def test_errors_name_the_dialogs_fields(process, mirror):
    mirror.fail(403)
    for parameters, message in (
        ({"AT": "here", "LENGTH": "400 m"}, "“Pasted position”: 'here' is not"),
        ({"CENTRE": CLICK}, "Give either “Pivot point” and “Length”, or “Outline”"),
        ({"AT": "-21.14, -44.91", "LENGTH": "400 m", "PUBLIC": 3}, "or choose “Public terrain” = Copernicus"),
    ):
        with pytest.raises(QgsProcessingException, match=message):
            process("quick", **parameters)


def test_the_proxy_is_followed_as_it_is_set_excluded_and_switched_off(process, mirror, set_proxy):
    from osgeo import gdal

    put(mirror, copernicus("S22W045"), LONLAT)
    proxy, seen = Mirror(*mirror.folders), []
    on = {"proxyEnabled": True, "proxyType": "HttpProxy", "proxyHost": "127.0.0.1", "proxyPort": proxy.server_port}
    gdal.SetConfigOption("GDAL_HTTP_PROXY", proxy.url)  # as QGIS leaves it
    try:
        for settings in ({**on, "proxyUser": "ana", "proxyPassword": "x"}, {**on, "noProxyUrls": [mirror.url]}, {}):
            set_proxy(**settings)
            process("cache", CLEAR=True), mirror.log.clear(), proxy.log.clear()
            process("towers", MACHINE=MACHINE, PUBLIC=4, STEP=90)
            seen.append((bool(proxy.log), bool(mirror.log)))
    finally:
        gdal.SetConfigOption("GDAL_HTTP_PROXY", None)
        proxy.stop()
    assert (seen, "Basic YW5hOng=" in proxy.logins) == ([(True, False), (False, True), (False, True)], True)


# The system's proxy is read once, so this runs in a QGIS of its own.
_PROXIES = """
import sys
from qgis.core import QgsApplication, QgsNetworkAccessManager, QgsSettings
application = QgsApplication([], False, sys.argv[2])
application.initQgis()
sys.path.append(sys.argv[1])
from pivotgis.proxy import current_proxy
own = {"proxyEnabled": True, "proxyType": "HttpProxy", "proxyHost": "127.0.0.2", "proxyPort": 2}
listed = ["https://metadados.snirh.gov.br"]
for values in ({}, {**own, "proxyType": "DefaultProxy"}, {**own, "proxyExcludedUrls": listed}, {**own, "noProxyUrls": listed}):
    QgsSettings().remove("proxy")
    [QgsSettings().setValue(f"proxy/{key}", value) for key, value in values.items()]
    QgsNetworkAccessManager.instance().setupDefaultProxyAndCache()
    print(*(one.address[-1:] or "-" for one in current_proxy().by_server.values()), sep="")
QgsSettings().remove("proxy")
application.exitQgis()
"""


def test_the_systems_proxy_is_taken_wherever_qgis_would_take_it(plugins, tmp_path, monkeypatch):
    """Nothing is fetched. Each line has the proxy's port for 3DEP, ANADEM and the two of Copernicus: 1 is the system's."""
    monkeypatch.delenv("PIVOT_GIS_DEM_MIRROR")
    for name in ("http_proxy", "https_proxy"):
        monkeypatch.setenv(name, "http://127.0.0.1:1")
    done = subprocess.run([sys.executable, "-c", _PROXIES, plugins, tmp_path], capture_output=True, text=True)
    assert done.stdout.split() == ["1111", "1111", "2122", "2-22"], done.stderr


def test_an_authority_that_was_imported_into_qgis_is_trusted(process, mirror, inspected):
    put(mirror, anadem("23K"), LONLAT)
    with pytest.raises(QgsProcessingException, match="certificate is not trusted"):
        process("towers", MACHINE=MACHINE, PUBLIC=3, STEP=90)
    manager = QgsApplication.authManager()
    assert manager.storeCertAuthority(QSslCertificate(inspected.read_bytes()))
    manager.rebuildCaCertsCache(), manager.rebuildTrustedCaCertsCache()
    assert process("towers", MACHINE=MACHINE, PUBLIC=3, STEP=90)["TOWERS"]


def test_a_silent_server_is_told_of_and_can_be_cancelled(mirror, tmp_path):
    from qgis import processing

    class Feedback(QgsProcessingFeedback):
        def setProgressText(self, text):
            said.append(text)
            threading.Timer(0.2, self.cancel).start()

    said = []
    mirror.fail("silent")
    parameters = {"CENTRE": CLICK, "LENGTH": "400 m", "OUTPUT": str(tmp_path / "out")}
    assert processing.run("pivotgis:quick", parameters, feedback=Feedback(), context=QgsProcessingContext()) == {}
    assert (said, len(mirror.log), (tmp_path / "out").exists()) == (["Looking for the field in ANADEM…"], 1, False)
