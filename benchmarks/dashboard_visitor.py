"""A visitor who speaks Bokeh's protocol and draws nothing.

Thirty real browsers on one machine would measure the browsers. These cost the server the same,
and fetch the page's scripts as a browser with an empty cache does.
"""

import asyncio
import json
import re
import time
from urllib.parse import parse_qs, urljoin

from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect

PATIENCE = 120


def _objects(node):
    """Every model defined inside a piece of a Bokeh message."""
    if isinstance(node, dict):
        if node.get("type") == "object" and "id" in node:
            yield node
        node = list(node.values())
    if isinstance(node, list):
        for item in node:
            yield from _objects(item)


class Visitor:
    """One session. ``models`` holds the attributes of the page's models, kept up to date."""

    def __init__(self, url):
        self.url = url
        self.models = {}
        self._last, self.answered = "", 0.0

    async def arrive(self, query=""):
        client = AsyncHTTPClient(max_clients=100)
        page = await client.fetch(
            f"{self.url}?{query}", connect_timeout=PATIENCE, request_timeout=PATIENCE
        )
        assert b"data:image/png" in page.body
        self.answered = time.perf_counter()  # with the waiting screen and its picture
        for script in re.findall(r'src="(static/[^"]+)"', page.body.decode()):
            await client.fetch(urljoin(self.url, script), request_timeout=PATIENCE)
        token = re.search(r'"token":\s*"([^"]+)"', page.body.decode())[1]
        self._socket = await websocket_connect(
            HTTPRequest(
                self.url.replace("http", "ws", 1) + "/ws",
                connect_timeout=PATIENCE,
                request_timeout=PATIENCE,
            ),
            subprotocols=["bokeh", token],
            max_message_size=2**30,
        )
        await self._until(lambda: self._last == "ACK")
        await self._send("PULL-DOC-REQ", {})
        await self._until(lambda: self._last == "PULL-DOC-REPLY")
        ready = {"type": "event", "name": "document_ready", "values": {"type": "map"}}
        await self._patch(kind="MessageSent", msg_type="bokeh_event", msg_data=ready)
        return self

    def leave(self):
        self._socket.close()

    @property
    def figures(self):
        found = [model for model in self.models.values() if "figure" in model]
        for figure in found:  # Bokeh does not send a value that is still the default
            figure.setdefault("status", "busy")
            figure.setdefault("revision", 0)
        return found

    @property
    def settings(self):
        """The fields that the server says this page's address should show."""
        address = "".join(model.get("address", "") for model in self.models.values())
        return {name: value for name, [value] in parse_qs(address.lstrip("?")).items()}

    async def settle(self):
        """Wait until no figure is busy."""
        await self._until(lambda: self.figures and all(f["status"] != "busy" for f in self.figures))

    async def slide(self, t_max):
        """Move the time slider; the seconds until every figure has its new picture."""
        before, seconds = self.settings.get("t_max"), await self._set("Time span", t_max)
        await self._until(lambda: self.settings.get("t_max") != before)  # it may come later
        return seconds

    async def turn(self, coupling):
        """The same for the XXZ gate's dial."""
        return await self._set("Coupling J", coupling)

    async def type_time(self, t_max):
        """The same with the box, which takes longer spans."""
        return await self._set("Periods", str(t_max))

    async def catch_up(self):
        """Read everything that the server has sent so far."""
        await self._send("SERVER-INFO-REQ", {})
        await self._until(lambda: self._last == "SERVER-INFO-REPLY")

    async def _set(self, label, value):
        widget = next(key for key, model in self.models.items() if model.get("label") == label)
        before = [(figure, figure["revision"]) for figure in self.figures]
        started = time.perf_counter()
        await self._patch(kind="ModelChanged", model={"id": widget}, attr="value", new=value)
        await self._until(lambda: all(figure["revision"] > old for figure, old in before))
        return time.perf_counter() - started

    async def _patch(self, **event):
        await self._send("PATCH-DOC", {"events": [event]})

    async def _send(self, kind, content):
        for part in ({"msgid": str(time.time_ns()), "msgtype": kind}, {}, content):
            await self._socket.write_message(json.dumps(part))

    async def _until(self, condition):
        async with asyncio.timeout(PATIENCE):
            while not condition():
                await self._receive()

    async def _receive(self):
        header, _, content = [json.loads(await self._socket.read_message()) for _ in range(3)]
        for _ in range(2 * header.get("num_buffers", 0)):
            await self._socket.read_message()
        self._last = header["msgtype"]
        if self._last == "ERROR":
            raise RuntimeError(content["text"])
        for model in _objects(content):
            self.models.setdefault(model["id"], {}).update(model.get("attributes", {}))
        for event in content.get("events", []):
            if event["kind"] == "ModelChanged":
                self.models.setdefault(event["model"]["id"], {})[event["attr"]] = event["new"]
