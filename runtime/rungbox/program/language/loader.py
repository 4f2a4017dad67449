"""From text to a checked program."""

import gc
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from rungbox.base.memory.system import SystemRegisters
from rungbox.program.language import checks
from rungbox.program.language.advice import advise
from rungbox.program.language.blocks.allocation import Allocator
from rungbox.program.language.blocks.expansion import Expander, Expansion
from rungbox.program.language.blocks.library import Libraries, Unit
from rungbox.program.language.diagnostics import Diagnostic, Place, ProgramError, Report, Source
from rungbox.program.language.encoding import unify_line_ends
from rungbox.program.language.foreign import foreign_format
from rungbox.program.language.program import (
    Allocation,
    Instruction,
    LocalKey,
    Program,
    Surroundings,
)
from rungbox.program.language.reader import Reader
from rungbox.program.language.rungs import Rungs, split_rungs
from rungbox.program.language.structure import check_structure
from rungbox.program.language.unfinished import without_unfinished

_ALONE = Surroundings()


@contextmanager
def collector_paused() -> Iterator[None]:
    """A large program is many small objects and no garbage; searching them takes a third longer."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def load_source(
    source: Source, system: SystemRegisters, surroundings: Surroundings = _ALONE
) -> Program:
    return _load(source, system, surroundings, {})


def load_text(text: str, system: SystemRegisters, name: str = "<source>") -> Program:
    return load_source(text_source(text, name), system)


def reload(
    program: Program, source: Source, system: SystemRegisters, folder: Path | None = None
) -> Program:
    """A program's successor. Calls of blocks that have not changed keep their devices."""
    surroundings = replace(program.surroundings, folder=program.surroundings.folder or folder)
    return _load(source, system, surroundings, program.locals)


def text_source(text: str, name: str = "<source>") -> Source:
    return Source.of(name, unify_line_ends(text))


@collector_paused()
def _load(
    source: Source,
    system: SystemRegisters,
    surroundings: Surroundings,
    earlier: Mapping[LocalKey, Allocation],
) -> Program:
    """Raises ProgramError with everything that is wrong, or with what kind of file this is."""
    try:
        return _checked(source, system, surroundings, earlier)
    except ProgramError:
        if message := foreign_format(source):
            raise ProgramError([Diagnostic(Place.of_file(source.name), message)]) from None
        raise


def _checked(
    source: Source,
    system: SystemRegisters,
    surroundings: Surroundings,
    earlier: Mapping[LocalKey, Allocation],
) -> Program:
    report = Report()
    libraries = Libraries(surroundings, system.dt, report)
    unit = libraries.unit(source)
    reader = Reader(unit.scope, unit.names, unit.blocks, system, report, libraries.incomplete)
    entries = without_unfinished(reader.read(unit.statements), report)
    written = [each for each in entries if isinstance(each, Instruction)]
    written_rungs = rungs = split_rungs(written, report)
    expansion, given, calls = Expansion(written, list(range(len(written) + 1))), {}, {}
    if any(each.spec.is_call for each in written):
        allocator = _allocator(written, written_rungs, unit, system, surroundings, earlier)
        expander = Expander(system, allocator, report, surroundings.most_expanded)
        expansion = expander.expand(written, rungs, unit.blocks)
        rungs = split_rungs(expansion.instructions, Report() if report.failed else report)
        given, calls = allocator.given, expander.calls
    instructions = expansion.instructions
    check_structure(instructions, report)
    checks.check_support(instructions, surroundings.skips_unsupported, report)
    checks.check_duplicates(instructions, system, report)
    checks.check_ranges(instructions, report)
    checks.check_locals(instructions, report)
    checks.check_special_devices(instructions, report)
    advise(instructions, system.dt, report)
    addresses = checks.count_steps(instructions, system, report)
    report.raise_errors()
    folder = surroundings.folder
    return Program(
        source=source,
        system=system,
        # A later reload must find the same libraries, wherever the working folder is by then.
        surroundings=replace(surroundings, folder=folder and folder.absolute()),
        libraries=[each.absolute() for each in libraries.loaded],
        entries=entries,
        names=unit.names,
        written=written,
        written_rungs=written_rungs.ranges,
        expansion_starts=expansion.starts,
        instructions=instructions,
        rungs=rungs.ranges,
        step_addresses=addresses,
        locals=given,
        calls=calls,
        warnings=report.diagnostics(),
    )


def _allocator(
    written: Sequence[Instruction],
    rungs: Rungs,
    unit: Unit,
    system: SystemRegisters,
    surroundings: Surroundings,
    earlier: Mapping[LocalKey, Allocation],
) -> Allocator:
    """Only a trial expansion shows which devices the blocks reach through their arguments."""
    trial = Allocator(system, {})
    try:
        expander = Expander(system, trial, Report(), surroundings.most_expanded)
        reached = expander.expand(written, rungs, unit.blocks).instructions
    except ProgramError:  # too many errors; the real expansion reports them
        reached = []
    allocator = Allocator(system, earlier)
    allocator.avoid([*written, *reached], unit.names.values(), surroundings.reserved_dt)
    allocator.avoid_relay_words(surroundings.reserved_wr)
    allocator.keep(trial.given)
    return allocator
