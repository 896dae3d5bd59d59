"""QGIS's proxy, for the core's downloads. The copy that QGIS gives GDAL may be missing or stale, and has no exclusions."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qgis.core import QgsNetworkAccessManager
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtNetwork import QNetworkProxy, QNetworkProxyFactory, QNetworkProxyQuery

if TYPE_CHECKING:
    from pivot_gis import Proxy

_KINDS = QNetworkProxy.ProxyType


def current_proxy() -> Proxy:
    """As set under Options → Network. Read it on the main thread: another's copy is not updated when that changes."""
    from pivot_gis import Proxy

    manager = QgsNetworkAccessManager.instance()
    proxy = manager.fallbackProxy()
    if manager.useSystemProxy():
        found = QNetworkProxyFactory.systemProxyForQuery(QNetworkProxyQuery(QUrl("https://s3.amazonaws.com")))
        proxy = next(iter(found), proxy)
    if proxy.type() in (_KINDS.NoProxy, _KINDS.DefaultProxy) or not proxy.hostName():
        return Proxy()
    scheme = "socks5h" if proxy.type() == _KINDS.Socks5Proxy else "http"
    login = f"{proxy.user()}:{proxy.password()}" if proxy.user() else ""
    direct = tuple(filter(None, map(str.strip, [*manager.excludeList(), *manager.noProxyList()])))
    return Proxy(f"{scheme}://{proxy.hostName()}:{proxy.port()}", login, direct)
