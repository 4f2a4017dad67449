"""MC protocol, in binary 3E frames."""

from rungbox.base.memory.devices import Device
from rungbox.plc.comms.declaration import Declaration, LanEnd, Url, Values
from rungbox.plc.comms.master import Job
from rungbox.plc.comms.transfers import (
    RELAY_WORDS,
    Operands,
    local_job,
    words_at,
)
from rungbox.program.language.rules import requests
from rungbox.program.language.rules.value import OperationError, within
from rungbox.wires.protocols.mc import fp_map, messages, words
from rungbox.wires.protocols.mc.frames import McSession


def _on_lan(end: LanEnd) -> McSession:
    plc = end.plc
    return McSession(end.send, fp_map.MemoryBank(plc.memory, lambda: plc.system.first_counter))


def _job(operands: Operands) -> Job:
    control = operands.control
    in_bits, size = requests.mc_request(control, operands.number)
    if operands.partner.area is None:
        raise OperationError("the partner's device must be two words in memory")
    high, low = words_at(operands.partner, 2)
    kind = messages.MASTER_KINDS[
        within("the device code", high >> 8, 0, len(messages.MASTER_KINDS) - 1)
    ]
    if in_bits and not kind.is_bit:
        raise OperationError(f"the partner's {kind.name} is a word device, and S1 asks for bits")
    if in_bits and operands.local.area not in RELAY_WORDS:
        raise OperationError(f"bits go to or from WX, WY, WR or WL, not {operands.local}")
    address = (high & 0xFF) << 16 | low
    bit = control.digit(0) if in_bits else None
    return local_job(
        operands, size, bit, lambda values: messages.Query(kind, address, size, in_bits, values)
    )


def _query(station: int, first: Device, size: int, values: Values) -> messages.Query:
    return messages.Query(*fp_map.mc_address(first), size, first.area.is_bit, values)


DECLARATIONS = [
    Declaration(
        "mc",
        job=_job,
        words=words.BINARY,
        on_lan=_on_lan,
        url=Url(
            lambda send: McSession(send, None),
            _query,
            default_port=5000,
            most_bits=messages.MAX_BITS,
            most_words=messages.MAX_WORDS,
            stations=range(1),
            default_station=0,
            writes_inputs=True,
            takes_mc_items=True,
        ),
    )
]
