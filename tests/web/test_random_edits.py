"""Random edits. The PLC that runs the text, the drawing and a boolean evaluator must agree."""

import os
import random
from collections import Counter
from itertools import product

import pytest

from rungbox import Plc
from rungbox.base.memory.system import SystemRegisters
from rungbox.program.language.program import Surroundings
from rungbox.program.language.sketch import arranging, edits, entry, tree
from rungbox.program.language.sketch.entry import Entry
from rungbox.program.language.sketch.moves import Refusal
from rungbox.program.language.sketch.sketch import Sketch
from rungbox.program.language.sketch.splicing import Cursor
from rungbox.program.language.sketch.vocabulary import Setting
from rungbox.web.pictures import picture

SETTING = Setting(SystemRegisters(), Surroundings())
START = """; A title

NAME Start = X0    ; 起動
NAME  Stop=X1

; Seal-in
\t(start|X2) &  !Stop  →  ot Y0      ; the motor

  10 ST  X 2        ; printed
  11 PSHS
     ; between
  12 AN/ Stop       (* closed *)
  13 OT
       Y1
  14 POPS
  15 OT  Y2
X3 -> OT Y3
OT Y4

; The end
"""
INPUTS = {"X0": 0, "Start": 0, "X1": 1, "Stop": 1, "X2": 2, "X3": 3}


def evaluate(series, power, bits, outputs):
    """Series is and, parallel is or, and / inverts what its block has so far."""
    for node in series:
        if isinstance(node, tree.Group):
            power &= any(evaluate(each, True, bits, outputs) for each in node.paths)
        elif isinstance(node, tree.Fork):
            for each in node.paths:
                evaluate(each, power, bits, outputs)
        elif node.spec.key == "/":
            power = not power
        elif node.spec.key == "OT":
            outputs[node.operand_texts[0]] = power
        else:
            power &= bits[INPUTS[node.operand_texts[0]]] != node.spec.key.endswith("/")
    return power


def flood(drawn, bits):
    """Follows the wires of the picture from the left rail, a column at a time."""
    powered, outputs, outer = {(row, 0) for row in range(drawn["rows"])}, {}, {}
    for column in range(drawn["columns"] + 1):
        for row, start, to_row, end in drawn["wires"]:
            joined = {(each, column) for each in range(row, to_row + 1)}
            if start == end == column and joined & powered:
                powered |= joined
        for row, start, _, end in drawn["wires"]:
            if start == column != end and (row, start) in powered:
                powered.add((row, end))
        for cell in (each for each in drawn["cells"] + drawn["ends"] if each["column"] == column):
            row, on = cell["row"], (cell["row"], column) in powered
            if cell["shape"] == "coil":
                outputs[cell["above"]] = on
            elif cell["shape"] == "contact":
                on &= bits[INPUTS[cell["above"]]] != (cell["inside"] == "/")
            elif cell["shape"] == "filter":
                on = not on
            elif cell["inside"] == "{":
                outer.setdefault(row, []).append(on)
                on = True
            elif cell["inside"] == "}":
                on &= outer[row].pop()
            if on and cell["shape"] != "coil":
                powered.add((row, column + 1))
    return outputs


def truth(sketch, how):
    finished = [each.reading for each in sketch.rungs if not each.reading.is_unfinished]
    drawn = [picture(each, sketch.vocabulary) for each in finished]
    table = []
    for bits in product([False, True], repeat=4):
        table.append(outputs := {})
        for reading, each in zip(finished, drawn, strict=True):
            if how == "drawing":
                outputs |= flood(each, bits)
            else:
                evaluate(reading.tree(), True, bits, outputs)
    return table


def run(text, names):
    plc, table = Plc.from_source(text), []
    for bits in product([False, True], repeat=4):
        for n, on in enumerate(bits):
            plc[f"X{n}"] = on
        plc.scan()
        table.append({name: bool(plc[name]) for name in names})
    return table


