"""``class``."""

import sys
from contextlib import ExitStack
from ipaddress import ip_address
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from rungbox.base.host.files import FolderInUse, owning
from rungbox.base.settings.table import LOOPBACK
from rungbox.cli.exits import WRONG_USAGE, CommandError, argument
from rungbox.program.language.diagnostics import ProgramError
from rungbox.wires.virtual.channel import Endpoint

if TYPE_CHECKING:
    from rungbox.classroom.room import Room

_ONLY_HERE = (
    "Only this computer can reach the class. For students' computers, add --web-host 0.0.0.0."
)
_PLAIN = (
    "This is plain HTTP: somebody who can watch the network can read the students' work and keys. "
    "--certificate turns TLS on."
)


def serve(folder: Path, host: str, port: int, certificate: Path | None, key: Path | None) -> None:
    from rungbox.base.host import event_loop
    from rungbox.bench.running.wiring import BenchError
    from rungbox.classroom import serving

    with argument("--web-host"):
        host = LOOPBACK if host == "localhost" else str(ip_address(host))
    if key and not certificate:
        raise CommandError("--private-key needs --certificate", WRONG_USAGE)
    with argument("--certificate"):
        tls = serving.read_tls(certificate, key) if certificate else None
    _require_class_folder(folder)

    def announce(room: "Room", teacher: str) -> None:
        for name, problem in room.shelf.problems.items():
            print(f"The lesson {name} is left out:\n{problem}", file=sys.stderr)
        code = room.register.settings.code
        if ip_address(host).is_loopback:
            print(_ONLY_HERE, file=sys.stderr)
        else:
            print(
                f"Give your students the address {room.address} and the code {code}.",
                file=sys.stderr,
            )
            print(f"{_PLAIN}\n" * (not tls), end="", file=sys.stderr)
        print(f"teacher {teacher}", f"students {room.address}#code={code}", sep="\n")
        print("ready; Ctrl-C stops it", flush=True)

    try:
        with ExitStack() as stack:
            stack.enter_context(owning(folder))
            scratch = stack.enter_context(
                TemporaryDirectory(prefix="rungbox-", ignore_cleanup_errors=True)
            )
            wanted = Endpoint(host, port)
            event_loop.run(serving.serve(folder.resolve(), Path(scratch), wanted, tls, announce))
    except FolderInUse:
        raise CommandError(f"{folder}: another rungbox class is serving it") from None
    except ProgramError:
        raise
    except (BenchError, ValueError) as error:
        raise CommandError(str(error)) from None


def _require_class_folder(folder: Path) -> None:
    if folder.is_file() or (folder / "rungbox.toml").exists():
        raise CommandError(
            f"{folder} is not a class's folder. Name a new folder; a lesson of your own goes into "
            "the folder lessons inside it",
            WRONG_USAGE,
        )
