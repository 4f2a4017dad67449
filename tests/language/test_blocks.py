import pytest

from rig.script import drive, play
from rungbox import Bench, Plc, ProgramError
from rungbox.language.formatter import expanded, format_program
from rungbox.language.loader import load_text
from rungbox.memory.system import SystemRegisters

DELAY = "BLOCK delay(time)\nLOCAL t timer\nEN -> TML t time -> OT ENO\nEND_BLOCK\n"
BUMP = "BLOCK bump(count, lamp)\nR9010 -> +1 count -> OT lamp\nEND_BLOCK\n"
TWICE = "BLOCK twice(time)\nEN -> delay time -> delay time -> OT ENO\nEND_BLOCK\n"
SKIP = "BLOCK skip(n)\nLOCAL over label\n!EN -> JP over\nR9010 -> +1 n+1\nLBL over\nEND_BLOCK\n"


@pytest.mark.parametrize(
    ("program", "script"),
    [
        (DELAY + "X0 -> delay K2 -> OT Y0\nX1 -> delay(K4) -> OT Y1", "WX0=3 .3 WY0?1 .2 WY0?3"),
        (DELAY + "ST X0\nPSHS\ndelay K2\nOT Y0\nPOPS\nOT Y1", "X0=1 . WY0?2 .2 WY0?3"),
        (DELAY + "X0 -> delay K1\nST X1\nKP Y0", "X0=1 .2 X0=0 . Y0?1 X1=1 . Y0?0"),
        (DELAY + TWICE + "X0 -> twice K2 -> OT Y0", "X0=1 .4 Y0?0 . Y0?1"),
        (BUMP + "X0 -> bump(DT0, Y0) -> OT Y1", ". DT0?0 X0=1 .2 DT0?2 WY0?3 X0=0 . WY0?0"),
        ("BLOCK lit(a)\nOT a\nEND_BLOCK\nX0 -> lit Y0", "X0=1 . Y0?1"),
        (SKIP + "X0 -> skip DT0\nX1 -> skip DT5\nX2 -> JP 255\nLBL 255", "X1=1 . DT1?0 DT6?1"),
    ],
)
def test_calls_and_their_expansions(program, script):
    play(program, script)
    plain = format_program(expanded(load_text(program, SystemRegisters())), "list")
    assert "BLOCK" not in plain
    play(plain, script)
    play(format_program(load_text(program, SystemRegisters()), "rung"), script)


def test_locals_avoid_what_the_program_names_and_what_is_held():
    program = load_text(
        "BLOCK b(far)\nLOCAL w word[2]\nLOCAL t timer\nEN -> DMV far+1 w -> TMX t K1\nEND_BLOCK\n"
        "NAME Spare = R2\nX0 -> F11 K0 DT0 DT15 -> MV SV9 WR1 -> b DT18",
        SystemRegisters(hold_dt_from=21, hold_wr_from=2, first_counter=10),
    )
    assert [each.spelled(by_name=False) for each in program.instructions[3:]] == [
        "OT RF",
        "ST RF",
        "F1 DMV DT19 DT16",
        "TMX 8 K1",
    ]


def test_libraries_beside_the_project_come_first(folder):
    (folder / "lib").mkdir()
    (folder / "lib/Bump.LAD").write_bytes(BUMP.encode("utf-16"))
    (folder / "pulse.lad").write_text("NAME Five = K5\nBLOCK pulse(to)\nMV Five to\nEND_BLOCK")
    (folder / "main.lad").write_text("USE lib/bump\nuse Pulse\nR9010 -> bump DT0 Y0 -> pulse DT1")
    drive(Bench.load("main.lad")["main"], ". DT0?1,5")


def test_an_error_points_into_the_block_and_at_its_call(folder):
    (folder / "bump.lad").write_text(BUMP)
    (folder / "main.lad").write_text("USE bump\nX0 -> bump DT0 X5")
    with pytest.raises(ProgramError) as caught:
        Plc.from_file("main.lad")
    lines = str(caught.value).splitlines()
    assert lines[0].startswith("bump.lad:2:25: the program cannot write X5")
    assert lines[3] == "main.lad:2:7: note: in the block called here"


def test_a_run_time_error_does_too(caplog):
    play("BLOCK bad()\nF32 K1 K0 DT0\nEND_BLOCK\nR9010 -> bad", ". E45")
    assert "<source>:2:1: E45" in caplog.text
    assert "<source>:4:10: note: in the block called here" in caplog.text


def _doubling(levels):
    blocks = "".join(
        f"BLOCK b_{n}()\nEN -> b_{n + 1} -> b_{n + 1} -> b_{n + 1}\nEND_BLOCK\n"
        for n in range(levels)
    )
    return f"{blocks}BLOCK b_{levels}()\nSET Y0\nEND_BLOCK\nX0 -> b_0"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("USE of_delay\nX0 -> off_delay K1", "did you mean off_delay?"),
        ("USE ../secret", "in or below the project's folder"),
        ("X0 -> off_delay K1", "add the line USE off_delay"),
        (DELAY + "X0 -> dealy K1", "did you mean delay?"),
        (DELAY + "X0 -> delay", "missing operand time"),
        (DELAY + DELAY, "already defined"),
        ("BLOCK a_b()\nOTT Y0\nEND_BLOCK\nX0 -> a_b\nX1 -> a_b", "unknown instruction OTT"),
        (
            BUMP + "X0 -> bump DT0 Y0\nX1 -> bump DT1 Y0",
            "duplicate coil Y0 (lamp), first used on line 4",
        ),
        ("BLOCK again()\nagain\nEND_BLOCK\nX0 -> again", "calls itself"),
        ("BLOCK a_b()\nOT Y0", "no END_BLOCK"),
        ("BLOCK MV(a)\nOT a\nEND_BLOCK", "cannot name a block"),
        ("BLOCK a_b(n)\nLOCAL n word\nEND_BLOCK", "already has a meaning"),
        ("BLOCK a_b()\nLOCAL n float\nEND_BLOCK", "relay, word, timer, label"),
        ("LOCAL n word", "belongs in a block"),
        ("BLOCK a_b()\nED\nEND_BLOCK\nX0 -> a_b", "cannot be in a block"),
        (DELAY + "X0 -> F11 K0 WR0 WR511 -> delay K1", "no relay is free"),
    ],
    ids=lambda text: text[-24:],
)
def test_one_mistake_gives_one_error(text, words):
    with pytest.raises(ProgramError) as caught:
        Plc.from_source(text)
    [error] = caught.value.diagnostics
    assert words in error.message


def test_expansion_is_bounded():
    with pytest.raises(ProgramError, match="no relay is free"):
        Plc.from_source(_doubling(15))
