"""The event loop that a bench runs on in real time."""

import asyncio
import sys
from collections.abc import Coroutine
from contextlib import suppress
from typing import Any, TypeVar

Result = TypeVar("Result")

# A thread that reads a long program must soon give way to the loop, which scans and answers.
_SWITCH_S = 0.0005


def run(main: Coroutine[Any, Any, Result]) -> Result:
    sys.setswitchinterval(_SWITCH_S)
    with asyncio.Runner(loop_factory=_new_loop) as runner:
        return runner.run(main)


def _new_loop() -> asyncio.AbstractEventLoop:
    if sys.platform == "win32":
        from rungbox.base.host.windows_loop import WindowsLoop

        return WindowsLoop()
    # uvloop spends less on each request. The standard loop does all the same things.
    if sys.platform == "linux":  # as its alarm is
        with suppress(ImportError):
            import uvloop

            return uvloop.new_event_loop()
    return asyncio.new_event_loop()
