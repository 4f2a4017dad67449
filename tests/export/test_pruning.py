"""What constants decide in a block is left out of the list, and nothing else changes."""

import random
import re
from pathlib import Path

import pytest

from rig.exports import exported, text_of
from rungbox import Bench

pytestmark = pytest.mark.usefixtures("folder")


def listed():
    lines = (each.partition(";")[0].split()[1:] for each in text_of("list.txt").splitlines())
    return ", ".join(" ".join(each) for each in lines if each)


@pytest.mark.parametrize(
    ("rung", "left"),
    [
        ("n = K1 & X1 -> OT Y0", "ST X1, OT Y0"),
        ("X1 & n = K2 -> F0 MV K1 DT0 -> SET Y0", ""),
        ("X1 & n = K2 -> SET Y1 -> OT Y0 -> RST Y2", "ST R9011, OT Y0"),
        ("X1 & (n = K1 & X2 | n = K2 & X3) -> OT Y0", "ST X1, AN X2, OT Y0"),
        ("n > HFFFF | X1 -> OT Y0 -> OT Y1", "ST R9010, OT Y0, OT Y1"),
        ("!(n = K1) -> TMX 0 K5 -> SET Y0", "ST R9011, TMX 0 K5, SET Y0"),
        ("X1 & !R9011 -> OT Y0 -> AN= n K2 -> SET Y1", "ST X1, OT Y0"),
        ("n = K2 & I0R0 -> SET Y0", "ST= K1 K2, AN I0R0, SET Y0"),
        ("I0K1 = n -> SET Y0", "ST= I0K1 K1, SET Y0"),
        ("n = K2, X1 -> KP Y0", "ST= K1 K2, ST X1, KP Y0"),
    ],
)
def test_a_rung_of_a_block(rung, left):
    exported(f"BLOCK it(n)\n{rung}\nEN -> OT YF\nEND_BLOCK\nX0 -> it K1")
    assert listed() == ", ".join(filter(None, ["ST X0, OT R503F", left, "ST R503F, OT YF"]))


def test_the_programs_own_rungs_stay():
    exported("K1 = K2 -> SET Y0\nR9010 & X0 -> OT Y1")
    assert listed() == "ST= K1 K2, SET Y0, ST R9010, AN X0, OT Y1"


def random_rung(dice, n):
    def logic(depth):
        if depth and dice.random() < 0.7:
            sign, join = dice.choice(["", "", "!"]), dice.choice("&|")
            return f"{sign}({logic(depth - 1)} {join} {logic(depth - 1)})"
        relation = dice.choice(["=", "<>", "<", "<=", ">", ">="])
        constant = f"n {relation} {dice.choice(['K0', 'K1', 'K2', 'HFFFF'])}"
        x = f"X{dice.randrange(1, 6)}"
        return dice.choice(
            [constant, constant, "R9010", "!R9011", "R9011", x, f"!{x}", f"DT{n} < K9"]
        )

    outputs = [f"OT R{n}0", f"SET R{n}1", f"RST R{n}1", f"F35 +1 DT{n}", f"P35 +1 DT{n}",
               f"TML {n} K2", f"ALT R{n}2", f"OT R{n}3"]  # fmt: skip
    between = ["", "", "AN X1 -> ", "AN= n K1 -> ", "AN= n K2 -> ", "AN/ R9010 -> "]
    return logic(3) + "".join(
        f" -> {dice.choice(between)}{each}" for each in dice.sample(outputs, 4)
    )


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(n, marks=pytest.mark.thorough) for n in range(1, 30))]
)
def test_random_rungs_leave_the_same_memory(seed):
    dice = random.Random(seed)
    body = "\n".join(random_rung(dice, n) for n in range(1, 60))
    exported(f"BLOCK it(n)\n{body}\nEND_BLOCK\nX0 -> it K1", "")
    assert not re.search(r"[<=>] K1 [KH]", listed())
    benches = [Bench.load(Path(each)) for each in (".", "out")]
    for _ in range(60):
        inputs = dice.getrandbits(6) | (dice.random() < 0.8)
        for bench in benches:
            bench["main.WX0"] = inputs
            bench.run(0.002)
        old, new = (
            [bench["main"][f"{a}{n}"] for a in ("WR", "DT", "EV") for n in range(60)]
            for bench in benches
        )
        assert old == new
    assert any(old)
