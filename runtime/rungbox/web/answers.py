"""What Rungbox's HTTP servers have in common: files, commands' replies, and a listening port."""

import errno
import inspect
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from pathlib import Path
from ssl import SSLContext
from typing import Any

from aiohttp import web
from pydantic import ValidationError

from rungbox.base.host.errors import code_of, reason
from rungbox.bench.running.wiring import BenchError
from rungbox.web.program_file import ChangedOnDisk
from rungbox.web.task import Picture
from rungbox.wires.gateway.network import require_port
from rungbox.wires.virtual.channel import Endpoint
from rungbox.wires.virtual.containment import report_bug

STATIC = Path(__file__).with_name("static")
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


def file_answer(file: Path) -> web.Response:
    body, kind = file.read_bytes(), _TYPES[file.suffix]
    return web.Response(body=body, content_type=kind, charset="utf-8", headers=_HEADERS)


def picture_answer(picture: Picture) -> web.Response:
    headers = _HEADERS | {"Content-Security-Policy": _PICTURE_POLICY}
    return web.Response(body=picture.data, content_type=picture.type, headers=headers)


def refusal(error: str, status: int = 200, kind: str | None = None) -> web.Response:
    """``kind`` is for an error that the page does something about."""
    body = {"error": error, "kind": kind} if kind else {"error": error}
    return web.json_response(body, status=status, headers=_HEADERS)


def is_loopback_name(request: web.Request, own: str) -> bool:
    """Another name is how a foreign page would reach loopback through its own DNS."""
    host = request.headers.get("Host", "")
    return (host.rpartition(":")[0].strip("[]") or host) in (own, "localhost", "127.0.0.1", "::1")


def is_own_origin(request: web.Request) -> bool:
    return request.headers.get("Origin") == f"{request.scheme}://{request.headers.get('Host', '')}"


async def command_answer(
    request: web.Request, command: Callable[..., Awaitable[Any] | Any]
) -> web.Response:
    """The request's JSON has the command's arguments. A ValueError is the user's mistake."""
    try:
        arguments = await request.json()
        if not isinstance(arguments, dict):
            raise ValueError("the arguments must be an object")
        result = command(arguments)
        result = await result if inspect.isawaitable(result) else result
        return web.json_response({"result": result}, headers=_HEADERS)
    except ValidationError as error:
        problem = error.errors()[0]
        return refusal(f"{problem['loc'][-1]}: {problem['msg']}")
    except ChangedOnDisk as error:
        return refusal(str(error), kind="changed on disk")
    except (ValueError, OSError, RecursionError) as error:
        return refusal(reason(error) if isinstance(error, OSError) else str(error))
    except web.HTTPRequestEntityTooLarge as error:
        return refusal(
            f"the request is larger than the limit of {request.client_max_size >> 10} KiB",
            error.status,
        )
    except web.HTTPException:
        raise
    except Exception as error:
        report_bug(error, "workbench", f"{request.match_info['name']} failed")
        return refusal("this is a bug in Rungbox; its log has the details")


@asynccontextmanager
async def listening(
    app: web.Application,
    wanted: Endpoint,
    may_move: bool,
    advice: str,
    tls: SSLContext | None = None,
) -> AsyncIterator[int]:
    """Gives the port. With ``may_move``, a busy one is given up for a free one."""
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=0.2)
    await runner.setup()
    try:
        for place in (wanted, wanted._replace(port=0)):
            try:
                if place.port:
                    require_port(place)
                await web.TCPSite(runner, *place, ssl_context=tls).start()
                break
            except OSError as error:
                # Windows reserves ranges of ports, for Hyper-V among others, and denies access.
                is_taken = code_of(error) in (errno.EADDRINUSE, errno.EACCES)
                if not (may_move and place.port and is_taken):
                    raise BenchError(advice.format(place=place, cause=reason(error))) from None
        yield int(runner.addresses[-1][1])
    finally:
        await runner.cleanup()
