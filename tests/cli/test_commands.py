"""The commands that open no port, run as a user runs them."""

import subprocess
import sys
from importlib.metadata import version
from xml.etree import ElementTree

import pytest

from rig import host
from rig.host import ROOT
from rig.in_process import rungbox

DELAY = "NAME Lamp = Y0\nX0 -> TMX 0 K30 -> OT Lamp -> MV K-5 DT0\n"


@pytest.fixture(autouse=True)
def program(folder):
    (folder / "a.lad").write_text(DELAY)
    (folder / "bad.lad").write_text("ST X1G\nOTT Y0\n")


def test_version():
    assert rungbox("--version").stdout == f"rungbox {version('rungbox')}\n"


def test_check():
    good, bad = host.rungbox("check", "a.lad"), host.rungbox("check", "bad.lad")
    assert (good.returncode, good.stdout) == (0, "a.lad: ok, 10 of 32768 steps\n")
    assert (bad.returncode, bad.stderr) == (1, "2 errors\n")
    assert bad.stdout.splitlines()[3:] == [
        "bad.lad:2:1: unknown instruction OTT; did you mean OT?",
        "    OTT Y0",
        "    ^",
    ]


def test_fmt_and_ladder():
    assert "ST  X0\nTMX 0 K30\nOT  Lamp\n" in rungbox("fmt", "a.lad").stdout
    assert "X0 -> TMX 0 K30 -> OT Lamp" in rungbox("fmt", "a.lad", "--notation", "rung").stdout
    assert "[TMX 0 K30]" in rungbox("ladder", "a.lad").stdout
    assert ElementTree.fromstring(rungbox("ladder", "a.lad", "--svg").stdout).tag.endswith("svg")


@pytest.mark.parametrize(
    ("arguments", "printed"),
    [
        ("--for 5s --set X0=1@1s --print Y0,DT0", "Y0=1\nDT0=-5\n"),
        ("--for 3.9s --set X0=1@1s", "Y0=0\n"),
        ("--for 1s --set DT2:f32=0.1 --print main.Lamp,DT2:f32", "main.Lamp=0\nDT2:f32=0.1\n"),
    ],
)
def test_sim(arguments, printed):
    result = rungbox("sim", "a.lad", *arguments.split())
    assert (result.returncode, result.stdout) == (0, printed)


def test_sim_fails_when_the_plc_stops(folder):
    (folder / "a.lad").write_text("R9010 -> OT Y0\nR9014 -> F32 K1 DT0 DT1")
    result = host.rungbox("sim", "a.lad", "--for", "1s")
    assert (result.returncode, result.stdout) == (1, "Y0=0\n")
    assert "a.lad:2:10: E45" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        ("check missing.lad", 2, "missing.lad: No such file"),
        ("check .", 2, "neither a rungbox.toml"),
        ("run bad.lad", 1, "bad.lad:1:4:"),
        ("fmt bad.lad", 1, "bad.lad:1:4:"),
        ("sim a.lad", 2, "--for"),
        ("sim a.lad --for soon", 2, "not a duration"),
        ("sim a.lad --for 1s --set X0", 2, "DEVICE=VALUE"),
        ("sim a.lad --for 1s --set X0=1@2s", 2, "the run is over"),
        ("sim a.lad --for 1s --print Lmp", 2, "did you mean Lamp?"),
        ("demo nothing", 2, "motor-starter"),
        ("read http://127.0.0.1 DT0", 2, "modbus-tcp"),
        ("read modbus://127.0.0.1 T0", 2, "no Modbus address"),
        ("write modbus://127.0.0.1 X0 1", 2, "Modbus cannot write X0"),
        ("write modbus://127.0.0.1 DT0 70000", 2, "does not fit"),
    ],
)
def test_mistakes_get_a_message(arguments, status, words):
    result = rungbox(*arguments.split())
    assert (result.returncode, result.stdout) == (status, "")
    assert words in result.stderr
    assert "Traceback" not in result.stderr


@pytest.mark.parametrize("command", ["--help", "check", "fmt", "ladder"])
def test_reading_commands_do_not_load_the_kernel(command):
    arguments = ["-X", "importtime", "-m", "rungbox", command, ROOT / "programs/motor-starter"]
    result = subprocess.run([sys.executable, *arguments], capture_output=True, check=True)
    assert b"typer" in result.stderr
    assert b"numba" not in result.stderr


@pytest.mark.parametrize("command", ["check", "fmt", "ladder", "sim --for 1s", "test"])
def test_a_bare_program_can_allow_duplicate_coils(folder, command):
    (folder / "twice.lad").write_text("R9010 -> OT Y0\nR9011 -> OT Y0")
    (folder / "twice.scenario").write_text('scenario "The last wins"\nwait 1s\nexpect Y0 = 0')
    refused = rungbox(*command.split(), "twice.lad")
    assert refused.returncode == 1
    assert "--duplicate-coils allow" in refused.stdout + refused.stderr
    assert rungbox(*command.split(), "twice.lad", "--duplicate-coils", "allow").returncode == 0
