"""The command that serves the dashboard."""

import contextlib
import ipaddress
import os
import socket
import webbrowser
from pathlib import Path
from typing import NamedTuple

from hopfviz.core.arguments import whole_number
from hopfviz.core.errors import InputError, quoted
from hopfviz.experiment.workers import cluster

_LOCALHOST = {"127.0.0.1", "::1"}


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


def serve(
    *,
    port: int = 5006,
    address: str = "127.0.0.1",
    show: bool = False,
    lessons: Path | None = None,
    scheduler: str | None = None,
) -> None:
    """Serve the dashboard until Ctrl-C.

    Args:
        port: The port to listen on; 0 takes any free one.
        address: The address to listen on. The default admits this machine alone; 0.0.0.0 admits
            everyone on its network, with no password.
        show: Open the dashboard in a browser.
        lessons: A folder of your own lessons for the Learn tab.
        scheduler: Run the Scan tab's points on the Dask cluster at this address.
    """
    whole_number(port, "--port", 0, 65535)
    if lessons is not None:
        if not lessons.is_dir():
            raise InputError(f"There is no folder {lessons}; --lessons takes one with .md files.")
        os.environ["HOPFVIZ_LESSONS"] = str(lessons.resolve())
    if scheduler is not None:
        with cluster(scheduler):  # find a wrong address now, and not in front of the room
            os.environ["HOPFVIZ_SCHEDULER"] = scheduler

    import panel as pn

    from hopfviz.dashboard import create_app, tune_process
    from hopfviz.dashboard.workarounds import admit_origins

    address = address.strip().removeprefix("[").removesuffix("]")
    try:
        visitors = audience(address)
        server = pn.serve(
            {"/": create_app, "/app": create_app},  # the second for the links of ``panel serve``
            port=port,
            address=address,
            title="hopfviz",
            show=False,
            start=False,
            verbose=False,
        )
    except (OSError, UnicodeError) as error:
        reason = getattr(error, "strerror", None) or "it is not a valid name"
        raise InputError(
            f"Cannot listen on {quoted(address)}, port {port}: {reason}. "
            "Choose another --port or --address."
        ) from None
    admit_origins(server, visitors.origins(server.port))
    tune_process()
    server.start()
    url = f"http://{visitors.host}:{server.port}/"
    print(f"hopfviz is at {url} (Ctrl-C stops it)", flush=True)
    if not visitors.local_hosts:
        print("Anyone who can reach this machine may use it, with no password.", flush=True)
    if show:
        server.io_loop.run_in_executor(None, webbrowser.open, url)
    with contextlib.suppress(KeyboardInterrupt):
        server.io_loop.start()
