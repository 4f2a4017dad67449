"""The block that polls a table of Modbus stations."""

import pytest
from pymodbus.datastore import ModbusDeviceContext, ModbusSequentialDataBlock, ModbusServerContext
from pymodbus.framer import FramerRTU
from pymodbus.pdu import DecodePDU

from rig.lan import bench_of
from rungbox.wires.virtual.faults import Conditions
from rungbox.wires.virtual.serial.lines import Attachment
from rungbox.wires.virtual.serial.uart import Uart

pytestmark = pytest.mark.usefixtures("folder")
LINE = 'line = "bus"\nbaud = 19200\nformat = "8E1"\n'
READY = ["R9134", "R913C", "R9144"]
TIMED_OUT, OUT_OF_RANGE, NOT_ASKED = 0x73, 0x61, -1


def polling(rows, stations=(), port=1, rung="R9010", more="", keys=None, path=None):
    """The table is at DT500, the statuses are at DT400, and DT399 counts the rounds."""
    path = path or f"K0 K{port} {READY[port]}"
    keys = keys or f'[plc.main.com.{port}]\nprotocol = "modbus-rtu"\nstation = 99\n{LINE}'
    bench = bench_of(
        f"scan_ms = 5\nsend_recv_timeout_ms = 200\n{keys}",
        f"USE poll_modbus\nUSE write_partner\n{more}\n"
        f"{rung} -> poll_modbus {path} DT500 K{len(rows)} DT400 -> F35 +1 DT399\n"
        + "MCE 0"
        * ("MC 0" in more),
        "".join(
            f'[device.s{n}]\nmodel = "modbus-slave"\nprotocol = "modbus-rtu"\nstation = {n}\n'
            f"size = 20\nvalues = {{ HR0 = {n}, HR1 = {n + 100} }}\n{LINE}"
            for n in stations
        ),
    )
    for at, word in enumerate(word for row in rows for word in row):
        bench["main"][f"DT{500 + at}"] = word
    return bench, bench["main"]


def statuses(plc, count):
    return [plc[f"DT{400 + row}"] for row in range(count)]


class Pymodbus:
    """pymodbus's framer and slave, on a virtual line."""

    def __init__(self, bench, stations):
        self.stations, self.framer, self.functions = stations, FramerRTU(DecodePDU(True)), []
        self.port = bench._wiring.lines.attach(
            "pymodbus", Attachment("bus"), Uart(19200, "8E1"), "modbus-rtu", Conditions("pymodbus")
        )
        self.port.listener = self

    def received(self, data, damage):
        _, request = self.framer.handleFrame(data, 0, 0)
        self.functions.append(request.function_code)
        if request.dev_id in self.stations.device_ids():
            with pytest.raises(StopIteration) as ended:  # it never waits
                request.datastore_update(self.stations, request.dev_id).send(None)
            reply = ended.value.value
            reply.dev_id = request.dev_id
            self.port.send(self.framer.buildFrame(reply), 2000)

    def fell_silent(self):
        pass


@pytest.mark.parametrize("port", range(3))
def test_every_function_against_pymodbus(port):
    rows = [
        (200, 5, 0, 1, 10),
        (200, 15, 1, 3, 11),
        (200, 6, 0, 1, 12),
        (200, 16, 1, 1, 13),
        (200, 1, 0, 4, 20),
        (200, 2, 1, 3, 21),
        (200, 3, 0, 3, 22),
        (200, 4, 1, 2, 25),
        (200, 3, 900, 1, 27),
        (7, 3, 0, 1, 28),
    ]
    bench, plc = polling(rows, port=port, rung="rise(X0)")
    tables = {"co": [0] * 8, "di": [0, 0, 1, 1], "hr": [0, 0, 33], "ir": [41, 42, 43]}
    blocks = {name: ModbusSequentialDataBlock(1, each) for name, each in tables.items()}
    slave = Pymodbus(bench, ModbusServerContext({200: ModbusDeviceContext(**blocks)}, False))
    plc["DT10"], plc["DT11"], plc["DT12"], plc["DT13"], plc["ID"] = 1, 0b110, 31, 32, 77
    plc.scan(2)
    assert statuses(plc, 11) == [NOT_ASKED] * 10 + [0]
    plc["X0"] = True
    bench.run(2)
    assert slave.functions == [row[1] for row in rows]
    assert list(plc.words("DT20", 9)) == [0b1101, 0b110, 31, 32, 33, 42, 43, 0, 0]
    assert statuses(plc, 10) == [0] * 8 + [2, TIMED_OUT]
    assert (plc["DT399"], plc["ID"]) == (1, 77)


