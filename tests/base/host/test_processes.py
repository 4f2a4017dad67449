import asyncio
import os
import socket
import subprocess
import sys
import time
from contextlib import suppress
from functools import partial

import pytest

from rig.host import PATIENCE
from rungbox.base.host.processes import ProcessPool, WorkerLost


def test_a_worker_is_reused_until_it_hangs_or_dies(folder):
    (folder / "pickle.py").write_text("raise SystemExit")  # a student's file is no module

    async def main():
        pool = ProcessPool(os.getpid)
        run = partial(pool.run, limit_s=PATIENCE)
        first, same = await asyncio.gather(run(os.getpid), run(os.getpid))
        assert await run(partial(print, "noise", flush=True)) is None
        with pytest.raises(ValueError, match="invalid literal"):
            await run(partial(int, "x"))
        with pytest.raises(RuntimeError, match="ZeroDivisionError"):
            await run(partial(divmod, 1, 0))
        assert first == same == await run(os.getpid) != os.getpid()
        with pytest.raises(WorkerLost, match=r"more than 0\.01 s"):
            await pool.run(partial(time.sleep, PATIENCE), 0.01)
        with pytest.raises(WorkerLost, match="died"):
            await run(partial(os._exit, 1))
        assert await run(partial(divmod, 7, 2)) == (3, 1)
        await pool.close()

    asyncio.run(main())


PARENT = """
import asyncio, functools, os, sys
from rungbox.base.host.processes import ProcessPool
job = f"import socket; s = socket.create_connection(('127.0.0.1', {sys.argv[1]}))"
job += "\\nwhile True: pass"
async def main():
    await ProcessPool(os.getpid).run(functools.partial(exec, job, {}), 1000)
asyncio.run(main())
"""


def test_a_busy_worker_ends_with_its_parent():
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(PATIENCE)
        command = [sys.executable, "-c", PARENT, str(server.getsockname()[1])]
        with subprocess.Popen(command) as parent:
            try:
                worker, _ = server.accept()
            finally:
                parent.kill()
        with worker, suppress(ConnectionResetError):  # which is how Windows says it
            worker.settimeout(PATIENCE)
            assert worker.recv(1) == b""
