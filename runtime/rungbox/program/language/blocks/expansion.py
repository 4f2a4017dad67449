"""Calls replaced by their blocks' instructions.

A call becomes ``OT EN``, the body, and ``ST ENO`` if its rung goes on. A body that never looks at
its condition is put under a master control, so that it runs only while its rung is on. The rungs
after ``EVERY_SCAN`` go to the head of the program, where no master control or jump can skip them.
"""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

from rungbox.base.memory.system import SystemRegisters
from rungbox.program.catalog import CATALOG
from rungbox.program.catalog.spec import Role
from rungbox.program.language.blocks.allocation import Allocator
from rungbox.program.language.blocks.arguments import Argument, Blame
from rungbox.program.language.blocks.definition import CONDITION, OUTCOME, Block, Local, Part
from rungbox.program.language.diagnostics import Mistake, Place, Report
from rungbox.program.language.fitting import fit
from rungbox.program.language.operands import OperandError, Scope
from rungbox.program.language.program import Call, Instruction, LocalKey, Operand
from rungbox.program.language.reader import Reader
from rungbox.program.language.rungs import Rungs, split_rungs

MAX_DEPTH = 16
_NOT_IN_BLOCKS = frozenset({"ED", "SUB", "RET", "INT", "IRET", "SSTP", "STPE"})

Bindings = dict[str, Operand]  # parameters and locals, by upper-case name


class Expansion(NamedTuple):
    instructions: list[Instruction]
    starts: list[int]  # where each instruction as written begins among them, and then their count


