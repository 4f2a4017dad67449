"""The commands and their options."""

import io
import logging
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from rungbox.base.host.errors import with_place
from rungbox.base.host.system import BACKSLASH_ESCAPES_QUOTES
from rungbox.cli.exits import FAILED, WRONG_USAGE, CommandError
from rungbox.cli.quoting import without_stray_quotes

app = typer.Typer(
    help="A virtual Panasonic FP0H PLC and the bench around it.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,  # drawing help with rich would double its time
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


class Notation(StrEnum):
    LIST = "list"
    RUNG = "rung"


class Duplicates(StrEnum):
    REFUSE = "refuse"
    ALLOW = "allow"


class Support(StrEnum):
    REFUSE = "refuse"
    SKIP = "skip"


def _encoding(name: str) -> str:
    from rungbox.program.language.encoding import encoding_named

    try:
        return encoding_named(name)
    except ValueError as error:
        raise typer.BadParameter(str(error)) from None


ProjectPath = Annotated[
    Path,
    typer.Argument(
        metavar="PATH", help="A .lad or .pro file, a project file, or a folder with one."
    ),
]
DuplicateCoils = Annotated[
    Duplicates | None, typer.Option(help="Whether two outputs may write one coil.")
]
Unsupported = Annotated[
    Support | None, typer.Option(help="What to do with instructions that are not simulated.")
]
Encoding = Annotated[
    str | None,
    typer.Option(
        metavar="NAME", parser=_encoding, help="Of files that are not in Unicode, such as cp1251."
    ),
]
RunFor = Annotated[
    str | None, typer.Option("--for", metavar="TIME", help="Stop after this long, such as 10s.")
]
PortOffset = Annotated[int, typer.Option(metavar="N", help="Add this to every published port.")]
NoWeb = Annotated[bool, typer.Option("--no-web", help="Serve no browser page.")]
WebPort = Annotated[
    int | None,
    typer.Option(metavar="N", min=0, max=65535, help="The page's port; by default 8420."),
]
WebHost = Annotated[
    str,
    typer.Option(metavar="ADDRESS", help="The page's address. Beyond loopback it needs a token."),
]
Trace = Annotated[bool, typer.Option("--trace", help="Print each frame, decoded.")]
CaptureFile = Annotated[
    Path | None, typer.Option("--capture", metavar="FILE", help="Write LAN traffic as pcapng.")
]
StateFolder = Annotated[
    Path | None, typer.Option("--state", metavar="DIR", help="Where to keep the hold areas.")
]
WhichPlc = Annotated[
    str | None, typer.Option(metavar="NAME", help="Which PLC of a project; by default the first.")
]
Url = Annotated[
    str,
    typer.Argument(
        metavar="URL", help="Such as modbus-tcp://127.0.0.1:5020 or modbus-rtu://COM3?baud=19200."
    ),
]
DeviceText = Annotated[
    str, typer.Argument(metavar="DEVICE", help="Such as Y0, DT0:f32 or, by Modbus, HR0.")
]
Station = Annotated[int | None, typer.Option(metavar="N", help="Station or unit number.")]
Timeout = Annotated[str, typer.Option(metavar="TIME", help="How long to wait for a reply.")]


def _keys(
    duplicate_coils: Duplicates | None, unsupported: Support | None, encoding: str | None
) -> dict[str, str]:
    """The project keys that these options stand for."""
    given = {"duplicate_coils": duplicate_coils, "unsupported": unsupported, "encoding": encoding}
    return {key: str(choice) for key, choice in given.items() if choice}


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"rungbox {version('rungbox')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    pass


@app.command()
def demo(
    name: Annotated[
        str, typer.Argument(metavar="[NAME]", help="The example; `rungbox new` lists them.")
    ] = "motor-starter",
    duration: RunFor = None,
    port_offset: PortOffset = 0,
    no_web: NoWeb = False,
    web_port: WebPort = None,
    web_host: WebHost = "127.0.0.1",
    state: StateFolder = None,
    trace: Trace = False,
    capture: CaptureFile = None,
) -> None:
    """Run a shipped example in real time."""
    from rungbox.cli import running

    page = None if no_web else running.Page(web_host, web_port, opens=True)
    running.demo(name, running.Flags(duration, port_offset, state, trace, capture, page))


@app.command()
def run(
    path: ProjectPath,
    duration: RunFor = None,
    port_offset: PortOffset = 0,
    no_web: NoWeb = False,
    web_port: WebPort = None,
    web_host: WebHost = "127.0.0.1",
    state: StateFolder = None,
    trace: Trace = False,
    capture: CaptureFile = None,
    watch: Annotated[
        bool, typer.Option("--watch", help="Load a program when it is saved.")
    ] = False,
    duplicate_coils: DuplicateCoils = None,
    unsupported: Unsupported = None,
    encoding: Encoding = None,
) -> None:
    """Run a program or a project in real time, with its ports open."""
    from rungbox.cli import running, sources

    page = None if no_web else running.Page(web_host, web_port)
    subject = sources.Subject(path, _keys(duplicate_coils, unsupported, encoding))
    running.run(subject, running.Flags(duration, port_offset, state, trace, capture, page, watch))


@app.command()
def sim(
    path: ProjectPath,
    duration: Annotated[str, typer.Option("--for", metavar="TIME", help="How long, such as 5s.")],
    sets: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="DEVICE=VALUE[@TIME]", help="Write a value. Repeatable."),
    ] = None,
    prints: Annotated[
        list[str] | None,
        typer.Option(
            "--print", metavar="DEVICES", help="Such as Y0,DT0:f32,oven.pv; else the outputs."
        ),
    ] = None,
    trace: Trace = False,
    capture: CaptureFile = None,
    duplicate_coils: DuplicateCoils = None,
    unsupported: Unsupported = None,
    encoding: Encoding = None,
) -> None:
    """Run in virtual time, and print devices at the end."""
    from rungbox.cli import simulation, sources, wire

    subject = sources.Subject(path, _keys(duplicate_coils, unsupported, encoding))
    simulation.sim(subject, duration, sets or [], prints or [], wire.WireFlags.of(trace, capture))


