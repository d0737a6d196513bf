"""``hopfviz serve`` admits its own pages alone, and answers odd links."""

import asyncio
import re
import socket
import subprocess
import sys
import urllib.request
from concurrent.futures import ThreadPoolExecutor

import pytest
from tornado.httpclient import HTTPClientError, HTTPRequest
from tornado.websocket import websocket_connect

from hopfviz.cli.addresses import audience

PATIENCE = 90


def test_the_origins_follow_from_the_address():
    assert audience("127.0.0.1").origins(7) == {"127.0.0.1:7", "localhost:7"}
    assert audience("0:0::1").origins(7) == {"[::1]:7", "localhost:7"}
    assert audience("0.0.0.0").origins(7) == {"*"}


def admits(url, origin):
    async def connect():
        request = HTTPRequest(f"ws{url[4:]}ws", headers={"Origin": origin})
        try:
            (await websocket_connect(request)).close()
        except HTTPClientError as error:
            return error.code != 403
        return True

    with ThreadPoolExecutor(1) as pool:  # Playwright may have an event loop in this thread
        return pool.submit(asyncio.run, connect()).result()


@pytest.mark.parametrize(("address", "host"), [("127.0.0.1", "127.0.0.1"), ("::1", "[::1]")])
def test_a_local_server(address, host):
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    try:
        socket.create_server((address, 0), family=family).close()
    except OSError:
        pytest.skip(f"This machine has no {address}.")
    command = [sys.executable, "-m", "hopfviz.cli", "serve", "--port", "0", "--address", address]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            printed = server.stdout.readline()
            url, port = re.search(rf"(http://{re.escape(host)}:(\d+)/)", printed).groups()
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            for query in ("state=%C2%B2", "t_max=" + "9" * 5000, "state=%ff"):
                assert direct.open(f"{url}?{query}", timeout=PATIENCE).status == 200
            assert admits(url, f"http://{host}:{port}") and admits(url, f"http://localhost:{port}")
            assert not admits(url, f"http://elsewhere.invalid:{port}")
        finally:
            server.kill()
