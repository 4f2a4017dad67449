"""A short notation for driving a PLC through its public interface.

    X0=1  DT0=1,2,H1F  DT0:f32=1.5  DT0='text'    write
    .  .5  +30ms                                  one scan, five scans, virtual time
    Y0?1  DT0?1,2  DT0:i32?-7  DT0?'text'         expect
    E45                                           expect the PLC to have stopped with this code

A script without that last kind of step expects the PLC to be running at its end.
"""

import re
import struct

import pytest

from rungbox import Plc

_STEP = re.compile(r"(?:[^\s']|'[^']*')+")
_ACCESS = re.compile(r"(\w+)(?::(\w+))?([=?])(.*)", re.DOTALL)
_FORMATS = {"i16": "h", "u16": "H", "i32": "i", "u32": "I", "f32": "f"}


def play(program, script, **settings):
    plc = Plc.from_source(program, **settings)
    drive(plc, script)
    return plc


def drive(plc, script):
    stopped = False
    for number, step in enumerate(_STEP.findall(script), 1):
        if step.startswith("."):
            plc.scan(int(step[1:] or 1))
        elif step.startswith("+"):
            plc.run(float(step[:-2]) / 1000 if step.endswith("ms") else float(step[:-1]))
        elif re.fullmatch(r"E\d+", step):
            assert (plc.running, plc["DT90000"]) == (False, int(step[1:]))
            stopped = True
        else:
            _access(plc, *_ACCESS.fullmatch(step).groups(), where=f"step {number}, {step}")
    assert stopped or plc.running, plc.error


def _access(plc, device, kind, action, text, where):
    if isinstance(plc[device], bool):
        if action == "=":
            plc[device] = int(text)
        else:
            assert plc[device] == bool(int(text)), where
        return
    data = _bytes(text, kind or "i16")
    found = plc.words(device, (len(data) + 1) // 2).tobytes()
    if action == "=":
        prefix, first = re.fullmatch(r"(\D+|I)(\w+)", device).groups()
        words = struct.unpack(f"<{len(found) // 2}H", data + found[len(data) :])
        for offset, word in enumerate(words):
            plc[f"{prefix}{int(first) + offset}" if offset else device] = word
    elif kind == "f32":
        layout = f"<{len(data) // 4}f"
        assert struct.unpack(layout, found) == pytest.approx(struct.unpack(layout, data)), where
    else:
        assert found[: len(data)].hex(" ", -2) == data.hex(" ", -2), where


def _bytes(text, kind):
    if text.startswith("'"):
        return text[1:-1].encode()
    code = _FORMATS[kind]
    return b"".join(
        struct.pack(f"<{code.upper()}", int(each[1:], 16))
        if each.startswith("H")
        else struct.pack(f"<{code}", float(each) if kind == "f32" else int(each))
        for each in text.split(",")
    )