class Expander:
    def __init__(
        self, system: SystemRegisters, allocator: Allocator, report: Report, most: int
    ) -> None:
        self._system, self._allocator, self._report, self._most = system, allocator, report, most
        self._seen: Counter[Hashable] = Counter()
        self._open: list[Block] = []
        self._size = 0
        self._head: list[Instruction] = []
        self._shared: dict[Hashable, Bindings] = {}  # the locals of each shared part
        self._keys: dict[object, LocalKey] = {}  # of the locals, by their first device
        self._arguments: dict[Place, dict[str, Argument]] = {}  # of each call, by parameter
        self._blame = Blame()
        self.calls: dict[Hashable, Call] = {}  # by the owner of its locals

    def expand(
        self, written: Sequence[Instruction], rungs: Rungs, blocks: Mapping[str, Block]
    ) -> Expansion:
        instructions, starts = self._expand(written, rungs, blocks, ())
        self._blame.report(self._report)
        return Expansion([*self._head, *instructions], [len(self._head) + n for n in starts])

    def _expand(
        self,
        written: Sequence[Instruction],
        rungs: Rungs,
        blocks: Mapping[str, Block],
        key: Hashable,
    ) -> Expansion:
        instructions: list[Instruction] = []
        starts = []
        for rung in rungs.ranges:
            members = written[rung.start : rung.stop]
            text = None
            for instruction in members:
                starts.append(len(instructions))
                if not instruction.spec.is_call or instruction.faulty or self._size > self._most:
                    instructions.append(instruction)
                    continue
                # A call is known by its rung, so it keeps its locals through an edit elsewhere.
                text = text or "\n".join(each.spelled(by_name=bool(key)) for each in members)
                self._seen[key, text] += 1
                block, goes_on = (
                    blocks[instruction.spec.key.upper()],
                    instruction in rungs.continued,
                )
                try:
                    call_key = (key, text, self._seen[key, text])
                    instructions += self._call(instruction, block, call_key, goes_on)
                except Mistake as mistake:
                    self._report.add(mistake)
                    instructions.append(instruction)
        return Expansion(instructions, [*starts, len(instructions)])

    def _call(
        self, call: Instruction, block: Block, key: Hashable, goes_on: bool
    ) -> list[Instruction]:
        if block in self._open:
            raise Mistake(
                call.place, f"{block.name} calls itself; blocks expand at load, so cannot"
            )
        if len(self._open) >= MAX_DEPTH:
            raise Mistake(call.place, f"blocks nest deeper than {MAX_DEPTH}")
        main = block.parts[0]
        results = [CONDITION, OUTCOME] if OUTCOME in main.mentions else [CONDITION]
        own = [Local(name, "relay") for name in results]
        own += [each for part in block.parts if not part.per for each in part.locals]
        self.calls[key] = Call(call, block.names, block.local_comments)
        bound = self._locals(key, own, call.place)
        self._bind_parameters(call, block, bound)
        due = self._bind_parts(call, block, key, bound)

        def made(mnemonic: str, operand: Operand) -> Instruction:
            return Instruction(CATALOG[mnemonic], (operand,), call.place)

        body, condition = self._read(block, main, bound, call.place), bound[CONDITION]
        if body and body[0].spec.role not in (Role.START, Role.MARK):
            body.insert(0, made("ST", condition))
        elif CONDITION not in main.mentions:
            control = self._local(key, Local("", "control"), call.place)
            body = [made("ST", condition), made("MC", control), *body, made("MCE", control)]
        inner = self._nested(call, block, body, key)
        for part, part_key, visible in due:
            rungs = self._nested(
                call, block, self._read(block, part, visible, call.place), part_key
            )
            self._head += rungs
        outcome = [made("ST", bound[results[-1]])] if goes_on else []
        return [made("OT", condition), *inner, *outcome]

    def _bind_parameters(self, call: Instruction, block: Block, bound: Bindings) -> None:
        spec = block.forms[0]
        self._note_arguments(call, block)
        for n, (name, _, default) in enumerate(block.parameters):
            if default is None or n < len(call.operands):
                argument = call.operands[n]
            else:
                try:
                    written = self._scope(block, bound).read(default.text)
                    argument = fit(written, spec.parameters[n], spec, self._system)
                except OperandError as error:
                    place = block.place._replace(column=default.column, call=call.place)
                    raise Mistake(place, str(error)) from None
            bound[name.text.upper()] = argument._replace(name=name.text)

    def _note_arguments(self, call: Instruction, block: Block) -> None:
        outer = self._arguments.get(call.place.call, {}) if call.place.call else {}
        is_shipped = block.place.source.is_shipped
        given = zip(block.parameters, call.operands, call.operand_places, strict=False)
        self._arguments[call.place] = {
            name.text.upper(): outer.get(operand.name.upper())
            or Argument(operand, place, f"{name.text} of {block.name}", is_shipped)
            for (name, *_), operand, place in given
        }

    def _bind_parts(
        self, call: Instruction, block: Block, key: Hashable, bound: Bindings
    ) -> list[tuple[Part, Hashable, Bindings]]:
        """Bind the shared locals. Returns the parts that this call adds, and what each can see."""
        due: list[tuple[Part, Hashable, Bindings]] = []
        for number, part in enumerate(block.parts[1:]):
            if not part.per:
                due.append((part, (key, number), bound))
                continue
            arguments = {name: bound[name] for name in part.per}
            shared_key = (block.name.upper(), number, *map(self._identity, arguments.values()))
            if shared_key not in self._shared:
                self.calls[shared_key] = self.calls[key]
                self._shared[shared_key] = self._locals(shared_key, part.locals, call.place)
                due.append((part, shared_key, arguments | self._shared[shared_key]))
            bound.update(self._shared[shared_key])
        return due

    def _identity(self, argument: Operand) -> Hashable:
        """A local goes by its key, since an edit or a trial may give it another device."""
        key = self._keys.get(argument.value) if argument.is_local else None
        return (key, argument.modifier) if key else argument.spelled(by_name=False)

    def _nested(
        self, call: Instruction, block: Block, body: list[Instruction], key: Hashable
    ) -> list[Instruction]:
        self._size += len(body) + 1
        if self._size > self._most:
            raise Mistake(call.place, f"blocks expand to more than {self._most} instructions")
        self._open.append(block)
        inner = self._expand(body, split_rungs(body, self._report), block.blocks, key).instructions
        self._open.pop()
        return inner

    def _scope(self, block: Block, bound: Bindings) -> Scope:
        return Scope(self._system.dt, dict(bound), block.scope)

    def _read(self, block: Block, part: Part, bound: Bindings, call: Place) -> list[Instruction]:
        scope = self._scope(block, bound)
        statements = [each._replace(place=each.place._replace(call=call)) for each in part.body]
        reader = Reader(scope, {}, block.blocks, self._system, self._report)
        entries = reader.read_body(statements, self._arguments[call], self._blame)
        body = [each for each in entries if isinstance(each, Instruction)]
        for each in body:
            if each.spec.key in _NOT_IN_BLOCKS and not each.faulty:
                raise Mistake(
                    each.place, f"{each.spec.key} cannot be in a block; put it in the program"
                )
        return body

    def _locals(self, key: Hashable, locals_: Sequence[Local], call: Place) -> Bindings:
        return {each.name.upper(): self._local(key, each, call) for each in locals_}

    def _local(self, key: Hashable, local: Local, call: Place) -> Operand:
        allocation = self._allocator.take(LocalKey(key, local), local.kind, local.size)
        if allocation is None:
            raise Mistake(
                call,
                f"no {local.kind} is free for this call; blocks take those that the program does "
                "not name, outside ranges, receive buffers and hold areas",
            )
        if local.kind not in ("label", "control"):
            self._keys[allocation.first] = LocalKey(key, local)
        return Operand(allocation.first, name=local.name, is_local=True, room=local.size)
