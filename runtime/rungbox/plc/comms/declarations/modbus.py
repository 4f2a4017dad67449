"""Modbus TCP and Modbus RTU."""

from collections.abc import Sequence
from functools import partial

from rungbox.base.memory.devices import Device, DeviceError
from rungbox.plc.comms.declaration import ComEnd, Declaration, Url, Values
from rungbox.plc.comms.master import Job
from rungbox.plc.comms.transfers import (
    Operands,
    control_words,
    local_job,
    partner_area,
    partner_device,
)
from rungbox.program.language.rules import requests
from rungbox.program.language.rules.value import within
from rungbox.wires.protocols.modbus import fp_map, pdu, tcp, words
from rungbox.wires.protocols.modbus.serial import SerialSession
from rungbox.wires.protocols.packing import bits_of, words_of


def _on_com(end: ComEnd) -> SerialSession:
    serve = partial(pdu.serve, bank=fp_map.MemoryBank(end.plc.memory))
    return SerialSession(end.send, end.station, serve)


def _job(operands: Operands) -> Job:
    if operands.has_two_control_words:
        station, job = _by_area(operands)
        requests.modbus_station(station, operands.sends)
    else:
        station, job = _by_function(operands)
    return job._replace(is_broadcast=operands.is_serial and station == 0, station=station)


def _by_function(operands: Operands) -> tuple[int, Job]:
    station, code, size = requests.modbus_request(
        operands.control, operands.number, operands.sends, operands.is_serial
    )
    function = pdu.Function(code)
    address, in_bits = operands.partner.bits, pdu.TABLES[function].holds_bits

    def query(values: Sequence[int] | None) -> tcp.Query:
        return tcp.Query(station, pdu.Request(function, address, size, values or ()))

    return station, local_job(operands, size, 0 if in_bits else None, query)


def _by_area(operands: Operands) -> tuple[int, Job]:
    size, local_bit, partner_bit, station = control_words(operands, requests.MODBUS_WORDS)
    relays = ["WY", "WR"] if operands.sends else ["WX", "WY", "WR"]
    words = ["DT"] if operands.sends else ["WL", "LD", "DT"]
    area = partner_area(operands, relays + words * (partner_bit is None))
    end = 0x10000 if area.prefix == "DT" else area.size
    word = within("the partner's address", operands.number.bits, 0, end - size)
    # Whole words of relays travel as 16 coils each.
    as_coils = partner_bit is None and area.prefix in relays
    table, address = fp_map.modbus_address(
        partner_device(area, word, 0 if as_coils else partner_bit)
    )

    def query(values: Sequence[int] | None) -> tcp.Query:
        if values is None:
            return tcp.Query(
                station, pdu.Request(pdu.READS[table], address, size * (16 if as_coils else 1))
            )
        return tcp.Query(
            station, pdu.write_request(table, address, bits_of(values) if as_coils else values)
        )

    job = local_job(operands, size, local_bit, query)
    return station, job._replace(
        store=lambda values: job.store(words_of(values) if as_coils else values)
    )


def _query(station: int, first: Device, size: int, values: Values) -> tcp.Query:
    table, address = fp_map.modbus_address(first)
    if values is None:
        return tcp.Query(station, pdu.Request(pdu.READS[table], address, size))
    if table not in pdu.BLOCK_WRITES:
        raise DeviceError(f"Modbus cannot write {first}; it writes Y, R and DT")
    return tcp.Query(station, pdu.write_request(table, address, values))


_TCP_URL = Url(
    lambda send: tcp.TcpSession(send, None),
    _query,
    default_port=502,
    most_bits=1968,
    most_words=122,
    stations=range(256),
    short_scheme="modbus",
    takes_modbus_items=True,
)
_RTU_URL = _TCP_URL._replace(
    session=lambda send: SerialSession(send, None, None), stations=range(1, 248), short_scheme=None
)
DECLARATIONS = [
    Declaration(
        "modbus-tcp",
        job=_job,
        words=words.TCP,
        on_lan=lambda end: tcp.TcpSession(
            end.send, fp_map.MemoryBank(end.plc.memory), end.is_client
        ),
        url=_TCP_URL,
    ),
    Declaration("modbus-rtu", job=_job, words=words.RTU, on_com=_on_com, url=_RTU_URL),
]