@app.command()
def check(
    path: ProjectPath,
    duplicate_coils: DuplicateCoils = None,
    unsupported: Unsupported = None,
    encoding: Encoding = None,
) -> None:
    """Report every error in a program or a project."""
    from rungbox.cli import sources

    sources.check(sources.Subject(path, _keys(duplicate_coils, unsupported, encoding)))


@app.command()
def fmt(
    path: ProjectPath,
    notation: Annotated[
        Notation, typer.Option(help="An instruction list, or one-line rungs.")
    ] = Notation.LIST,
    expand: Annotated[
        bool, typer.Option("--expand", help="Plain FP instructions: no blocks and no names.")
    ] = False,
    plc: WhichPlc = None,
    duplicate_coils: DuplicateCoils = None,
    unsupported: Unsupported = None,
    encoding: Encoding = None,
) -> None:
    """Print a program in canonical form."""
    from rungbox.cli import sources

    subject = sources.Subject(path, _keys(duplicate_coils, unsupported, encoding))
    sources.fmt(subject, "rung" if notation is Notation.RUNG else "list", expand, plc)


@app.command()
def ladder(
    path: ProjectPath,
    svg: Annotated[bool, typer.Option("--svg", help="Print SVG in place of text.")] = False,
    plc: WhichPlc = None,
    duplicate_coils: DuplicateCoils = None,
    unsupported: Unsupported = None,
    encoding: Encoding = None,
) -> None:
    """Draw a program as a ladder diagram."""
    from rungbox.cli import sources

    sources.ladder(sources.Subject(path, _keys(duplicate_coils, unsupported, encoding)), svg, plc)


@app.command("import")
def import_project(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A compiled .pro project.")],
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="A new or an empty folder.")],
) -> None:
    """Write an FPWIN Pro project as main.lad and rungbox.toml."""
    from rungbox.cli import importing

    importing.import_project(file, folder)


@app.command()
def export(
    path: ProjectPath,
    out: Annotated[Path, typer.Option(metavar="FOLDER", help="A new or an empty folder.")],
    duplicate_coils: DuplicateCoils = None,
    unsupported: Unsupported = None,
    encoding: Encoding = None,
) -> None:
    """Write what is needed to enter a project into FPWIN GR7."""
    from rungbox.cli import exporting, sources

    exporting.export(sources.Subject(path, _keys(duplicate_coils, unsupported, encoding)), out)


