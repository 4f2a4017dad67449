"""Whether a program suits its PLC's EtherNet/IP settings."""

from collections.abc import Iterator

from rungbox.base.memory.devices import Device
from rungbox.base.memory.link_areas import common
from rungbox.plc.comms.ethernet_ip.settings import KEY, EthernetIpSettings
from rungbox.plc.comms.ethernet_ip.unit import tables_named
from rungbox.program.catalog.communication import ETHERNET_IP
from rungbox.program.language.diagnostics import Diagnostic
from rungbox.program.language.program import Constant, Instruction, Program
from rungbox.program.language.references import bits_of, whole_spans
from rungbox.program.language.rules.ethernet_ip import RESULT_WORDS


def scan_list_warnings(program: Program, unit: EthernetIpSettings | None) -> Iterator[Diagnostic]:
    found = _without_it(program) if unit is None else _with_it(program, unit)
    return (Diagnostic(each.place, problem, is_error=False) for each, problem in found)


def _without_it(program: Program) -> Iterator[tuple[Instruction, str]]:
    """The first that needs EtherNet/IP."""
    keys = {each.key for each in ETHERNET_IP}
    if found := next((each for each in program.instructions if each.spec.key in keys), None):
        problem = f"is an operation error: EtherNet/IP is off; add {KEY} = {{}} to the PLC's table"
        yield found, f"{found.spec.title} {problem}"


def _with_it(program: Program, unit: EthernetIpSettings) -> Iterator[tuple[Instruction, str]]:
    is_addressed = any(each.spec.key == "F495" for each in program.instructions)
    inputs = [(n.input.key, span) for n in unit.scanned if n.input for span in n.input.spans]
    for each in program.instructions:
        if each.spec.key == "F497" and not is_addressed:
            yield each, "no F495 EIPMSATT says where this message goes, so it ends with code 4"
        if not each.operands or any(operand.modifier is not None for operand in each.operands):
            continue
        node = each.operands[0].value
        if each.spec.key == "F490" and isinstance(node, Constant) and node.value not in unit.nodes:
            yield each, f"this is an operation error: the scan list has no node {node.value}"
        written = list(_written(each, unit))
        for key, span in inputs:
            if any(common(bits, bits_of(*span)) for bits in written):
                yield each, f"this writes to {span}, which each packet of {key} overwrites"


def _written(instruction: Instruction, unit: EthernetIpSettings) -> Iterator[range]:
    """In bits, with the whole of F465's node tables and of a message's result."""
    yield from (bits for bits, writes in whole_spans(instruction) if writes)
    match instruction.spec.key, [each.value for each in instruction.operands]:
        case "F465", [str(kind), str(subject), Device() as first] if kind.strip().upper() == "EIP":
            tables = tables_named(subject.replace(" ", "").upper(), bool(unit.nodes))
            yield bits_of(first, 1 + len(tables))
        case "F490" | "F497", [*_, Device() as result]:
            yield bits_of(result, RESULT_WORDS)
