"""The command that serves the dashboard."""

import contextlib
import os
import socket
import webbrowser
from pathlib import Path

from hopfviz.core.arguments import whole_number
from hopfviz.core.errors import InputError
from hopfviz.experiment.workers import cluster

_LOOPBACK = ("127.0.0.1", "localhost")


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

    from hopfviz.dashboard import create_app

    local = address in _LOOPBACK
    try:
        port = port or _free_port(address)
        server = pn.serve(
            {"/": create_app},
            port=port,
            address=address,
            # On a network, visitors may know this machine by any name.
            websocket_origin=[f"{host}:{port}" for host in _LOOPBACK] if local else ["*"],
            title="hopfviz",
            show=False,
            start=False,
            verbose=False,
        )
    except OSError as error:
        raise InputError(
            f"Cannot listen on {address}, port {port}: {error.strerror}. "
            "Choose another --port or --address."
        ) from None
    url = f"http://{'localhost' if address == '0.0.0.0' else address}:{port}/"
    server.start()
    print(f"hopfviz is at {url} (Ctrl-C stops it)", flush=True)
    if show:
        server.io_loop.run_in_executor(None, webbrowser.open, url)
    with contextlib.suppress(KeyboardInterrupt):
        server.io_loop.start()


def _free_port(address: str) -> int:
    """The allowed origins name the port, so it must be known before the server starts."""
    with socket.create_server((address, 0)) as probe:
        return probe.getsockname()[1]
