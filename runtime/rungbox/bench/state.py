"""A running bench's state folder."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path

from rungbox.bench.wiring import BenchError, Wiring
from rungbox.memory import areas
from rungbox.storage.files import FolderInUse, owning
from rungbox.storage.hold_file import HoldFileError
from rungbox.storage.keeper import Keeper


@contextmanager
def keeping_state(wiring: Wiring, folder: Path) -> Iterator[None]:
    """Load the hold areas, save them while the bench runs, and once more at the end."""
    with ExitStack() as stack:
        try:
            stack.enter_context(owning(folder))
        except FolderInUse:
            message = (
                f"another Rungbox is using {folder}; stop it, or pass --state with another folder"
            )
            raise BenchError(message) from None
        except OSError as error:
            message = (
                f"cannot keep state in {folder}: {error.strerror}; pass --state with another folder"
            )
            raise BenchError(message) from None
        writer = stack.enter_context(ThreadPoolExecutor(1, "hold"))
        keepers = [_restored(wiring, plc.name, folder, writer) for plc in wiring.project.plcs]
        for keeper in keepers:
            keeper.keep(wiring.clock)
        yield
        # Not after an exception, which may have come in the middle of a scan.
        unsaved = [keeper for keeper in keepers if not keeper.finish()]
        if unsaved:
            raise BenchError("the last values of the hold areas were not saved")


def _restored(wiring: Wiring, name: str, folder: Path, writer: ThreadPoolExecutor) -> Keeper:
    controller, project = wiring.controllers[name], wiring.project
    # Bare programs in one folder are all called main.
    path = folder / f"{project.path.stem if project.is_bare else name}.hold"
    keeper = Keeper(path, controller.memory, partial(getattr, controller, "system"), writer)
    controller.stop()
    # Entering RUN has preset the counters; those that were saved at 0 must not stay preset.
    controller.memory.clear(areas.EV)
    try:
        keeper.restore()
    except (HoldFileError, OSError) as error:
        reason = error.strerror if isinstance(error, OSError) else error
        raise BenchError(
            f"cannot load {path}: {reason}; put a good copy there, or move it away to start from "
            f"zero"
        ) from None
    controller.start()
    return keeper
