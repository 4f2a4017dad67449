"""Starts Rungbox by forking a process that has imported it, which saves over a second each time.

The result is a process like any other, with its own sockets, signals and exit status. It skips
only Python's own start and end, and it shares its hash seed with the other forks.
"""

import multiprocessing
import os
import runpy
import sys
from concurrent.futures import ThreadPoolExecutor
from subprocess import TimeoutExpired

_IMPORTED = ["rungbox.cli.app", "rungbox.cli.running", "rungbox.web.server"]
_IMPORTED += ["rungbox.bench.running.realtime", "rungbox.plc.kernel.loop"]


class Fork:
    """As much of ``subprocess.Popen`` as the tests use, with both outputs piped as text."""

    def __init__(self, arguments, without=()):
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload(_IMPORTED)
        (out, its_out), (err, its_err) = context.Pipe(False), context.Pipe(False)
        with out, its_out, err, its_err:
            self.args = ["rungbox", *arguments]
            given = self.args, dict(os.environ), without, its_out, its_err
            self._process = context.Process(target=_run, args=given)
            self._process.start()
            self.stdout, self.stderr = (_opened(os.dup(each.fileno()), "r") for each in (out, err))
        self.pid = self._process.pid

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stdout.close()
        self.stderr.close()
        self.wait()

    def poll(self):
        return self._process.exitcode

    returncode = property(poll)

    def wait(self, timeout=None):
        self._process.join(timeout)
        if self.returncode is None:
            raise TimeoutExpired(self.args, timeout)
        return self.returncode

    def communicate(self, timeout=None):
        with ThreadPoolExecutor() as pool:
            outputs = [pool.submit(each.read) for each in (self.stdout, self.stderr)]
            try:
                self.wait(timeout)
            finally:
                self.kill()
        return tuple(each.result() for each in outputs)

    def send_signal(self, number):
        if self.returncode is None:
            os.kill(self.pid, number)

    def terminate(self):
        self._process.terminate()

    def kill(self):
        self._process.kill()


def _run(arguments, environment, without, out, err):
    os.environ.clear()
    os.environ.update(environment)
    sys.modules.update(dict.fromkeys(without))
    os.dup2(out.fileno(), 1)
    os.dup2(err.fileno(), 2)
    sys.argv, sys.stdout, sys.stderr = arguments, _opened(1, "w"), _opened(2, "w", buffering=1)
    runpy.run_module("rungbox")


def _opened(descriptor, mode, **options):
    return os.fdopen(descriptor, mode, encoding="utf-8", **options)
