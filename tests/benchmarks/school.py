"""60 students, each with a live page, who draw, press buttons and Check.

The pages are stand-ins that send what a page sends. They run on the same machine as the class.
"""

import asyncio
import json
import random
import statistics
import tempfile
import time
from collections import defaultdict
from pathlib import Path

import aiohttp

from benchmarks.timing import noting_theft
from rig.classroom import served
from rungbox.base.host import event_loop
from rungbox.scenarios import course

STUDENTS, SECONDS, PRESS_S, EDIT_S, CHECK_S = 60, 60, 3, 10, 60
LOOK_S, MADE_UP_S = 0.098, 0.3  # as in the page


class Page:
    def __init__(self, session, client, lesson, times):
        self._session, self._headers, self._times = session, client.headers, times
        self._root = f"{client.headers['Origin']}/lesson/{lesson}/api/"
        self.text = (course.lessons()[lesson] / "solution/main.lad").read_text()

    async def ask(self, command, **body):
        data = json.dumps({"plc": "main", **body})
        async with self._session.post(
            self._root + command, data=data, headers=self._headers
        ) as reply:
            answer = await reply.json()
        assert "error" not in answer, answer
        return answer["result"]

    async def every(self, period, end, name, action):
        await asyncio.sleep(random.uniform(0, period))
        due = time.monotonic()
        while (began := time.monotonic()) < end:
            due = max(due, began - MADE_UP_S) + period
            await action()
            self._times[name].append(time.monotonic() - began)
            await asyncio.sleep(min(due, end) - time.monotonic())

    async def open(self):
        self.version = (await self.ask("source"))["version"]
        await self.ask("apply", text=self.text, version=None)
        self.listing = (await self.ask("sketch", text=self.text))["listing"]
        self.looks, self.first = 0, None

    async def look(self):
        live = await self.ask(
            "look", positions=list(range(40)), watch=[["DT0", "decimal"]], chart=0
        )
        self.looks, self.last = self.looks + 1, (time.monotonic(), live["time"] / 1e6)
        self.first = self.first or self.last

    async def edit(self):
        edit = {"do": "place", "cursor": [0, 0], "entry": ["AN", [f"R{random.randrange(999)}"]]}
        await self.ask("form", text=self.text, key="AN")
        await self.ask("suggest", text=self.text, key="AN", field=0, typed="")
        began = time.monotonic()
        done = await self.ask("sketch", text=self.text, listing=self.listing, edit=edit)
        text, self.listing = done["text"], done["listing"]
        self._times["an edit"].append(time.monotonic() - began)
        await self.ask("problems", text=text)
        await self.keep(text)

    async def keep(self, text):
        kept = await self.ask("keep", text=text, version=self.version, page="a")
        self.version = kept["version"]

    async def press(self):
        await self.ask("write", name="X0", text=str(random.randrange(2)))
        await self.look()

    async def check(self):
        await self.keep(self.text)
        await self.ask("apply", text=self.text, version=None)
        assert (await self.ask("verdict", text=self.text))["hasPassed"]

    async def work(self, end):
        await asyncio.gather(
            self.every(LOOK_S, end, "a look", self.look),
            self.every(EDIT_S, end, "an edit, with its form and its save", self.edit),
            self.every(PRESS_S, end, "a button, and the look that shows it", self.press),
            self.every(CHECK_S, end, "a Check", self.check),
        )


async def flood(page, end):
    """A loop just short of the watchdog, and requests without a pause."""
    loop = "R9010 -> F0 MV K700 DT0\nLBL 1\nR9010 -> F11 K1 DT1 DT30000 -> LOOP 1 DT0"
    await page.ask("apply", text=loop, version=None)

    async def hammer(command, **body):
        while time.monotonic() < end:
            try:
                await page.ask(command, **body)
            except AssertionError:
                continue

    await asyncio.gather(hammer("verdict", text=loop), *(hammer("look") for _ in range(30)))


def memory_mib(pid):
    """With its workers; shared pages count once."""
    children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    sizes = (Path(f"/proc/{each}/smaps_rollup").read_text() for each in (pid, *children))
    return sum(int(each.split("Pss:")[1].split()[0]) for each in sizes) >> 10


def processor_s(pid):
    return sum(map(int, Path(f"/proc/{pid}/stat").read_text().split()[13:15])) / 100


async def lesson_time(room, lessons, has_flood):
    times, pid = defaultdict(list), room.process.process.pid
    async with aiohttp.ClientSession(connector=aiohttp.TCPConnector(limit=0)) as session:
        pages = [
            Page(session, room.join(f"Student {n}"), lessons[n % len(lessons)], times)
            for n in range(STUDENTS + has_flood)
        ]
        for each in pages:
            await each.open()
        end, used = time.monotonic() + SECONDS, processor_s(pid)
        extra = [flood(pages.pop(), end)] if has_flood else []
        await asyncio.gather(*extra, *(each.work(end) for each in pages))
    speeds = [(each.last[1] - each.first[1]) / (each.last[0] - each.first[0]) for each in pages]
    fewest, load = min(each.looks for each in pages), processor_s(pid) - used
    print(f"  updates a second, the fewest  {fewest / SECONDS:.1f}")
    print(f"  the slowest bench             {min(speeds):.2f} of real time")
    for name, each in sorted(times.items()):
        print(f"  p95 of {name:38} {1000 * statistics.quantiles(each, n=20)[-1]:.0f} ms")
    print(f"  server {load / SECONDS:.0%} of a core; {memory_mib(pid)} MiB in all")


def main():
    lessons = list(course.lessons())
    for title, chosen, has_flood in [
        ("the whole course at once", lessons, False),
        ("the same, and one more student who floods", lessons, True),
        ("all in lesson 9, whose bench costs the most", ["09-pid"], False),
    ]:
        print(title, flush=True)
        with tempfile.TemporaryDirectory() as folder, served(Path(folder)) as room:
            for each in chosen:
                room.tell("open_lesson", lesson=each, is_open=True)
            with noting_theft():
                event_loop.run(lesson_time(room, chosen, has_flood))
