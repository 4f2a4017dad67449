"""RT, EX00RT00, RR, WR and RM: identity, state, system registers and mode."""

from rungbox.base.memory import special
from rungbox.base.memory.system import REGISTER_COUNT, SettingError
from rungbox.plc.comms.station import Station
from rungbox.wires.protocols.mewtocol import fields
from rungbox.wires.protocols.mewtocol.codes import Error, refusal
from rungbox.wires.protocols.packing import pack_bits

_FAMILY_CODE = "20"  # what recent models all give in a plain RT
_MODEL_CODE = "B1"  # FP0H C32ET and C32EP
_FIRMWARE = "18"
_NO_LINKS = "00"
_EXTENDED = "00RT00"
_HARDWARE_AND_PROGRAMS = "01041"
_UNEXPLAINED_TAIL = "00160496230000004000004"
_RANGE_WIDTH = len("0000000")


def _capacity(station: Station) -> str:
    return station.system.program_size.removesuffix("k")


def _condition(station: Station) -> str:
    memory = station.memory
    mode, trouble = (  # R9020-R9027, and R9000-R9007
        pack_bits(memory.read_bits(first, 8))[0]
        for first in (special.RUN_MODE, special.SELF_DIAGNOSTIC_ERROR)
    )
    code = fields.encode_words([memory.word(special.ERROR_CODE)])
    return f"{_capacity(station)}{mode:02X}{_NO_LINKS}{trouble:02X}{code}"


def read_status(station: Station, text: str) -> str:
    if text not in ("", "00"):  # some clients ask with RT00
        raise refusal(Error.FORMAT)
    return _FAMILY_CODE + _FIRMWARE + _condition(station)


def read_extended_status(station: Station, text: str) -> str:
    if text != _EXTENDED:
        raise refusal(Error.UNSUPPORTED)
    body = (
        f"{_MODEL_CODE}00{_condition(station)}{_FIRMWARE}{_HARDWARE_AND_PROGRAMS}"
        f"{_capacity(station):0>4}{_UNEXPLAINED_TAIL}"
    )
    return f"{_EXTENDED}{len(body):02X}{body}"


def _numbers(text: str) -> range:
    if len(text) != _RANGE_WIDTH:
        raise refusal(Error.FORMAT)
    if text[0] != "0":
        raise refusal(Error.PARAMETER)
    first, last = fields.decimal(text[1:4]), fields.decimal(text[4:])
    if not first <= last < REGISTER_COUNT:
        raise refusal(Error.DATA)
    return range(first, last + 1)


def read_system_registers(station: Station, text: str) -> str:
    return fields.encode_words([station.system.read(number) for number in _numbers(text)])


def write_system_registers(station: Station, text: str) -> str:
    numbers = _numbers(text[:_RANGE_WIDTH])
    values = fields.decode_words(text[_RANGE_WIDTH:], len(numbers))
    if station.running:
        raise refusal(Error.MODE)
    system = station.system
    try:
        for number, value in zip(numbers, values, strict=True):
            system = system.written(number, value)
    except SettingError:
        raise refusal(Error.DATA) from None
    station.set_system(system, is_kept=True)
    return ""


def change_mode(station: Station, text: str) -> str:
    if len(text) != 1:
        raise refusal(Error.FORMAT)
    if text == "P":
        station.stop()
    elif text != "R":
        raise refusal(Error.PARAMETER)
    elif not station.start():
        raise refusal(Error.MODE)
    return ""
