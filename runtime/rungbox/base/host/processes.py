"""Warm worker processes, for work that would hold the interpreter's lock or might never end.

They are not multiprocessing's, which cannot end one job, and which look for modules in the working
folder, where a student's ``random.py`` may lie. Requests and replies are pickles on two pipes.
"""

import asyncio
import os
import pickle
import struct
import sys
import traceback
from asyncio.subprocess import DEVNULL, PIPE, Process
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from threading import Thread
from typing import Any, BinaryIO, TypeVar

from rungbox.base.host.errors import with_place

Result = TypeVar("Result")

START_LIMIT_S = 120  # the kernel may have to be compiled
_LENGTH = struct.Struct("<Q")


class WorkerLost(ValueError):
    """The job took too long, or its process died. The next job gets a new process."""


class ProcessPool:
    """Jobs wait their turn, in order. No process starts before it is needed."""

    def __init__(self, warm_up: Callable[[], None], size: int = 1) -> None:
        self._workers = [_Worker(warm_up) for _ in range(size)]
        self._idle = asyncio.LifoQueue[_Worker]()  # the latest to work is the warmest
        for each in self._workers:
            self._idle.put_nowait(each)
        self._warming: asyncio.Task[None] | None = None

    def warm(self) -> None:
        """Start a process now, so that the first job need not wait for it."""

        async def start() -> None:
            with suppress(ValueError, OSError):  # the first real job will say so
                await self.run(os.getpid, START_LIMIT_S)

        self._warming = self._warming or asyncio.create_task(start())

    async def run(self, job: Callable[[], Result], limit_s: float) -> Result:
        """``job`` must pickle. Its ValueError or OSError is raised here, as a ValueError."""
        worker = await self._idle.get()
        try:
            return await worker.run(job, limit_s)
        finally:
            self._idle.put_nowait(worker)

    async def close(self) -> None:
        if self._warming:
            self._warming.cancel()
            await asyncio.wait([self._warming])
        for each in self._workers:
            await each.end()


class _Worker:
    def __init__(self, warm_up: Callable[[], None]) -> None:
        self._warm_up = warm_up
        self._process: Process | None = None

    async def run(self, job: Callable[[], Result], limit_s: float) -> Result:
        if self._process is None or self._process.returncode is not None:
            self._process = await asyncio.create_subprocess_exec(
                sys.executable, "-P", "-m", __name__, stdin=PIPE, stdout=PIPE, stderr=DEVNULL
            )
            await self._ask(self._warm_up, START_LIMIT_S)
        return await self._ask(job, limit_s)

    async def end(self) -> None:
        process, self._process = self._process, None
        if process:
            assert process.stdin
            process.stdin.close()  # on Windows, what is killed may be only a launcher
            with suppress(ProcessLookupError):
                process.kill()
            await process.wait()

    async def _ask(self, job: Callable[[], Result], limit_s: float) -> Result:
        assert self._process and self._process.stdin and self._process.stdout
        requests, replies, reply = self._process.stdin, self._process.stdout, None
        try:
            async with asyncio.timeout(limit_s):
                requests.write(_framed(job))
                await requests.drain()
                [length] = _LENGTH.unpack(await replies.readexactly(_LENGTH.size))
                reply = await replies.readexactly(length)
        except TimeoutError:
            raise WorkerLost(f"it took more than {limit_s:g} s, and was stopped") from None
        except (EOFError, OSError):
            raise WorkerLost("the process that ran it has died") from None
        finally:
            if reply is None:  # also if this is cancelled, or the next job would get its reply
                await self.end()
        result: Result
        result, error = pickle.loads(reply)
        if error:
            raise error
        return result


def _framed(value: object) -> bytes:
    data = pickle.dumps(value)
    return _LENGTH.pack(len(data)) + data


def _serve() -> None:
    # A job must not reach the pipes by print() or input(). On Windows, loading a DLL would also
    # wait for a read of the standard input to end.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    for standard in (0, 1):
        os.dup2(os.open(os.devnull, os.O_RDWR), standard)
    jobs = SimpleQueue[bytes]()
    # The warm-up loads its libraries before another thread blocks on the pipe.
    replies.write(_done(_next(requests)))
    Thread(target=_listen, args=(requests, jobs), daemon=True).start()
    while True:
        replies.flush()
        replies.write(_done(jobs.get()))


def _listen(requests: BinaryIO, jobs: SimpleQueue[bytes]) -> None:
    while True:
        jobs.put(_next(requests))


def _next(requests: BinaryIO) -> bytes:
    """The pipe closes when the parent ends, in whatever way. Then so does this, even in a job."""
    if len(head := requests.read(_LENGTH.size)) < _LENGTH.size:
        os._exit(0)
    return requests.read(*_LENGTH.unpack(head))


def _done(request: bytes) -> bytes:
    try:
        job: Callable[[], Any] = pickle.loads(request)
        return _framed((job(), None))
    except (ValueError, OSError) as error:
        return _framed((None, ValueError(with_place(error))))
    except Exception:
        return _framed((None, RuntimeError(traceback.format_exc())))


if __name__ == "__main__":
    _serve()
