"""``run`` and ``demo``: real time."""

import gc
import sys
import webbrowser
from contextlib import ExitStack
from datetime import datetime
from functools import partial
from ipaddress import ip_address
from pathlib import Path
from threading import Thread
from typing import NamedTuple

import typer

from rungbox.base.host.names import RUNNING_SUFFIX
from rungbox.base.host.system import has_desktop
from rungbox.base.settings.table import LOOPBACK
from rungbox.base.time.durations import parse_duration
from rungbox.bench.project.loading import Project
from rungbox.cli.demo_copy import demo_copy
from rungbox.cli.exits import FAILED, CommandError, argument
from rungbox.cli.sources import Subject, load_with_warnings
from rungbox.cli.wire import WireFlags, watching_wire
from rungbox.program.language.diagnostics import ProgramError
from rungbox.program.language.encoding import read_source
from rungbox.scenarios import course
from rungbox.wires.virtual.channel import Endpoint

STATE_FOLDER = ".rungbox"
WEB_PORT = 8420


class Page(NamedTuple):
    host: str
    port: int | None
    opens: bool = False


class Flags(NamedTuple):
    duration: str | None
    port_offset: int
    state: Path | None
    trace: bool
    capture: Path | None
    page: Page | None
    watch: bool = False

    def checked(self) -> "Flags":
        """With absolute paths, before any user's class can change the working folder."""
        capture = WireFlags.of(self.trace, self.capture).capture
        return self._replace(state=self.state and self.state.absolute(), capture=capture)


def run(subject: Subject, flags: Flags) -> None:
    flags = flags.checked()
    folder = subject.path if subject.path.is_dir() else subject.path.parent
    state = flags.state or folder.absolute() / STATE_FOLDER
    try:
        project = load_with_warnings(subject)
    except ProgramError as error:
        copies = sorted(state.glob(f"*{RUNNING_SUFFIX}"))
        for copy in copies:
            print(f"The text that ran last in the workbench is in {copy}.", file=sys.stderr)
        if not flags.page or flags.duration or len(copies) != 1:
            raise
        project = _as_it_last_ran(subject, error, copies[0])
    _run(project, flags._replace(state=state))


def _as_it_last_ran(subject: Subject, error: ProgramError, copy: Path) -> Project:
    """Somebody who only draws needs the workbench to mend an error that was saved there."""
    file = Path(next(each for each in error.diagnostics if each.is_error).place.home.source.name)
    try:
        project = load_with_warnings(
            subject._replace(texts={file.resolve(): "\n".join(read_source(copy).lines)})
        )
    except ProgramError:
        raise error from None
    print(f"{error}\nThat text runs now. Mend {file.name} in the workbench.", file=sys.stderr)
    return project


def demo(name: str, flags: Flags) -> None:
    with argument("NAME"):
        source = course.named(name, course.examples() | course.lessons())
    flags = flags.checked()
    with demo_copy(source) as copy:
        project = load_with_warnings(Subject(copy))
        where = (
            f"Its files are in {copy}; if you change them, they move to {Path.cwd()} at the end\n"
        )
        _run(project, flags, _introduction(project) + where)


def _introduction(project: Project) -> str:
    """The comment that opens the first program."""
    lines = project.plcs[0].program.source.lines
    opening = lines[: next((n for n, line in enumerate(lines) if not line.startswith(";")), None)]
    return "".join(f"{line[2:]}\n" for line in opening)


def _run(project: Project, flags: Flags, introduction: str = "") -> None:
    with argument("--for"):
        length = None if flags.duration is None else parse_duration(flags.duration)
    # Only now, when the program is known to be sound, is the kernel worth loading.
    from rungbox.base.host import event_loop
    from rungbox.bench.running.realtime import Options, run_in_real_time
    from rungbox.bench.running.wiring import BenchError, Wiring

    def announce(endpoints: list[str]) -> None:
        # Only now, so that a bench that cannot start leaves an earlier capture as it is.
        wire = WireFlags(flags.trace, flags.capture)
        stack.enter_context(watching_wire(wiring.lan, wire, real_time=True))
        gc.freeze()  # or each full collection would search all of numba, and stall the scan
        print(introduction, end="", file=sys.stderr)
        print(*endpoints, "ready; Ctrl-C stops it", sep="\n", flush=True)
        if flags.page and flags.page.opens:
            _open_in_browser(endpoints[-1].split()[-1])

    wiring = Wiring(project, datetime.now().astimezone())
    front_end = None
    if page := flags.page:
        from rungbox.web.server import serving

        with argument("--web-host"):
            host = LOOPBACK if page.host == "localhost" else str(ip_address(page.host))
        port = WEB_PORT + flags.port_offset if page.port is None else page.port
        state = flags.state or project.path.parent / STATE_FOLDER
        front_end = partial(serving, wiring, state, Endpoint(host, port), page.port is None)
    options = Options(length, flags.port_offset, flags.state, flags.watch, front_end)
    try:
        with ExitStack() as stack:
            event_loop.run(run_in_real_time(wiring, options, announce))
    except BenchError as error:
        raise CommandError(str(error)) from None
    if wiring.failed:
        raise typer.Exit(FAILED)


def _open_in_browser(url: str) -> None:
    """Not where there is no desktop: a text-mode browser would take the terminal over."""
    if has_desktop():
        Thread(target=webbrowser.open, args=(url,), daemon=True).start()
