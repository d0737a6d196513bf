"""Who can reach the dashboard, and by which names."""

import contextlib
import ipaddress
import socket
from typing import NamedTuple

import psutil

_LOCALHOST = {"127.0.0.1", "::1"}
_FAR_AWAY = ("192.0.2.1", 9)  # reserved for examples, so it is reached by the default route


class Audience(NamedTuple):
    """What listening on an address means for browsers.

    ``host`` is its name in a URL. ``local_hosts`` are all the names under which a page may
    connect; there are none on a network, where visitors may know this machine by any name.
    """

    host: str
    local_hosts: set[str]

    def origins(self, port: int) -> set[str]:
        """The pages that may open a websocket. Browsers leave port 80 out."""
        if not self.local_hosts:
            return {"*"}
        named = {f"{host}:{port}" for host in self.local_hosts}
        return named | {host for host in self.local_hosts if port == 80 and ":" in host}


def audience(address: str) -> Audience:
    """Who can reach an address, judged by what it resolves to and not by its spelling."""
    found = socket.getaddrinfo(address or "0.0.0.0", 0, type=socket.SOCK_STREAM)
    ips = [ipaddress.ip_address(entry[4][0]) for entry in found]
    hosts = [f"[{ip}]" if ip.version == 6 else str(ip) for ip in ips]
    if ips[0].is_unspecified:
        return Audience("127.0.0.1" if ips[0].version == 4 else "[::1]", set())
    try:
        socket.getaddrinfo(address, 0, flags=socket.AI_NUMERICHOST)
    except socket.gaierror:
        hosts.insert(0, address.lower())
    if not all(ip.is_loopback for ip in ips):
        return Audience(hosts[0], set())
    aliases = ["localhost"] if _LOCALHOST & set(map(str, ips)) else []
    return Audience(hosts[0], {*hosts, *aliases})


def network_hosts() -> list[str]:
    """This machine's IPv4 addresses on its networks, first the one of its default route."""
    is_up = {name: stats.isup for name, stats in psutil.net_if_stats().items()}
    ips = [
        ipaddress.ip_address(entry.address)
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if entry.family == socket.AF_INET and is_up.get(name)
    ]
    usual = ""
    with contextlib.suppress(OSError), socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.connect(_FAR_AWAY)  # this picks a route, and sends nothing
        usual = probe.getsockname()[0]
    ips.sort(key=lambda ip: (str(ip) != usual, ip.is_link_local))
    return [str(ip) for ip in ips if not ip.is_loopback]