def random_edit(sketch, dice, coil):
    index = dice.randrange(len(sketch.rungs)) if sketch.rungs else -1
    stops = list(tree.stops(sketch.rungs[index].reading.tree())) if sketch.rungs else [None]
    blanks = [
        n for n, each in enumerate(stops) if each and each.instruction and each.instruction.is_blank
    ]
    stop = dice.choice(blanks) if blanks and dice.random() < 0.8 else dice.randrange(len(stops))
    cursor = Cursor(index, stop, dice.randrange(len(stops)) if dice.random() < 0.3 else None)
    contact = Entry(dice.choice(["AN", "AN/"]), [dice.choice(list(INPUTS))])

    def place(what, how="series"):
        return lambda: edits.place(sketch, cursor, entry.built(sketch, what)[1], how)

    choices = {
        "contact": (6, place(contact)),
        "branch": (5, place(contact, "parallel")),
        "change": (1, place(contact, "instead")),
        "invert": (1, place(Entry("/"))),
        "coil": (5, place(Entry("OT", [coil]))),
        "delete": (3, lambda: edits.delete(sketch, cursor)),
        "add": (0.5, lambda: arranging.add(sketch, index)),
        "remove": (0.3, lambda: arranging.remove(sketch, index)),
        "move": (1, lambda: arranging.move(sketch, index, dice.randrange(len(sketch.rungs) or 1))),
        "comment": (
            1,
            lambda: arranging.comment(sketch, index, dice.choice(["", "a (* b", "X0\n;"])),
        ),
    }
    [name] = dice.choices(list(choices), [weight for weight, _ in choices.values()])
    return name, index, choices[name][1]


@pytest.mark.parametrize("seed", range(int(os.environ.get("DRAWINGS", "8"))))
def test_text_drawing_and_evaluator_agree_and_other_lines_stay(seed):
    dice, sketch, done = random.Random(seed), Sketch(START, SETTING), Counter()
    for count in range(40):
        name, index, edit = random_edit(sketch, dice, f"R{count + 10}")
        try:
            new, _ = edit()
        except Refusal as refusal:
            assert "select" in str(refusal) or "cannot take this place" in str(refusal)
            continue
        done[name] += 1
        if name == "move":
            assert Counter(new.texts) == Counter(sketch.texts)
        elif sketch.rungs:
            top, start, stop, *_ = sketch.rungs[index]
            first = {"add": stop, "comment": top, "remove": top - 1, "delete": top - 1}.get(
                name, start
            )
            assert new.texts[:first] == sketch.texts[:first]
            assert new.texts[len(new.texts) - len(sketch.texts[stop:]) :] == sketch.texts[stop:]
        if name in ("contact", "branch", "change", "invert", "coil"):
            comments = [
                [each.comment for each in s.outline.lines if each.comment] for s in (new, sketch)
            ]
            assert comments[0] == comments[1]
        sketch = Sketch(new.text, SETTING)
        expected = truth(sketch, "evaluator")
        assert truth(sketch, "drawing") == expected, sketch.text
        assert run(sketch.text, expected[0]) == expected, sketch.text
    assert done.total() > 20


@pytest.mark.parametrize("seed", range(4))
def test_a_contact_that_changes_nothing_changes_nothing(seed):
    """X3 is on in series, and off in a branch; the other inputs must give what they gave."""
    dice, sketch = random.Random(seed), Sketch(START.replace("X3 ->", "X0 ->"), SETTING)
    names = [f"Y{n}" for n in range(5)]
    expected = run(sketch.text, names)[1::2]
    for _ in range(25):
        index = dice.randrange(len(sketch.rungs))
        count = len(list(tree.stops(sketch.rungs[index].reading.tree())))
        key, how = dice.choice([("AN", "series"), ("AN/", "parallel")])
        cursor = Cursor(index, dice.randrange(count), dice.choice([None, dice.randrange(count)]))
        try:
            sketch, _ = edits.place(sketch, cursor, entry.built(sketch, Entry(key, ["X3"]))[1], how)
        except Refusal:
            continue
        assert run(sketch.text, names)[1::2] == expected, sketch.text
    assert sketch.text.count("X3") > 10
