"""Edits, as lines typed at a cursor, and the text that each must leave."""

import random

import pytest

from rungbox.base.memory.system import SystemRegisters
from rungbox.program.catalog import CATALOG
from rungbox.program.language.loader import load_text
from rungbox.program.language.program import Surroundings
from rungbox.program.language.sketch import arranging, completion, edits, entry, tree
from rungbox.program.language.sketch.entry import Entry
from rungbox.program.language.sketch.moves import Refusal
from rungbox.program.language.sketch.sketch import Sketch
from rungbox.program.language.sketch.splicing import Cursor
from rungbox.program.language.sketch.vocabulary import Setting
from rungbox.program.shipped import shipped


def sketched(text):
    return Sketch(text, Setting(SystemRegisters(), Surroundings()))


def on(sketch, ending):
    """The cursor on the first element whose text ends so."""
    for index, rung in enumerate(sketch.rungs):
        for number, stop in enumerate(tree.stops(rung.reading.tree())):
            if stop.instruction and stop.instruction.spelled().endswith(ending):
                return Cursor(index, number)
    return Cursor()


def drawn(text, at, lines):
    sketch = sketched(text)
    cursor = on(sketch, at or "nowhere")
    for line in lines.split("; "):
        if line == "delete":
            sketch, cursor = edits.delete(sketch, cursor)
            continue
        typed, how = entry.typed(sketch, line.removeprefix("to "))
        sketch, new = entry.built(sketch, entry.prefilled(sketch, typed))
        sketch, cursor = edits.place(sketch, cursor, new, "instead" if line[:3] == "to " else how)
    return sketch.text


@pytest.mark.parametrize(
    ("text", "at", "lines", "expected"),
    [
        ("", "", "ST X0; OR Y0; AN/ X1; OT Y0", "(X0 | Y0) & !X1 -> OT Y0\n"),
        ("", "", "ST X0; AN X1; OR Y0; AN/ X2; OT Y0", "(X0 & X1 | Y0) & !X2 -> OT Y0\n"),
        ("", "", "ST X0; OT Y0; AN X1; OT Y1", "X0 -> OT Y0 -> AN X1 -> OT Y1\n"),
        ("", "", "ST X0; ST X1; CT 1009 K4; OT Y0", "X0, X1 -> CT 1009 K4 -> OT Y0\n"),
        (
            "",
            "",
            "ST X0; AN X1; ST X2; AN X3; ORS; AN X4; OT Y0",
            "(X0 & X1 | X2 & X3) & X4 -> OT Y0\n",
        ),
        ("", "", "ST X0; ST X1; OR X2; ANS; OR X3; OT Y0", "X0 & (X1 | X2) | X3 -> OT Y0\n"),
        ("ED", "ED", "ST X0; OT Y0", "X0 -> OT Y0\nED"),
        ("ST X0\n?", "X0", "ST X1; KP R0", "ST X0\nST X1\nKP R0"),
        ("", "", "X0; TMX 0 2.5", "X0 -> TMX 0 K25\n"),
        ("", "", "OT Y0", "? -> OT Y0\n"),
        ("", "", "X0; !X1", "X0 & !X1 -> ?\n"),
        ("", "", "X0; TMX 3 s; TMX 0.25s", "X0 -> TMX 0 K30 -> TMR 1 K25\n"),
        ("", "", "X0; TMX 5 2h", "X0 -> TMY 5 K7200\n"),
        ("", "", "X0; KP R0; ST X1", "X0, X1 -> KP R0\n"),
        ("", "", "X0; MV 25 DT0; F309 1.5 DT2", "X0 -> F0 MV K25 DT0 -> F309 FMV f1.5 DT2\n"),
        ("", "", "AND> DT0 100000; OT Y0", "STD> DT0 K100000 -> OT Y0\n"),
        ("", "", "X0; off_delay 5s", "USE off_delay\n\nX0 -> off_delay K50\n"),
        ("X0 -> OT Y0", "Y0", "OT Y1; X1", "X0 -> OT Y0 -> AN X1 -> OT Y1"),
        ("X0 -> OT Y0 -> OT Y1", "Y0", "X1", "X0 -> PSHS -> AN X1 -> OT Y0 -> POPS -> OT Y1"),
        ("X0 -> OT Y0 -> OT Y1", "Y0", "delete", "X0 -> OT Y1"),
        ("X0 -> OT Y0", "X0", "delete", "? -> OT Y0"),
        ("X0 | X1 -> OT Y0", "X1", "delete", "X0 -> OT Y0"),
        ("X0, X1 -> CT 1008 K3 -> OT Y0", "K3", "delete", "X0 -> OT Y0"),
        ("X0 -> mv K1,DT0 ; a", "X0", "DF", "X0 -> DF -> mv K1,DT0 ; a"),
        ("X0 -> OT Y0", "X0", "to AN↓ X2", "fall(X2) -> OT Y0"),
        ("ST  X0   ; a\nOT  Y0   ; b", "X0", "OR Y0", "ST  X0   ; a\nOR  Y0\nOT  Y0   ; b"),
        ("ST X0 ; a\nAN X1 ; b\nOT Y0", "X0", "delete", "; a\nST X1 ; b\nOT Y0"),
        ("ST X0\nOT Y0\nED", "", "ST X1; OT Y1", "ST X0\nOT Y0\n\nST  X1\nOT  Y1\nED"),
        ("SSTP 0\nOT Y0\nSTPE", "Y0", "OT Y1", "SSTP 0\nOT Y0\nOT Y1\nSTPE"),
        ("SSTP 0\nOT Y0\nSTPE", "Y0", "X0", "SSTP 0\nST X0\nOT Y0\nSTPE"),
        ("X0 -> OT Typo", "Typo", "to OT Y0", "X0 -> OT Y0"),
    ],
)
def test_an_edit(text, at, lines, expected):
    assert drawn(text, at, lines) == expected


