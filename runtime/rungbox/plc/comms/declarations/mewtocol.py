"""MEWTOCOL-COM and MEWTOCOL-DAT."""

from functools import partial

from rungbox.plc.comms.declaration import Declaration, LanEnd, Url
from rungbox.plc.comms.master import Job
from rungbox.plc.comms.mewtocol.commands import Commands
from rungbox.plc.comms.station import Station
from rungbox.plc.comms.transfers import (
    Operands,
    control_words,
    local_job,
    partner_area,
    partner_device,
)
from rungbox.program.language.rules.value import within
from rungbox.wires.protocols.mewtocol import queries, words
from rungbox.wires.protocols.mewtocol.com import ComSession, Slave
from rungbox.wires.protocols.mewtocol.dat import MAX_ET_LAN_WORDS, DatSession
from rungbox.wires.protocols.mewtocol.dialogue import Dialogue

LAN_STATION = 1
HIGHEST_COM_STATION = 99


def _slave(plc: Station, station: int) -> Slave:
    dialogue = Dialogue(station, Commands(plc).execute)
    return lambda frame: dialogue.answer(frame, plc.clock.now)


def _com_on_lan(end: LanEnd) -> ComSession:
    return ComSession(
        end.send, _slave(end.plc, LAN_STATION), end.connection if end.header else None
    )


def _job(operands: Operands, is_dat: bool) -> Job:
    most = queries.MAX_WRITE_WORDS if operands.sends else queries.MAX_READ_WORDS
    size, local_bit, partner_bit, station = control_words(
        operands, MAX_ET_LAN_WORDS if is_dat else most["<"]
    )
    is_broadcast = operands.is_serial and operands.sends and station == 0
    if station != queries.ANY_STATION and not is_broadcast:
        within("the station", station, 1, HIGHEST_COM_STATION if operands.is_serial else 64)
    takes_inputs = not operands.sends or (is_dat and partner_bit is not None)
    allowed = (
        ["WX"] * takes_inputs
        + ["WY", "WR", "WL"]
        + ["SV", "EV", "DT", "LD"] * (partner_bit is None)
    )
    area = partner_area(operands, allowed)
    # The partner may be a larger model, so its areas end where the protocol's addresses do.
    digits = 3 if partner_bit is not None else queries.WORD_COMMANDS[area.prefix][1]
    word = within(
        "the partner's address", operands.number.bits, 0, (0x10000 if is_dat else 10**digits) - size
    )
    first = partner_device(area, word, partner_bit)
    station = queries.BROADCAST if is_broadcast else station
    job = local_job(
        operands, size, local_bit, lambda values: queries.Query(station, first, size, values)
    )
    is_for_any = is_dat or station == queries.ANY_STATION
    return job._replace(is_broadcast=is_broadcast, station=None if is_for_any else station)


DECLARATIONS = [
    Declaration(
        "mewtocol-com",
        job=partial(_job, is_dat=False),
        words=words.COM,
        on_lan=_com_on_lan,
        on_com=lambda end: ComSession(end.send, _slave(end.plc, end.station)),
        url=Url(
            lambda send: ComSession(send, None),
            queries.Query,
            default_port=32769,
            most_bits=1,
            most_words=24,
            stations=range(1, HIGHEST_COM_STATION + 1),
            default_station=queries.ANY_STATION,
            short_scheme="mewtocol",
        ),
        takes_header=True,
        highest_station=HIGHEST_COM_STATION,
        is_binary=False,
    ),
    Declaration(
        "mewtocol-dat",
        job=partial(_job, is_dat=True),
        words=words.DAT,
        on_lan=lambda end: DatSession(end.send, end.plc.memory, end.connection, end.header),
        url=Url(
            lambda send: DatSession(send, None, 1),
            queries.Query,
            default_port=60001,
            most_bits=1,
            most_words=MAX_ET_LAN_WORDS,
        ),
        takes_header=True,
    ),
]
