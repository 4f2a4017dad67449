"""HTTP: the page's files, the commands, and who may send them."""

import errno
import inspect
import secrets
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, closing
from functools import partial
from ipaddress import ip_address
from pathlib import Path

from aiohttp import web
from pydantic import ValidationError

from rungbox.base.host.errors import code_of, reason
from rungbox.base.host.pacer import Pacer
from rungbox.bench.running.wiring import BenchError, Wiring
from rungbox.program.language.encoding import MAX_FILE_BYTES
from rungbox.web import commands, drawing, editing  # noqa: F401  (they fill COMMANDS)
from rungbox.web.program_file import ChangedOnDisk
from rungbox.web.workbench import COMMANDS, Workbench
from rungbox.wires.gateway.network import require_port
from rungbox.wires.virtual.channel import Endpoint
from rungbox.wires.virtual.containment import report_bug

_STATIC = Path(__file__).with_name("static")
_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}
# An SVG that is opened by itself must not run scripts as the workbench.
_PICTURE_POLICY = "default-src 'none'; style-src 'unsafe-inline'; sandbox"

Handler = Callable[[web.Request], Awaitable[web.StreamResponse]]


class _Site:
    def __init__(self, workbench: Workbench, host: str) -> None:
        self._workbench, self._host = workbench, host
        self.token = "" if ip_address(host).is_loopback else secrets.token_urlsafe(18)
        self._files = {each.name: each for each in _STATIC.iterdir()}

    async def handle(self, request: web.Request) -> web.Response:
        if refusal := self._refusal(request):
            response = web.json_response({"error": refusal}, status=403)
        elif request.method == "POST":
            response = await self._command(request)
        elif file := self._files.get(request.match_info["name"] or "index.html"):
            response = web.Response(
                body=file.read_bytes(), content_type=_TYPES[file.suffix], charset="utf-8"
            )
        elif picture := self._workbench.pictures.get(request.match_info["name"]):
            response = web.Response(body=picture.data, content_type=picture.type)
            response.headers["Content-Security-Policy"] = _PICTURE_POLICY
        else:
            response = web.Response(status=404)
        for name, value in _HEADERS.items():
            response.headers.setdefault(name, value)
        return response

    def _refusal(self, request: web.Request) -> str | None:
        host = request.headers.get("Host", "")
        name = host.rpartition(":")[0].strip("[]") or host
        # Another name is how a foreign page would reach loopback through its own DNS.
        if not self.token and name not in (self._host, "localhost", "127.0.0.1", "::1"):
            return "open the workbench at the address that Rungbox printed"
        if request.method != "POST":
            return None
        if request.headers.get("Origin") != f"http://{host}":
            return "only the workbench's own page may send commands"
        given = request.headers.get("X-Token", "").encode(errors="replace")
        if self.token and not secrets.compare_digest(given, self.token.encode()):
            return "open the address that Rungbox printed, with its token"
        return None

    async def _command(self, request: web.Request) -> web.Response:
        if not (command := COMMANDS.get(request.match_info["name"])):
            return web.Response(status=404)
        if request.headers.get("X-Project") not in (None, "", self._workbench.key):
            refusal = "another project runs at this address now"
            return web.json_response({"error": refusal, "kind": "another project"})
        try:
            arguments = await request.json()
            if not isinstance(arguments, dict):
                raise ValueError("the arguments must be an object")
            result = self._workbench.act(partial(command, self._workbench, **arguments))
            return web.json_response(
                {"result": await result if inspect.isawaitable(result) else result}
            )
        except ValidationError as error:
            problem = error.errors()[0]
            return web.json_response({"error": f"{problem['loc'][-1]}: {problem['msg']}"})
        except ChangedOnDisk as error:
            return web.json_response({"error": str(error), "kind": "changed on disk"})
        except (ValueError, OSError, RecursionError) as error:
            return web.json_response(
                {"error": reason(error) if isinstance(error, OSError) else str(error)}
            )
        except web.HTTPException:
            raise
        except Exception as error:
            report_bug(error, "workbench", f"{request.match_info['name']} failed")
            return web.json_response({"error": "this is a bug in Rungbox; its log has the details"})


@asynccontextmanager
async def serving(
    wiring: Wiring, state: Path, wanted: Endpoint, may_move: bool, pacer: Pacer
) -> AsyncIterator[str]:
    """With ``may_move``, a busy port is given up for a free one."""
    with closing(Workbench(wiring, pacer, state)) as workbench:
        site, app = _Site(workbench, wanted.host), web.Application(client_max_size=MAX_FILE_BYTES)
        app.router.add_get("/{name:[^/]*}", site.handle)
        app.router.add_post("/api/{name}", site.handle)
        runner = web.AppRunner(app, access_log=None, shutdown_timeout=0.2)
        await runner.setup()
        try:
            port = await _listen(runner, wanted, may_move)
            yield (
                f"workbench http://{Endpoint(wanted.host, port)}/"
                + f"#token={site.token}" * bool(site.token)
            )
        finally:
            await runner.cleanup()
            await workbench.checkers.close()


async def _listen(runner: web.AppRunner, wanted: Endpoint, may_move: bool) -> int:
    try:
        if wanted.port:
            require_port(wanted)
        await web.TCPSite(runner, *wanted).start()
    except OSError as error:
        # Windows reserves ranges of ports, for Hyper-V among others, and denies access to them.
        if may_move and code_of(error) in (errno.EADDRINUSE, errno.EACCES):
            return await _listen(runner, wanted._replace(port=0), False)
        raise BenchError(
            f"cannot serve the workbench on {wanted}: {reason(error)}; change --web-port, or "
            f"pass --no-web"
        ) from None
    return int(runner.addresses[-1][1])
