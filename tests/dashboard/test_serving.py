"""``hopfviz serve`` admits its own pages alone, answers odd links, and opens to a class."""

import asyncio
import io
import random
import re
import socket
import subprocess
import sys
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import MagicMock, Mock

import psutil
import pytest
import segno
from tornado.httpclient import HTTPClientError, HTTPRequest
from tornado.websocket import websocket_connect

from hopfviz.cli import main, servers, serving
from hopfviz.cli.addresses import audience, network_hosts
from hopfviz.dashboard.links.address import write_address
from hopfviz.dashboard.navigation import qr_code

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


def test_a_class_is_told_the_address_and_warned(monkeypatch, capsys):
    asked = []

    def bind(port, address):  # no port is opened
        asked.append(address)
        return [Mock(getsockname=lambda: (address, port))]

    monkeypatch.setattr(serving, "bind_sockets", bind)
    monkeypatch.setattr(serving, "network_hosts", lambda: ["10.1.2.3", "172.17.0.1"])
    monkeypatch.setattr(servers, "run_on_all_cores", lambda _, origins, ready: ready())
    monkeypatch.setenv("HOPFVIZ_HOST", "")
    assert main(["serve", "--class"]) == 0
    printed, code = capsys.readouterr().out, io.StringIO()
    segno.make_qr("http://10.1.2.3:5006/").terminal(code, border=2)
    assert asked == ["0.0.0.0"] and "at http://10.1.2.3:5006/ " in printed
    assert code.getvalue() in printed and "172.17.0.1:5006" in printed and "no login" in printed

    shared = qr_code("http://localhost:5006/?v=2&tab=ring")
    assert (shared["link"], shared["note"]) == ("http://10.1.2.3:5006/?v=2&tab=ring", "")


def test_a_link_that_no_code_holds_is_still_offered():
    address = write_address({"state": random.Random(0).randbytes(3000).hex()})
    shared = qr_code(link := f"http://10.1.2.3:5006/{address}")
    assert (shared["link"], shared["code"]) == (link, "") and "too long" in shared["note"]


def test_the_network_of_the_default_route_comes_first(monkeypatch):
    ips = {"lo": "127.0.0.1", "cable": "169.254.0.9", "docker": "172.17.0.1", "wifi": "10.1.2.3"}
    ips["off"] = "10.9.9.9"
    entries = {name: [Mock(family=socket.AF_INET, address=ip)] for name, ip in ips.items()}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: entries)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: {n: Mock(isup=n != "off") for n in ips})
    monkeypatch.setattr(socket, "socket", probe := MagicMock())
    probe().__enter__().getsockname.return_value = ("10.1.2.3", 1)
    assert network_hosts() == ["10.1.2.3", "172.17.0.1", "169.254.0.9"]
    probe().__enter__().connect.side_effect = OSError  # a room with no router
    assert network_hosts() == ["172.17.0.1", "10.1.2.3", "169.254.0.9"]


def test_websockets_go_to_the_processes_in_turn_whatever_comes_between(monkeypatch):
    made = []
    starts = [b"GET /app/ws?v=2 HTTP", b"GET /static/a.js", b"GET /ws HTTP/1.1", b"GET /?ws"] * 3
    monkeypatch.setattr(servers.loky, "cpu_count", lambda: 2)
    monkeypatch.setattr(servers, "_Server", lambda *_: made.append(Mock()) or made[-1])
    monkeypatch.setattr(servers, "_requests", lambda _: ((start, start) for start in starts))
    servers.run_on_all_cores([], set(), lambda: None)
    handed = [[call.args[0] for call in server.hand.call_args_list] for server in made]
    assert [sum(b"/ws" in start for start in each) for each in handed] == [3, 3]