@pytest.mark.parametrize(
    ("text", "at", "lines", "reason"),
    [
        ("X0 -> OT Y0", "X0", "OT X1", "it is an input"),
        ("X0 -> OT Y0", "X0", "TMX 0 0.0005s", "cannot be counted"),
        ("X0 -> OT Y0", "X0", "TMX 0 5", "5 s, or the count K5"),
        ("X0 -> OT Y0", "X0", "AN XO", "did you mean X0"),
        ("X0 -> OT Y0", "X0", "ORS", "two half-made rungs"),
        ("X0 -> OT Y0", "X0", "KP R0", "ends its rung"),
        ("X0 -> OT Y0", "X0", "PSHS", "laid out for you"),
        ("X0 -> OT Y0", "X0", "OUT Y1", "OT"),
        ("SSTP 0\nOT Y0\nSTPE", "SSTP 0", "ST X0", "join two rungs"),
        ("X0 -> OT Y0\nOR X1\nOT Y1", "X0", "X2", "uses one result twice"),
        ("X0 (* why *) -> OT Y0", "X0", "X2", "comment"),
        ("X0 -> OT Y0\nLBL 1\nOT Y1", "Y1", "X2", "label"),
    ],
)
def test_a_refusal(text, at, lines, reason):
    with pytest.raises(Refusal, match=reason):
        drawn(text, at, lines)


def test_a_new_name_is_offered_a_free_device_and_declared():
    sketch = sketched("NAME A = R0\n\nX0 -> OT R1 -> F11 K0 DT0 DT9 -> OT Y0\n")
    offers = [
        completion.operands(sketch, CATALOG[key], n, "Horn", True)
        for key, n in [("OT", 0), ("F0", 1)]
    ]
    assert [[each.text for each in one] for one in offers] == [
        ["Horn = R2", "Horn = Y1"],
        ["Horn = DT10"],
    ]
    assert entry.built(sketch, Entry("OT", ["Horn = Y1"]))[0].texts[:3] == [
        "NAME A = R0",
        "NAME Horn = Y1",
        "",
    ]
    for wrong, reason in [
        ("a = Y1", "already the name"),
        ("Y2 = Y1", "already means"),
        ("Y1 ; x", "one operand"),
    ]:
        with pytest.raises(Refusal, match=reason):
            entry.built(sketch, Entry("OT", [wrong]))


