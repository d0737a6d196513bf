"""The command that serves the dashboard."""

import contextlib
import os
import sys
import threading
import webbrowser
from pathlib import Path
from typing import Annotated

import cyclopts
import segno
from tornado.netutil import bind_sockets

from hopfviz.cli import servers
from hopfviz.cli.addresses import audience, network_hosts
from hopfviz.core.arguments import whole_number
from hopfviz.core.errors import InputError, quoted
from hopfviz.experiment.workers import cluster


def serve(
    *,
    port: int = 5006,
    address: str | None = None,
    show: bool = False,
    for_class: Annotated[bool, cyclopts.Parameter(name="--class")] = False,
    lessons: Path | None = None,
    scheduler: str | None = None,
) -> None:
    """Serve the dashboard until Ctrl-C.

    Args:
        port: The port to listen on; 0 takes any free one.
        address: The address to listen on. 127.0.0.1, the default, admits this machine alone;
            0.0.0.0, the default for a class, admits everyone on its network, with no password.
        show: Open the dashboard in a browser.
        for_class: Serve a room: on the local network, on all cores, and with a QR code to join.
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

    if address is None:
        address = "0.0.0.0" if for_class else "127.0.0.1"
    address = address.strip().removeprefix("[").removesuffix("]")
    try:
        visitors, listeners = audience(address), bind_sockets(port, address)
    except (OSError, UnicodeError) as error:
        reason = getattr(error, "strerror", None) or "it is not a valid name"
        raise InputError(
            f"Cannot listen on {quoted(address)}, port {port}: {reason}. "
            "Choose another --port or --address."
        ) from None
    port, is_open = listeners[0].getsockname()[1], not visitors.local_hosts
    is_everywhere = listeners[0].getsockname()[0] == "0.0.0.0"
    host, *others = (for_class and is_everywhere and network_hosts()) or [visitors.host]
    if is_open and host != "127.0.0.1" and for_class:
        os.environ["HOPFVIZ_HOST"] = f"{host}:{port}"

    def announce() -> None:
        url = f"http://{host}:{port}/"
        print(f"hopfviz is at {url} (Ctrl-C stops it)")
        if for_class:
            segno.make_qr(url).terminal(border=2)
        for other in others:
            print(f"On another of this machine's networks it is at http://{other}:{port}/")
        if for_class and host == "127.0.0.1":
            print("No other machine can reach that address.")
        warning = "There is no login: anyone who can reach this machine may use it.\n"
        print(warning * is_open, end="", flush=True)
        if show:
            threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()

    if for_class:
        print("Warming up, which takes some seconds…", file=sys.stderr, flush=True)
    with contextlib.suppress(KeyboardInterrupt):
        run = servers.run_on_all_cores if for_class else servers.run_here
        run(listeners, visitors.origins(port), announce)
