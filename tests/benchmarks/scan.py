"""1,000 seal-in rungs and a scan counter, beside pyrung's compiled step."""

import random

import pyrung
from pyrung.core.compiled_plc import CompiledPLC

from benchmarks.timing import median_seconds
from rungbox import Plc

RUNGS = 1000


def relay(number):
    return f"R{number // 16}{number % 16:X}"


def ours():
    rungs = [
        "({0} | {3}) & !{1} & {2} -> OT {3}".format(*(relay(4 * n + k) for k in range(4)))
        for n in range(RUNGS)
    ]
    return Plc.from_source("\n".join([*rungs, "R9010 -> F36 D+1 DT0"]))


def theirs():
    tags, count = [pyrung.Bool(relay(n)) for n in range(4 * RUNGS)], pyrung.Dint("count")
    with pyrung.Program(strict=False) as program:
        for n in range(RUNGS):
            a, b, c, q = tags[4 * n : 4 * n + 4]
            with pyrung.Rung(pyrung.Or(a, q), ~b, c):
                pyrung.out(q)
        with pyrung.Rung():
            pyrung.calc(count + 1, count)
    return CompiledPLC(program)


def main():
    plc, peer, dice = ours(), theirs(), random.Random(1)
    for _ in range(3):
        inputs = {relay(n): dice.random() < 0.5 for n in range(4 * RUNGS) if n % 4 != 3}
        for name, value in inputs.items():
            plc[name] = value
        peer.patch(inputs)
        plc.scan()
        tags = peer.step().tags
        assert all(plc[relay(n)] == tags[relay(n)] for n in range(3, 4 * RUNGS, 4))

    step = median_seconds(lambda: [peer.step() for _ in range(50)]) / 50
    single = median_seconds(lambda: [plc.scan() for _ in range(5000)]) / 5000
    batch = median_seconds(lambda: plc.scan(5000)) / 5000
    assert (plc.read("DT0", "i32"), peer.current_state.tags["count"]) == (70_003, 353)
    print(f"pyrung CompiledPLC.step  {step * 1e6:8.1f} us")
    print(f"Plc.scan()               {single * 1e6:8.1f} us  {step / single:5.0f} times (goal 100)")
    print(f"Plc.scan(5000), each     {batch * 1e6:8.1f} us  {step / batch:5.0f} times")