def test_dead_stations_do_not_hold_up_the_others_and_come_back():
    rows = [(n, 3, at, 1, 10 * at + n) for at in (0, 1) for n in (1, 2, 17)]
    bench, plc = polling(rows, [1, 2, 17])
    bench.run(1)
    assert (statuses(plc, 6), plc["DT17"], plc["DT27"]) == ([0] * 6, 17, 117)
    for name in ("s1", "s17"):
        bench.inject(name, cable_out=True)
    for value in range(10):
        bench["s2"]["HR1"] = value
        bench.run(0.6)  # two time-outs, and a round
        assert plc["DT12"] == value
    assert statuses(plc, 6) == [TIMED_OUT, 0, TIMED_OUT] * 2
    bench["s17"]["HR1"] = 5
    bench.heal("s17")
    bench.run(4.8)
    assert (statuses(plc, 6), plc["DT27"]) == ([TIMED_OUT, 0, 0] * 2, 5)


@pytest.mark.parametrize("delay_ms", [230, 1500, 4000])
def test_a_late_reply_is_not_taken_for_another_rows(delay_ms):
    bench, plc = polling([(1, 3, 0, 1, 0), (1, 3, 1, 1, 1)], [1])
    bench.inject("s1", delay_ms=delay_ms / 2)  # each way
    for _ in range(20):
        bench.run(0.5)
        assert (plc["DT0"], plc["DT1"], statuses(plc, 2)) == (0, 0, [TIMED_OUT] * 2)


def test_a_wrong_row_is_skipped():
    wrong = [(0, 3, 0, 1, 0), (256, 3, 0, 1, 0), (1, 7, 0, 1, 0), (1, 3, 0, 0, 0)]
    wrong += [(1, 3, 0, 128, 0), (1, 1, 0, 2041, 0), (1, 3, 0, 1, -1)]
    bench, plc = polling([*wrong, (1, 3, 1, 1, 0)], [1])
    bench.run(0.3)
    assert (plc.running, statuses(plc, 8), plc["DT0"]) == (True, [OUT_OF_RANGE] * 7 + [0], 101)


def test_it_shares_the_port_and_survives_mc():
    more = "X0 -> write_partner K0 K1 R913C H1601 DT9 K0 K1 K1 Y0\n!X1 -> MC 0"
    bench, plc = polling([(1, 3, 0, 1, 0)], [1], more=more)
    bench.run(0.1)
    for value in range(5, 12):
        plc["DT9"], plc["X0"], plc["X1"] = value, True, True
        plc.scan(value)
        plc["X0"] = plc["X1"] = False
        bench.run(0.2 + value / 200)
        assert (plc["DT0"], plc["DT400"], plc["Y0"]) == (value, 0, False)


def test_over_ethernet():
    keys = 'connection.2 = { protocol = "modbus-tcp", remote = "192.168.1.20:502" }\n'
    keys += '[device.meter]\nmodel = "modbus-slave"\naddress = "192.168.1.20"\nsize = 5\n'
    keys += "values = { IR0 = 230 }"
    bench, plc = polling([(1, 4, 0, 1, 0), (1, 4, 9, 1, 1)], keys=keys, path="K100 K2 R936B")
    bench.run(0.5)
    assert (plc["DT0"], statuses(plc, 2)) == (230, [0, 2])
    bench.inject("meter", power_off=True)
    bench.run(8)
    assert set(statuses(plc, 2)) <= {TIMED_OUT, NOT_ASKED}
    bench.heal("meter")
    bench.run(8)
    assert statuses(plc, 2) == [0, 2]
