"""The certificate authorities that the user trusts, for a network that inspects HTTPS under its own certificate."""

from __future__ import annotations

import contextlib
import os
import re
import ssl
import tempfile
from collections.abc import Iterator
from pathlib import Path

# GDAL heeds one of these, which differs by version; rasterio and QGIS's installer each set one, hiding the user's.
BUNDLE_VARIABLES = ("GDAL_CURL_CA_BUNDLE", "CURL_CA_BUNDLE", "SSL_CERT_FILE", "REQUESTS_CA_BUNDLE")
_CERTIFICATE = re.compile(r"-----BEGIN CERTIFICATE-----[\sA-Za-z0-9+/=]+-----END CERTIFICATE-----")


@contextlib.contextmanager
def trusted_bundle(from_host: str) -> Iterator[str]:
    """The path of a file that holds the system's authorities, those in the usual variables' files, and a host's PEM text."""
    of_system = ssl.create_default_context().get_ca_certs(binary_form=True)
    texts = (*map(ssl.DER_cert_to_PEM_cert, of_system), *_named().values(), from_host)
    certificates = dict.fromkeys(one for text in texts for one in _CERTIFICATE.findall(text.replace("\r", "")))
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        (path := Path(folder, "authorities.pem")).write_text("\n".join([*certificates, ""]), encoding="ascii")
        yield str(path)


def empty_variables() -> list[str]:
    """The names of the bundle variables that are set to a file that is missing or holds no certificate."""
    return [name for name, text in _named().items() if not text]


def _named() -> dict[str, str]:
    return {name: _as_pem(Path(os.environ[name].strip('"'))) for name in BUNDLE_VARIABLES if os.environ.get(name)}


def _as_pem(path: Path) -> str:
    """A file's certificates as text, also from the binary form that Windows exports. A bad file gives none."""
    try:
        content = path.read_bytes()
        if b"-----BEGIN" in content:
            return content.decode("ascii", "ignore")
        ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(cadata=content)
    except (OSError, ValueError):
        return ""
    return ssl.DER_cert_to_PEM_cert(content)
