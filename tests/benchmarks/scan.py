"""Boolean rungs whose state keeps changing, beside pyrung's compiled step and plain C at -O2."""

import ctypes
import random
import subprocess
import tempfile
from pathlib import Path

import pyrung
from pyrung.core.compiled_plc import CompiledPLC

from benchmarks.timing import interleaved
from rungbox import Plc

RELAYS = 1790
CHECKED_SCANS = 5


def relay(number):
    return f"R{number // 16}{number % 16:X}"


def rungs_of(steps):
    """``(a | b) & !c -> OT q``, over relays that take one step each. Coils repeat past those."""
    dice, count = random.Random(1), min(steps // 4, RELAYS)
    return [
        (*(dice.randrange(count) if n % 10 else n % count for _ in range(3)), n % count)
        for n in range(steps // 4)
    ]


def source(rungs):
    # One rung in ten toggles, which keeps the rest from settling.
    return "\n".join(
        f"({relay(a)} | {'!' * (a == q)}{relay(b)}) & !{relay(c)} -> OT {relay(q)}"
        for a, b, c, q in rungs
    )


def ours(rungs):
    return Plc.from_source(source(rungs), program_size="64k", duplicate_coils="allow")


def in_pyrung(rungs):
    tags = [pyrung.Bool(relay(n)) for n in range(RELAYS)]
    with pyrung.Program(strict=False) as program:
        for a, b, c, q in rungs:
            with pyrung.Rung(pyrung.Or(tags[a], ~tags[b] if a == q else tags[b]), ~tags[c]):
                pyrung.out(tags[q])
    return CompiledPLC(program)


def in_c(rungs, folder):
    """A byte for each relay, which is the quickest that C can be."""
    lines = [f"r[{q}] = (r[{a}] | {'!' * (a == q)}r[{b}]) & !r[{c}];" for a, b, c, q in rungs]
    parts = ["".join(lines[at : at + 100]) for at in range(0, len(lines), 100)]
    text = f"unsigned char r[{RELAYS}];"
    text += "".join(
        f"__attribute__((noinline)) static void p{n}(void) {{{part}}}"
        for n, part in enumerate(parts)
    )
    text += (
        f"void scan(int n) {{ while (n--) {{ {''.join(f'p{n}();' for n in range(len(parts)))} }} }}"
    )
    path = Path(folder, f"rungs{len(rungs)}.so")
    subprocess.run(
        ["cc", "-O2", "-shared", "-fPIC", "-xc", "-", "-o", path], input=text, text=True, check=True
    )
    return ctypes.CDLL(path)


def measure(steps, folder):
    rungs = rungs_of(steps)
    plc, peer, c = ours(rungs), in_pyrung(rungs), in_c(rungs, folder)
    coils, relays = sorted({each[3] for each in rungs}), (ctypes.c_ubyte * RELAYS).in_dll(c, "r")
    state = []
    for _ in range(CHECKED_SCANS):
        plc.scan()
        c.scan(1)
        tags, before, state = peer.step().tags, state, [plc[relay(n)] for n in coils]
        assert state == [tags[relay(n)] for n in coils] == [relays[n] for n in coils]
    changing = sum(a != b for a, b in zip(before, state, strict=True)) / len(coils)
    batch, slow = 5_000_000 // steps, max(2, 50_000 // steps)
    times = interleaved(
        pyrung=(lambda: [peer.step() for _ in range(slow)], slow),
        c=(lambda: c.scan(2 * batch), 2 * batch),
        single=(lambda: [plc.scan() for _ in range(batch)], batch),
        batch=(lambda: plc.scan(batch), batch),
    )
    assert [plc[relay(n)] for n in coils] == [relays[n] for n in coils]
    print(f"{plc._controller.program.steps} steps; {changing:.0%} of the coils change in a scan")
    print(f"  pyrung {times['pyrung'] * 1e6:.0f} us, C {times['c'] * 1e6:.2f} us")
    for key, name in (("single", "Plc.scan()"), ("batch", "Plc.scan(n)")):
        time = times[key]
        print(
            f"  {name:12} {time * 1e6:6.1f} us, {time / 4 / len(rungs) * 1e9:.2f} ns a step: "
            f"{times['pyrung'] / time:.0f} times pyrung (goal 150), {time / times['c']:.1f} "
            f"times C's time (goal 5)"
        )


def main():
    with tempfile.TemporaryDirectory() as folder:
        for steps in (5000, 64_000):
            measure(steps, folder)
