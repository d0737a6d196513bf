"""One server and a room full of visitors: response, isolation, shared work and memory."""

import asyncio
import random
import time
from collections.abc import Iterator
from functools import partial

import numpy as np
import psutil
from playwright.async_api import async_playwright

from benchmarks.dashboard_visitor import Visitor
from benchmarks.report import Row
from tests.browser.driver import launch, serving

VISITORS, BROWSERS = 30, 3
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
STEPS, TURNS = 6, 12
PLAIN, CLASS = "panel serve app.py", "hopfviz serve --class"
PAUSE = (3, 9)  # seconds between one visitor's slider steps
TABS = ("observables", "correlations", "entanglement", "scrambling")
# Close to the limit of five minutes, and in small steps that keep the interpreter busy.
HEAVIEST = "tab=ring&state=3&ring.cells=5000"
SHARED = "tab=entanglement&state=3&entanglement.alpha=5&entanglement.cells=&t_max={}"
SESSIONS_EXPIRE = 45  # Bokeh keeps a closed session for up to 32 s, and Panel collects 5 s later


def processes(server):
    return [top := psutil.Process(server.pid), *top.children(recursive=True)]


def cpu_seconds(server):
    return sum(sum(process.cpu_times()[:2]) for process in processes(server))


def megabytes(server):
    return sum(process.memory_info().rss for process in processes(server)) / 2**20


async def settled(server, query):
    visitor = await Visitor(server.url).arrive(query)
    await visitor.settle()
    return visitor


async def student(visitor, seat, pause):
    """Move the slider now and then; the response times, and how often the page was not ours."""
    chance, times, strange = random.Random(seat), [], 0
    for t_max in chance.sample([t for t in range(10, 51) if t != 20], STEPS):
        await asyncio.sleep(chance.uniform(*pause))
        times.append(await visitor.slide(t_max))
        own = {"tab": TABS[seat % len(TABS)], "t_max": str(t_max), "scrambling.origin": str(seat)}
        seen = {"scrambling.origin": "0", **visitor.settings}
        strange += any(seen[name] != value for name, value in own.items())
    return times, strange


def seat_query(seat):
    return f"tab={TABS[seat % len(TABS)]}&scrambling.origin={seat}"


async def busy_share(server, seconds=3):
    """The share of one core that the server uses over the next few seconds."""
    before = cpu_seconds(server)
    await asyncio.sleep(seconds)
    return (cpu_seconds(server) - before) / seconds


async def arrival(server, count=VISITORS):
    """The room opens a link within one second. It, and the seconds until its last picture to
    wait with, and its last live one."""

    async def come(seat):
        await asyncio.sleep(seat / count)
        return await settled(server, "")

    started = time.perf_counter()
    room = await asyncio.gather(*map(come, range(count)))
    return room, max(visitor.answered for visitor in room) - started, time.perf_counter() - started


async def with_browsers(server):
    """Real browsers come last in the room, and each is timed beside a protocol client."""

    async def browse(page):
        await asyncio.sleep(1)
        started = time.perf_counter()
        client = asyncio.create_task(timed_client(started))
        await page.goto(server.url, wait_until="commit")
        await page.locator("#waiting img").wait_for()
        answered = time.perf_counter() - started
        await page.locator("#waiting").wait_for(state="detached", timeout=120_000)
        return answered, time.perf_counter() - started, *await client

    async def timed_client(started):
        visitor = await settled(server, "")
        return visitor.answered - started, time.perf_counter() - started

    async with async_playwright() as playwright:
        browser = await launch(playwright)
        pages = [await browser.new_page(**PHONE) for _ in range(BROWSERS)]
        others = arrival(server, VISITORS - 2 * BROWSERS)
        _, *times = await asyncio.gather(others, *map(browse, pages))
        await browser.close()
    answered, live, client_answered, client_live = np.max(times, axis=0)
    return [
        Row(
            f"{CLASS}: {BROWSERS} real browsers in the room, until a first picture and until live",
            f"{answered:.1f} s and {live:.1f} s",
            f"clients beside them {client_answered:.1f} s and {client_live:.1f} s",
            "5 s and 12 s",
            answered <= 5 and live <= 12,
        )
    ]


async def drag(visitor, seat):
    """Turn the dial to one new value after another, each as soon as the last is drawn."""
    chance = random.Random(seat)
    return [await visitor.turn(chance.uniform(0.1, 1.4)) for _ in range(TURNS)]