@app.command()
def test(
    path: Annotated[
        Path, typer.Argument(metavar="[PATH]", help="A .scenario file, or a folder to search.")
    ] = Path(),
    junit: Annotated[Path | None, typer.Option(metavar="FILE", help="Write JUnit XML.")] = None,
    program: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Test this in place of the first PLC's program."),
    ] = None,
    mutants: Annotated[
        bool,
        typer.Option(
            "--mutants", help="List small changes to the program that no scenario notices."
        ),
    ] = False,
    duplicate_coils: DuplicateCoils = None,
    unsupported: Unsupported = None,
    encoding: Encoding = None,
) -> None:
    """Run scenarios in virtual time."""
    if mutants:
        from rungbox.cli.mutating import test as command
    else:
        from rungbox.cli.testing import test as command

    command(path, junit, program, _keys(duplicate_coils, unsupported, encoding))


@app.command()
def new(
    name: Annotated[
        str | None,
        typer.Argument(metavar="[NAME]", help="Without one, list them. Or a lesson's folder."),
    ] = None,
    folder: Annotated[
        Path | None, typer.Argument(metavar="[FOLDER]", help="By default, its name.")
    ] = None,
) -> None:
    """Copy a lesson or an example, to work on."""
    from rungbox.cli import classroom

    classroom.new(name, folder)


@app.command()
def grade(
    lesson: Annotated[
        str, typer.Argument(metavar="LESSON", help="A lesson's name, or your own folder.")
    ],
    path: Annotated[
        Path, typer.Argument(metavar="PATH", help="What was handed in: a folder, a zip or a file.")
    ],
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Where the reports go; by default in or beside PATH."),
    ] = None,
    encoding: Encoding = None,
) -> None:
    """Run a class's programs against a lesson's scenarios."""
    from rungbox.cli import classroom

    classroom.grade(lesson, path, out, encoding)


@app.command("class")
def class_(
    folder: Annotated[
        Path, typer.Argument(metavar="FOLDER", help="Where the class is kept; it is made if new.")
    ],
    web_port: Annotated[int, typer.Option(metavar="N", min=0, max=65535, help="The port.")] = 8421,
    web_host: Annotated[
        str, typer.Option(metavar="ADDRESS", help="0.0.0.0 lets other computers in.")
    ] = "127.0.0.1",
    certificate: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Serve HTTPS with this PEM certificate.")
    ] = None,
    private_key: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Its key, if that is in another file.")
    ] = None,
) -> None:
    """Serve a class: a bench in the browser for each student, and the marks."""
    from rungbox.cli import serving_class

    serving_class.serve(folder, web_host, web_port, certificate, private_key)


@app.command()
def read(
    url: Url,
    device: DeviceText,
    count: Annotated[int, typer.Option(min=1, metavar="N", help="How many values.")] = 1,
    station: Station = None,
    timeout: Timeout = "3s",
) -> None:
    """Read devices from a PLC or an instrument, virtual or real."""
    from rungbox.cli import remote

    remote.read(url, device, count, station, timeout)


# So that a negative value is not taken for an option.
@app.command(context_settings={"ignore_unknown_options": True})
def write(
    url: Url,
    device: DeviceText,
    values: Annotated[list[str], typer.Argument(metavar="VALUE...", help="Such as 1, -5 or H1F.")],
    station: Station = None,
    timeout: Timeout = "3s",
) -> None:
    """Write devices in a PLC or an instrument, virtual or real."""
    from rungbox.cli import remote

    remote.write(url, device, values, station, timeout)


def main() -> None:
    from rungbox.program.language.diagnostics import ProgramError

    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Redirected output is a file that Rungbox may read again, whatever the locale.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    logging.basicConfig(format="%(message)s")
    logging.getLogger("rungbox").setLevel(logging.INFO)
    try:
        if BACKSLASH_ESCAPES_QUOTES:
            sys.argv[1:] = without_stray_quotes(sys.argv[1:])
        app(prog_name="rungbox")
    except ProgramError as error:
        _fail(str(error), FAILED)
    except CommandError as error:
        _fail(f"rungbox: {error}", error.status)
    except OSError as error:
        _fail(f"rungbox: {with_place(error)}", WRONG_USAGE if error.filename else FAILED)


def _fail(message: str, status: int) -> None:
    print(message, file=sys.stderr)
    sys.exit(status)
