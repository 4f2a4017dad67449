"""A class over HTTP: its routes, and who may use each.

A student's routes name no student. The cookie alone says whose work a request is about.
"""

import asyncio
import secrets
import time
from collections.abc import Awaitable, Callable
from functools import partial
from ipaddress import ip_address
from pathlib import Path

from aiohttp import web

from rungbox.classroom import bench_commands, teacher
from rungbox.classroom.door import Door, Visitor, home
from rungbox.classroom.records import Student
from rungbox.classroom.room import Room
from rungbox.classroom.shelf import Offer
from rungbox.web import answers
from rungbox.web.workbench import Json

Handler = Callable[[web.Request], Awaitable[web.StreamResponse]]

MAX_REQUEST_BYTES, MOST_WAITING = 256 << 10, 12
_STATIC = Path(__file__).with_name("static")
_SIGNED_OUT = partial(answers.refusal, "you are signed out", 403, "signed out")


class Site:
    def __init__(self, room: Room, host: str) -> None:
        self._room, self._host, self._door = room, host, Door(room)
        self._is_loopback = ip_address(host).is_loopback
        self._cookie = f"rungbox-{room.register.settings.id}"  # ports share their host's cookies
        self._files = {
            each.name: each for folder in (answers.STATIC, _STATIC) for each in folder.iterdir()
        }

    def application(self) -> web.Application:
        app = web.Application(client_max_size=MAX_REQUEST_BYTES, middlewares=[self._guard])
        app.add_routes(
            [
                web.get("/{name:[^/]*}", partial(self._file, "home.html")),
                web.post("/api/{name}", self._at_the_door),
                web.get("/lesson/{lesson}/{name:[^/]*}", partial(self._file, "index.html")),
                web.post("/lesson/{lesson}/api/{name}", self._at_own_bench),
                web.get("/teacher/{name:[^/]*}", partial(self._file, "teacher.html")),
                web.post("/teacher/api/{name}", self._for_teacher),
                web.get(
                    "/watch/{student}/{lesson}/{name:[^/]*}", partial(self._file, "index.html")
                ),
                web.post("/watch/{student}/{lesson}/api/{name}", self._looking_on),
            ]
        )
        return app

    @web.middleware
    async def _guard(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        """A flood is slowed down, since a quick refusal would only bring the next request."""
        if self._is_loopback and not answers.is_loopback_name(request, self._host):
            return answers.refusal("open the class at the address that Rungbox printed", 403)
        if request.method == "POST" and not answers.is_own_origin(request):
            return answers.refusal("only the class's own pages may send commands", 403)
        if self._is_teacher(request):
            return await handler(request)
        if request.method != "POST" or not (student := self._student(request)):
            (share := self._visitor(request).requests).spend()
            await share.refilled()
            return await handler(request)
        allowance = self._room.allowances[student.id]
        if allowance.waiting >= MOST_WAITING:
            await asyncio.sleep(1)
            return answers.refusal("too many requests at once; close your other windows", 429)
        allowance.waiting += 1
        try:
            allowance.requests.spend()
            await allowance.requests.refilled()
            return await handler(request)
        finally:
            allowance.waiting -= 1

    def _visitor(self, request: web.Request) -> Visitor:
        return self._door.visitor(request.remote or "")

    def _student(self, request: web.Request) -> Student | None:
        return self._door.student(request.cookies.get(self._cookie, ""))

    def _is_teacher(self, request: web.Request) -> bool:
        given = request.headers.get("X-Token", "").encode(errors="replace")
        return secrets.compare_digest(given, self._room.register.settings.token.encode())

    async def _file(self, page: str, request: web.Request) -> web.StreamResponse:
        """The pages hold nothing of the class. A picture's name is known only from its task."""
        name = request.match_info["name"] or page
        if name == "teacher":
            raise web.HTTPFound("/teacher/")
        if file := self._files.get(name):
            return answers.file_answer(file)
        offer = self._room.shelf.offers.get(request.match_info.get("lesson", ""))
        if offer and name.startswith("picture-") and (picture := offer.task.pictures.get(name)):
            return answers.picture_answer(picture)
        raise web.HTTPNotFound

    async def _at_the_door(self, request: web.Request) -> web.Response:
        visitor, joined = self._visitor(request), list[Student]()

        async def join(arguments: Json) -> Json:
            joined.extend(filter(None, [await self._door.join(visitor, **arguments)]))
            return {"needsKey": not joined}

        match request.match_info["name"]:
            case "names":
                return await answers.command_answer(
                    request, lambda given: self._door.names(visitor, **given)
                )
            case "join":
                response = await answers.command_answer(request, join)
                for each in joined:
                    session = f"{each.id}.{each.session}"
                    response.set_cookie(
                        self._cookie, session, httponly=True, samesite="Lax", secure=request.secure
                    )
                return response
            case "home":
                student = self._student(request)
                return await answers.command_answer(
                    request, lambda _: student and home(self._room, student)
                )
            case "leave":
                response = await answers.command_answer(request, lambda _: None)
                response.del_cookie(self._cookie)
                return response
        raise web.HTTPNotFound

    async def _at_own_bench(self, request: web.Request) -> web.Response:
        room, name = self._room, request.match_info["lesson"]
        if not (student := self._student(request)):
            return _SIGNED_OUT()
        if request.match_info["name"] not in bench_commands.FOR_STUDENTS:
            raise web.HTTPNotFound
        if name not in room.register.settings.open or name not in room.shelf.offers:
            is_broken = name in room.shelf.problems
            cause = "has a mistake; tell your teacher" if is_broken else "is closed"
            return answers.refusal(f"this lesson {cause}", kind="closed")
        room.allowances[student.id].seen = time.monotonic()
        return await self._at_bench(request, student, room.shelf.offers[name], is_owner=True)

    async def _for_teacher(self, request: web.Request) -> web.Response:
        if not self._is_teacher(request):
            return _not_the_teacher()
        if not (command := teacher.COMMANDS.get(request.match_info["name"])):
            raise web.HTTPNotFound
        return await answers.command_answer(request, lambda given: command(self._room, **given))

    async def _looking_on(self, request: web.Request) -> web.Response:
        if not self._is_teacher(request):
            return _not_the_teacher()
        student = self._room.register.students.get(request.match_info["student"])
        offer = self._room.shelf.offers.get(request.match_info["lesson"])
        if not (student and offer):
            return answers.refusal("there is no such student or lesson", kind="closed")
        if request.match_info["name"] not in bench_commands.FOR_LOOKING:
            return answers.refusal("you are only looking on; this is the student's bench")
        return await self._at_bench(request, student, offer, is_owner=False)

    async def _at_bench(
        self, request: web.Request, student: Student, offer: Offer, is_owner: bool
    ) -> web.Response:
        # Somebody else may have joined in another tab of this browser.
        if (whose := request.headers.get("X-Project")) and student.id not in whose:
            return _SIGNED_OUT()

        async def run(arguments: Json) -> object:
            seat = await self._room.seat(student.id, offer)
            return await bench_commands.run(
                self._room, seat, request.match_info["name"], arguments, is_owner
            )

        return await answers.command_answer(request, run)


def _not_the_teacher() -> web.Response:
    return answers.refusal(
        "open the teacher's address that Rungbox printed, with its token", 403, "signed out"
    )
