"""The workbench over HTTP: the page's files, the commands, and who may send them."""

import secrets
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing
from functools import partial
from ipaddress import ip_address
from pathlib import Path

from aiohttp import web

from rungbox.base.host.pacer import Pacer
from rungbox.bench.running.wiring import Wiring
from rungbox.program.language.encoding import MAX_FILE_BYTES
from rungbox.web import answers, drawing, released  # noqa: F401  (they fill COMMANDS)
from rungbox.web.workbench import COMMANDS, Workbench
from rungbox.wires.virtual.channel import Endpoint

_ADVICE = "cannot serve the workbench on {place}: {cause}; change --web-port, or pass --no-web"


class _Site:
    def __init__(self, workbench: Workbench, host: str) -> None:
        self._workbench, self._host = workbench, host
        self.token = "" if ip_address(host).is_loopback else secrets.token_urlsafe(18)
        self._files = {each.name: each for each in answers.STATIC.iterdir()}

    async def handle(self, request: web.Request) -> web.Response:
        if refusal := self._refusal(request):
            return answers.refusal(refusal, 403)
        if request.method == "POST":
            return await self._command(request)
        if file := self._files.get(request.match_info["name"] or "index.html"):
            return answers.file_answer(file)
        if picture := self._workbench.pictures.get(request.match_info["name"]):
            return answers.picture_answer(picture)
        return web.Response(status=404)

    def _refusal(self, request: web.Request) -> str | None:
        if not (self.token or answers.is_loopback_name(request, self._host)):
            return "open the workbench at the address that Rungbox printed"
        if request.method != "POST":
            return None
        if not answers.is_own_origin(request):
            return "only the workbench's own page may send commands"
        given = request.headers.get("X-Token", "").encode(errors="replace")
        if self.token and not secrets.compare_digest(given, self.token.encode()):
            return "open the address that Rungbox printed, with its token"
        return None

    async def _command(self, request: web.Request) -> web.Response:
        bench = self._workbench
        if not (command := COMMANDS.get(request.match_info["name"])):
            return web.Response(status=404)
        if request.headers.get("X-Project") not in (None, "", bench.key):
            refusal = "another project runs at this address now"
            return answers.refusal(refusal, kind="another project")
        return await answers.command_answer(
            request, lambda arguments: bench.act(partial(command, bench, **arguments))
        )


@asynccontextmanager
async def serving(
    wiring: Wiring, state: Path, wanted: Endpoint, may_move: bool, pacer: Pacer
) -> AsyncIterator[str]:
    """With ``may_move``, a busy port is given up for a free one."""
    with closing(Workbench(wiring, pacer, state)) as workbench:
        site, app = _Site(workbench, wanted.host), web.Application(client_max_size=MAX_FILE_BYTES)
        app.router.add_get("/{name:[^/]*}", site.handle)
        app.router.add_post("/api/{name}", site.handle)
        try:
            async with answers.listening(app, wanted, may_move, _ADVICE) as port:
                yield (
                    f"workbench http://{Endpoint(wanted.host, port)}/"
                    + f"#token={site.token}" * bool(site.token)
                )
        finally:
            await workbench.checkers.close()
