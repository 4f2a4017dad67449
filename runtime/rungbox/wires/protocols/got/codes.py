"""Each family's error codes (GOT manual, 2.5 and 3.4). None stands for every other problem."""

from rungbox.wires.protocols.got.devices import Problem as P

Codes = dict[P | None, int]

A900: Codes = {
    P.SUM: 0x06, P.PARITY: 0x06, P.FRAMING: 0x06, P.LENGTH: 0x11, P.NO_END: 0x12, P.CLOCK: 0x15,
    P.START: 0x7A, P.END: 0x7B, P.POINTS: 0x7B, P.NO_POINTS: 0x7B, None: 0x10,
}  # fmt: skip
A_SERIES: Codes = {
    P.PARITY: 0x01, P.FRAMING: 0x01, P.SUM: 0x02, P.NO_END: 0x03, P.LENGTH: 0x03,
    P.CHARACTER: 0x07, None: 0x06,
}  # fmt: skip
Q_SERIAL: Codes = {
    P.SCATTERED_POINTS: 0x7E41, P.LENGTH: 0x7E41, P.POINTS: 0x7E42, P.NO_POINTS: 0x7E42,
    P.DEVICE: 0x7E43, P.START: 0x7E43, P.CLOCK: 0x7E46, P.END: 0x7E4F, P.CHARACTER: 0x7F20,
    P.NO_END: 0x7F23, P.SUM: 0x7F24, P.FRAMING: 0x7F68, P.PARITY: 0x7F69, None: 0x7E40,
}  # fmt: skip
Q_ETHERNET: Codes = {
    P.NO_POINTS: 0x0002, P.FRAMING: 0x0050, P.DEVICE: 0x0056, P.POINTS: 0x0057, P.END: 0x0057,
    P.SCATTERED_POINTS: 0x0057, P.LENGTH: 0x0057, P.START: 0x0058, P.NO_END: 0x00A1,
    P.ROUTE: 0xC0D6, None: 0x00A2,
}  # fmt: skip
MEMORY_LINK: Codes = {
    P.SUM: 0x06, P.COMMAND: 0x10, P.NO_END: 0x12, P.CLOCK: 0x16, P.START: 0xFA, P.END: 0xFB,
    P.POINTS: 0xFB, P.NO_POINTS: 0xFB, P.TIME_OUT: 0xFF, None: 0xFC,
}  # fmt: skip
# What SD2 holds afterwards.
STATUS = {P.PARITY: 1, P.FRAMING: 2, P.NO_END: 4, P.COMMAND: 5, P.CLOCK: 6}
OTHERS_STATUS = {P.PARITY: 101, P.FRAMING: 102, P.NO_END: 104, P.TIME_OUT: 105, P.CLOCK: 107}


def code(codes: Codes, problem: P) -> int:
    return codes.get(problem, codes[None])