def test_a_changed_name_is_read_again():
    first = sketched("NAME A = X0\nA -> OT Y0\nX1 -> OT Y1")
    second = first.with_text(first.text.replace("X0", "X5"))
    assert second.rungs[0].reading.meaning == ("ST X5", "OT Y0")
    assert second.rungs[1].reading is first.rungs[1].reading


def test_rungs_move_and_go_with_their_comments():
    sketch = sketched("; a\nX0 -> OT Y0\n\nX1 -> OT Y1 ; b\n\n; c\nX2 -> OT Y2\n")
    assert (
        arranging.move(sketch, 2, 0).sketch.text
        == "; c\nX2 -> OT Y2\n\n; a\nX0 -> OT Y0\n\nX1 -> OT Y1 ; b\n"
    )
    assert arranging.remove(sketch, 2).sketch.text == "; a\nX0 -> OT Y0\n\nX1 -> OT Y1 ; b\n"
    assert arranging.copy(sketch, 0).sketch.text.count("; a\nX0 -> OT Y0\n") == 2
    assert arranging.comment(sketch, 1, "new").sketch.text == sketch.text.replace("; b", "; new")


def test_every_instruction_of_the_list_can_be_placed():
    empty = sketched("")
    for choice in completion.instructions(empty, ""):
        typed, how = entry.typed(empty, choice.text)
        filled = entry.prefilled(empty, typed)
        is_mark = entry.spec_of(empty, typed.key).role is tree.Role.MARK
        sketch, new = entry.built(
            empty, Entry(filled.key, ["0" for _ in filled.operands]) if is_mark else filled
        )
        [rung] = edits.place(sketch, Cursor(), new, how).sketch.rungs
        stem = tree.with_stem(new.spec, "ST") if new.spec.role in tree.CONTACTS else new.spec
        assert stem.key in [each.spec.key for each in rung.reading.instructions]


@pytest.mark.parametrize(
    "path", sorted(shipped("programs").glob("*/main.lad")), ids=lambda path: path.parent.name
)
def test_a_sketch_has_the_rungs_that_the_loader_finds(path):
    text = path.read_text("utf-8")
    program = load_text(text, SystemRegisters(duplicate_coils="allow"))
    loaded = [
        tuple(each.spelled(False) for each in program.written[rung.start : rung.stop])
        for rung in program.written_rungs
    ]
    assert [
        each.reading.meaning for each in sketched(text).rungs if not each.is_definition
    ] == loaded


@pytest.mark.parametrize(
    ("word", "first"),
    [("add", "F20 +"), ("subtract", "F25 -"), ("multiply", "F30 *"), ("divide", "F32 %")],
)
def test_an_instruction_is_found_by_a_plain_word(word, first):
    assert completion.line(sketched(""), word, is_text=False)[1][0].text == first


def test_a_new_name_comes_before_special_relays_that_mention_it():
    assert (
        completion.operands(sketched(""), CATALOG["AN"], 0, "Start", True)[0].text == "Start = R0"
    )


def test_a_sketch_made_from_another_has_the_rungs_of_a_fresh_one():
    lines = ["ST X0", "ST X1", "OT Y0", "OT Y1", "AN X2", "OR X3", "ANS", "ORS", "PSHS", "POPS"]
    lines += ["KP R0", "SSTP 1", "LBL 1", "X0 &", "(", "K1", "", "; a", "?", "F0 MV"]
    lines += ["X0 -> OT Y2"] * 8
    dice, texts, sketch = random.Random(0), [], sketched("")
    for _ in range(700):
        at = dice.randint(0, len(texts))
        texts[at : at + dice.randrange(2 + len(texts) // 12)] = dice.choices(
            lines, k=dice.randrange(3)
        )
        sketch = sketch.with_text(text := "\n".join(texts))
        assert [each[:3] for each in sketch.rungs] == [each[:3] for each in sketched(text).rungs], (
            text
        )
