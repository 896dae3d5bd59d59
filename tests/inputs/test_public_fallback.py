"""Plain `public` where a source cannot be read, and networks that sign HTTPS themselves."""

import ssl

import pytest

import pivot_gis
from pivot_gis import DownloadError, InputError, Proxy
from tests.builders import LONLAT
from tests.mirror import Mirror, self_signed
from tests.public import anadem, copernicus, put, quick, source_of, usgs

NEBRASKA, CHAD = (-99.5, 41.5), (20.5, 10.5)
VARIABLES = ("GDAL_CURL_CA_BUNDLE", "CURL_CA_BUNDLE", "SSL_CERT_FILE", "REQUESTS_CA_BUNDLE")


@pytest.fixture
def brazil(mirror):
    for tile in (anadem("23K"), copernicus("S22W045")):
        put(mirror, tile, LONLAT)
    return mirror


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        (403, "refused (HTTP 403)"),
        (407, "wants a login"),
        (503, "(HTTP 503)"),
        ("hang_up", "reached"),
        ("sign_in", "sign-in"),
    ],
)
def test_the_next_source_is_taken_with_a_warning_and_the_first_once_it_is_back(brazil, fault, cause):
    brazil.fail(fault, only="anadem")
    result = quick(LONLAT)
    (warning,) = result.warnings
    assert source_of(result) == "Copernicus GLO-30"
    assert warning.startswith("ANADEM could not be read, so Copernicus GLO-30 was used") and cause in warning
    with pytest.raises(DownloadError, match="ANADEM could not be read"):
        quick(LONLAT, "public:anadem")
    brazil.fail(None)
    result = quick(LONLAT)
    assert (source_of(result), result.warnings) == ("ANADEM", [])


@pytest.mark.parametrize(
    ("place", "first", "second", "name", "error"),
    [
        (NEBRASKA, usgs("n42w100"), copernicus("N41W100"), "Copernicus GLO-30", 2.5),
        (CHAD, copernicus("N10E020"), copernicus("N10E020", 90), "Copernicus GLO-90", 5),
    ],
)
def test_elsewhere_too_and_the_verdict_takes_the_error_of_the_source_used(mirror, place, first, second, name, error):
    put(mirror, first, place), put(mirror, second, place)
    mirror.fail(403, only=first)
    assert (source_of(result := quick(place)), result.summary["terrain_sources"][0]["error_m"]) == (name, error)


def test_when_all_fail_the_first_is_told_of_and_the_same_terrain_may_try_again(brazil):
    brazil.fail(403)
    terrain = pivot_gis.open_terrain("public")
    with pytest.raises(
        DownloadError, match=r"ANADEM could not.*403.*failed too \(Copernicus GLO-30, Copernicus GLO-90"
    ):
        quick(LONLAT, terrain)
    brazil.fail(None)
    assert source_of(quick(LONLAT, terrain)) == "ANADEM"


def test_a_failure_is_not_taken_for_open_sea_nor_open_sea_for_a_failure(mirror):
    mirror.fail(503, only="dem-30m")
    with pytest.raises(DownloadError, match=r"GLO-30 could not be read"):
        quick(CHAD)
    mirror.fail(403, only="anadem")
    with pytest.raises(InputError, match=r"open sea.*; and ANADEM could not be read") as raised:
        quick((-36, -30))
    assert not isinstance(raised.value, DownloadError)  # which would stop a region at its one misplaced pivot


def test_each_server_may_have_its_own_proxy(brazil):
    proxy = Mirror(*brazil.folders)
    (server,) = (one for one in pivot_gis.public_servers() if "anadem" in one)
    for source in ("public:anadem", "public:glo30"):
        quick(LONLAT, pivot_gis.open_terrain(source, proxy=Proxy(by_server={server: Proxy(proxy.url)})))
    proxy.stop()
    assert [{path for path, *_ in one.log} for one in (proxy, brazil)] == [{anadem("23K")}, {copernicus("S22W045")}]


def test_an_unknown_certificate_is_refused_with_what_to_set(brazil, inspected, tmp_path, monkeypatch):
    monkeypatch.setenv("SSL_CERT_FILE", str(self_signed(tmp_path / "another.pem")))
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(tmp_path / "gone.pem"))
    with pytest.raises(
        DownloadError, match=r"not trusted.*REQUESTS_CA_BUNDLE names no file.*environment variable SSL_CERT_FILE"
    ):
        quick(LONLAT)


@pytest.mark.parametrize("variable", VARIABLES)
def test_a_companys_certificate_counts_in_any_of_the_usual_variables(
    brazil, inspected, tmp_path, monkeypatch, variable
):
    another = self_signed(tmp_path / "another.pem")  # as rasterio and QGIS's installer name their own
    for name in VARIABLES:
        monkeypatch.setenv(name, str(inspected if name == variable else another))
    assert source_of(quick(LONLAT)) == "ANADEM"


def test_a_certificate_as_windows_exports_it_beside_variables_that_name_none(brazil, inspected, tmp_path, monkeypatch):
    (tmp_path / "company.cer").write_bytes(ssl.PEM_cert_to_DER_cert(inspected.read_text()))
    (tmp_path / "notes.txt").write_text("no certificate")
    for name, file in zip(VARIABLES[1:], ("gone.pem", "company.cer", "notes.txt"), strict=True):
        monkeypatch.setenv(name, str(tmp_path / file))
    assert source_of(quick(LONLAT)) == "ANADEM"
