"""Runs a command in the test's own process, which saves the second that a new one takes to start.

It suits a test of what a command says or does. A test of how the process starts, ends or treats
its environment takes ``rig.host.rungbox``, which is called in the same way.
"""

import io
import logging
import sys
from contextlib import chdir, contextmanager, redirect_stderr, redirect_stdout
from os import curdir
from subprocess import CompletedProcess
from unittest.mock import patch

from rungbox.cli.app import main


def rungbox(*arguments):
    line, status = ["rungbox", *map(str, arguments)], 0
    with (
        redirect_stdout(io.TextIOWrapper(io.BytesIO())) as out,
        redirect_stderr(io.TextIOWrapper(io.BytesIO())) as err,
        patch.object(sys, "argv", line),
        chdir(curdir),
        _logging_unconfigured(),
    ):
        try:
            main()
        except SystemExit as ended:
            status = ended.code or 0
    return CompletedProcess(line, status, _written(out), _written(err))


@contextmanager
def _logging_unconfigured():
    """Without pytest's handlers, so that the command sends its log to its standard error."""
    logger = logging.getLogger("rungbox")
    level = logger.level
    try:
        with patch.object(logging.root, "handlers", []):
            yield
    finally:
        logger.setLevel(level)


def _written(stream):
    stream.seek(0)
    return stream.read()
