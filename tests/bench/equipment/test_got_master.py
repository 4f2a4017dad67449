"""The GOT as a master, when the PLC is out of reach or refuses."""

import pytest

from rig.lan import bench_of

pytestmark = pytest.mark.usefixtures("folder")
REMOTE = 'remote = "192.168.1.5:5000"'
# The PLC's keys, the panel's, a good word, and one that the PLC lacks.
LINKS = {
    "modbus-rtu-master": (
        'com.1 = { protocol = "modbus-rtu", line = "bus", baud = 19200, format = "8E1" }',
        'line = "bus"', "HR0", "HR60000",
    ),
    "modbus-tcp-master": (
        'connection.1 = { protocol = "modbus-tcp", port = 5000 }', REMOTE, "HR0", "HR60000"
    ),
    "slmp-master": ('connection.1 = { protocol = "mc", port = 5000 }', REMOTE, "D0", "D60000"),
}  # fmt: skip


def polling(protocol, keys=""):
    plc, link, good, _ = LINKS[protocol]
    panel = f'[device.panel]\nmodel = "got2000"\nprotocol = "{protocol}"\n{link}\n{keys}\n'
    bench = bench_of(f"scan_ms = 10\n{plc}", "R0 -> OT Y0", f'{panel}numbers.Speed = "{good}"')
    bench.run(1)
    return bench, bench["panel"], bench["main"]


@pytest.mark.parametrize("protocol", LINKS)
@pytest.mark.parametrize(
    ("cable", "before", "after"),
    [("panel", 0, 1), ("panel", 0, 100), ("main", 0, 13), ("main", 13, 4)],
)
def test_touches_made_with_a_cable_out_are_dropped(protocol, cable, before, after):
    bench, got, plc = polling(protocol)
    bench.inject(cable, cable_out=True)
    bench.run(before)
    for value in range(1, 11):
        got["Speed"] = value
    bench.run(after)
    assert got["error"]
    bench.heal(cable)
    bench.run(20)
    assert (plc["DT0"], got["error"]) == (0, "")
    got["Speed"] = 5
    bench.run(1)
    assert plc["DT0"] == 5


def test_a_touch_that_noise_has_cost_is_tried_again():
    bench, got, plc = polling("modbus-rtu-master")
    bench.inject("bus", loss=1)
    got["Speed"] = 5
    bench.run(7)
    bench.heal("bus")
    bench.run(3)
    assert plc["DT0"] == 5


def errors(bench, got):
    """Every value that ``error`` has in a few rounds."""
    seen = set()
    for _ in range(300):
        bench.run(0.001)
        seen.add(got["error"])
    return seen


@pytest.mark.parametrize("protocol", LINKS)
def test_one_bad_address_keeps_error_on(protocol):
    bench, got, plc = polling(protocol, f'numbers.Bad = "{LINKS[protocol][3]}"')
    plc["DT0"] = 7
    [error] = errors(bench, got)
    who = "station 1" if "rtu" in protocol else "192.168.1.5"
    assert (error.startswith(f"{who} answered"), got["Speed"]) == (True, 7)
    assert error.endswith(f"to a read of {LINKS[protocol][3]}")


def test_a_refused_write_keeps_error_on_though_the_device_reads_well():
    bench, got, _ = polling("slmp-master", 'switches.Always = "SM16"')
    got["Always"] = False
    bench.run(1)
    [error] = errors(bench, got)
    assert ("C05B" in error, got["Always"]) == (True, True)
