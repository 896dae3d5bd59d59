"""The way that QGIS would take to the public servers, for the core's downloads.

The copy of its proxy that QGIS gives GDAL may be missing or stale, and knows neither exclusions nor the system's proxy.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from qgis.core import QgsApplication, QgsNetworkAccessManager
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtNetwork import QNetworkProxy, QNetworkProxyFactory, QNetworkProxyQuery

if TYPE_CHECKING:
    from pivot_gis import Proxy

_KINDS = QNetworkProxy.ProxyType


def current_proxy() -> Proxy:
    """Each server's proxy, and the certificates that QGIS trusts.

    Read it on the main thread: another thread's copy is not updated when Options → Network changes.
    """
    from pivot_gis import Proxy, public_servers

    certificates = bytes(QgsApplication.authManager().trustedCaCertsPemText()).decode("ascii", "ignore")
    return Proxy(by_server={server: _proxy_for(server) for server in public_servers()}, certificates=certificates)


def _proxy_for(server: str) -> Proxy:
    """QGIS answers "the default" where it has no proxy set and for its excluded addresses, and that is the system's."""
    from pivot_gis import Proxy

    query = QNetworkProxyQuery(QUrl(server))
    proxy = next(iter(QgsNetworkAccessManager.instance().proxyFactory().queryProxy(query)), QNetworkProxy())
    if proxy.type() == _KINDS.DefaultProxy:
        proxy = next(iter(QNetworkProxyFactory.systemProxyForQuery(query)), proxy)
    if proxy.type() in (_KINDS.NoProxy, _KINDS.DefaultProxy) or not proxy.hostName():
        return Proxy()
    scheme = "socks5h" if proxy.type() == _KINDS.Socks5Proxy else "http"
    login = f"{proxy.user()}:{proxy.password()}" if proxy.user() else ""
    return Proxy(f"{scheme}://{proxy.hostName()}:{proxy.port()}", login)
