"""``read`` and ``write`` against instruments with maps, with no socket between them."""

from contextlib import nullcontext
from types import SimpleNamespace

import pytest

from rig.in_process import rungbox
from rig.serial import LanTalk, device
from rungbox.cli.cables import SocketAddress

pytestmark = pytest.mark.usefixtures("folder")
MODBUS = 'registers.Serial = { address = "HRFC00H", type = "text8", value = "SDM630" }'
MC = """
registers.Dose = { address = "D100", type = "u32", value = 70000 }
registers.Product = { address = "W1F", type = "text8", value = "NaOCl" }
registers.Alarm = { address = "M10", value = 1 }
"""


@pytest.fixture
def client(monkeypatch):
    def of(protocol, registers, port):
        bench, it = device(f"{protocol}-slave", registers, "")
        talk = LanTalk(bench, port)
        cable = SimpleNamespace(send=talk.say, receive=lambda _: talk.take())
        monkeypatch.setattr(SocketAddress, "opened", lambda *_: nullcontext(cable))

        def run(verb, *rest):
            done = rungbox(verb, f"{protocol}://127.0.0.1", *rest)
            return done.stdout.strip() or done.stderr

        return run, it

    return of


def test_text_at_a_modbus_item_is_in_an_instruments_order(client):
    run, it = client("modbus", MODBUS, 502)
    assert run("read", "HRFC00H:text8") == "HRFC00H=SDM630"
    assert run("read", "HRFC00H:text8:LH") == "HRFC00H=DS6M03"
    run("write", "HRFC00H:text8", "AB-1")
    assert (it["Serial"], it["HRFC00H"]) == ("AB-1", 0x4142)


def test_a_refused_text_asks_for_its_length(client):
    run, _ = client("modbus", MODBUS, 502)
    for said in run("read", "HRFC00H:text"), run("write", "HRFC00H:text", "A"):
        assert "it answered exception 02" in said
        assert "as in HRFC00H:text8" in said
    assert "length" not in run("read", "HR0:text8")


def test_the_names_of_mc(client):
    run, it = client("mc", MC, 5000)
    assert run("read", "D100:u32") == "D100=70000"
    assert run("read", "d100", "--count", 2).split() == ["D100=4464", "D101=1"]
    assert (run("read", "M10"), run("read", "W1F:text8")) == ("M10=1", "W1F=NaOCl")
    run("write", "M10", 0)
    assert (it["Alarm"], run("read", "RA")) == (False, "RA=0")
    assert "which MC calls M16" in run("read", "R10")
    assert "takes no type" in run("read", "M10:u16")
