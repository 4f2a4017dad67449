"""Calls replaced by their blocks' instructions.

A call becomes ``OT EN``, the body, and ``ST ENO`` if its rung goes on. A body that never looks at
its condition is put under a master control, so that it runs only while its rung is on.
"""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

from rungbox.catalog import CATALOG
from rungbox.catalog.spec import Role
from rungbox.language.blocks.allocation import Allocator
from rungbox.language.blocks.definition import CONDITION, OUTCOME, Block, Local
from rungbox.language.diagnostics import Mistake, Place, Report
from rungbox.language.operands import Scope
from rungbox.language.program import Instruction, Operand
from rungbox.language.reader import Reader
from rungbox.language.rungs import Rungs, split_rungs
from rungbox.memory.system import SystemRegisters

MAX_DEPTH = 16
MAX_INSTRUCTIONS = 100_000
_NOT_IN_BLOCKS = frozenset({"ED", "SUB", "RET", "INT", "IRET", "SSTP", "STPE"})


class Expansion(NamedTuple):
    instructions: list[Instruction]
    starts: list[int]  # where each instruction as written begins among them, and then their count


class Expander:
    def __init__(self, system: SystemRegisters, allocator: Allocator, report: Report) -> None:
        self._system, self._allocator, self._report = system, allocator, report
        self._seen: Counter[Hashable] = Counter()
        self._open: list[Block] = []
        self._size = 0

    def expand(
        self,
        written: Sequence[Instruction],
        rungs: Rungs,
        blocks: Mapping[str, Block],
        key: Hashable = (),
    ) -> Expansion:
        instructions: list[Instruction] = []
        starts = []
        for rung in rungs.ranges:
            members = written[rung.start : rung.stop]
            text = None
            for instruction in members:
                starts.append(len(instructions))
                if (
                    not instruction.spec.is_call
                    or instruction.faulty
                    or self._size > MAX_INSTRUCTIONS
                ):
                    instructions.append(instruction)
                    continue
                # A call is known by its rung, so it keeps its locals through an edit elsewhere.
                text = text or tuple(each.spelled(by_name=bool(key)) for each in members)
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
        results = [CONDITION, OUTCOME] if OUTCOME in block.mentions else [CONDITION]
        own = [*(Local(name, "relay") for name in results), *block.locals]
        bound = {each.name.upper(): self._local(key, each, call.place) for each in own}
        for name, argument in zip(block.parameters, call.operands, strict=True):
            bound[name.upper()] = argument._replace(name=name)

        def made(mnemonic: str, operand: Operand) -> Instruction:
            return Instruction(CATALOG[mnemonic], (operand,), call.place)

        body, condition = self._read(block, bound, call.place), bound[CONDITION]
        if body and body[0].spec.role not in (Role.START, Role.MARK):
            body.insert(0, made("ST", condition))
        elif CONDITION not in block.mentions:
            control = self._local(key, Local("", "control"), call.place)
            body = [made("ST", condition), made("MC", control), *body, made("MCE", control)]
        self._size += len(body) + 1
        if self._size > MAX_INSTRUCTIONS:
            raise Mistake(call.place, f"blocks expand to more than {MAX_INSTRUCTIONS} instructions")
        self._open.append(block)
        inner = self.expand(body, split_rungs(body, self._report), block.blocks, key).instructions
        self._open.pop()
        outcome = [made("ST", bound[results[-1]])] if goes_on else []
        return [made("OT", condition), *inner, *outcome]

    def _read(self, block: Block, bound: dict[str, Operand], call: Place) -> list[Instruction]:
        scope = Scope(self._system.dt, {**block.names, **bound})
        statements = [each._replace(place=each.place._replace(call=call)) for each in block.body]
        entries = Reader(scope, {}, block.blocks, self._system, self._report).read(statements)
        body = [each for each in entries if isinstance(each, Instruction)]
        for each in body:
            if each.spec.key in _NOT_IN_BLOCKS and not each.faulty:
                raise Mistake(
                    each.place, f"{each.spec.key} cannot be in a block; put it in the program"
                )
        return body

    def _local(self, key: Hashable, local: Local, call: Place) -> Operand:
        allocation = self._allocator.take((key, local), local.kind, local.size)
        if allocation is None:
            raise Mistake(
                call,
                f"no {local.kind} is free for this call; blocks take those that the program does "
                "not name, outside ranges, receive buffers and hold areas",
            )
        return Operand(allocation.first, name=local.name, is_local=True)