async def opening(server, name):
    (await settled(server, "")).leave()  # the lecturer
    before = cpu_seconds(server)
    room, answered, live = await arrival(server)
    each = (cpu_seconds(server) - before) / VISITORS
    times = np.concatenate(await asyncio.gather(*map(drag, room, range(VISITORS))))
    alone, slowest = np.median(await drag(room[0], -1)), np.percentile(times, 95)
    is_class = name == CLASS
    return [
        Row(
            f"{name}: until all see a first picture", f"{answered:.1f} s", "", "5 s", answered <= 5
        ),
        Row(
            f"{name}: until all are live",
            f"{live:.1f} s",
            f"{each:.2f} s of CPU each",
            "12 s" * is_class,
            live <= 12 or not is_class,
        ),
        Row(
            f"{name}: all drag a dial, 95th percentile",
            f"{slowest:.2f} s",
            f"one alone {alone:.2f} s",
            "1.5 s",
            slowest <= 1.5,
        ),
    ]


async def lecture(server):
    alone = []
    for seat in range(len(TABS)):
        visitor = await settled(server, seat_query(seat))
        alone += (await student(visitor, seat, (0, 0)))[0][:3]
        visitor.leave()

    seats = range(len(TABS), len(TABS) + VISITORS - 1)
    room = await asyncio.gather(*(settled(server, seat_query(seat)) for seat in seats))
    heavy = await Visitor(server.url).arrive(HEAVIEST)
    outcomes = await asyncio.gather(*map(student, room, seats, [PAUSE] * len(room)))
    await heavy.catch_up()
    still_running = any(figure["status"] == "busy" for figure in heavy.figures)
    working = await busy_share(server)
    heavy.leave()
    await asyncio.sleep(2)
    resting = await busy_share(server)
    for visitor in room:
        visitor.leave()

    slowest = np.percentile([taken for times, _ in outcomes for taken in times], 95)
    strange, errors = sum(count for _, count in outcomes), server.log.read_text().count("Traceback")
    return [
        Row(
            f"{CLASS}: {VISITORS} visitors, one with the heaviest work and the others moving a "
            f"slider every {sum(PAUSE) / 2:g} s: their 95th-percentile response",
            f"{slowest:.2f} s",
            f"one visitor alone {np.percentile(alone, 95):.2f} s",
            "2 s",
            slowest < 2 and still_running,
        ),
        Row(
            "The same: server errors, and answers with another visitor's settings",
            f"{errors} and {strange}",
            f"{len(room) * STEPS} requests",
            "none",
            errors == strange == 0,
        ),
        Row(
            "Server's CPU 2 s after the heavy work's visitor has left",
            f"{resting:.0%} of a core",
            f"{working:.0%} before",
            "idle",
            resting < 0.25 * working,
        ),
    ]


async def equal_requests(server):
    async def cost(count, t_max):
        room = [await settled(server, SHARED.format(1)) for _ in range(count)]
        before = cpu_seconds(server)
        await asyncio.gather(*(visitor.type_time(t_max) for visitor in room))
        spent = cpu_seconds(server) - before
        for visitor in room:
            visitor.leave()
        return spent

    one, ten = await cost(1, 1000), await cost(10, 1001)
    work = "Server's CPU for ten equal requests at once"
    return [Row(work, f"{ten:.1f} s", f"one request {one:.1f} s", "computed once", ten < 3 * one)]


async def many_visits(server):
    async def come_and_go(count):
        for seat in range(count):
            (await settled(server, f"v=2&tab={('circuit', *TABS)[seat % 5]}")).leave()
        await asyncio.sleep(SESSIONS_EXPIRE)
        return megabytes(server)

    before, after = [await come_and_go(count) for count in (100, 400)]
    work, measured = "Server's memory after 500 visits have closed", f"{after:.0f} MB"
    return [Row(work, measured, f"{before:.0f} MB after 100", "5% more", after <= 1.05 * before)]


def run() -> Iterator[Row]:
    plain, whole_class = serving, partial(serving, None, ["--class"])
    scenes = [
        (plain, partial(opening, name=PLAIN)),
        (whole_class, partial(opening, name=CLASS)),
        (whole_class, with_browsers),
        (whole_class, lecture),
        (plain, equal_requests),
        (plain, many_visits),
    ]
    for start, scene in scenes:
        with start() as server:
            yield from asyncio.run(scene(server))
