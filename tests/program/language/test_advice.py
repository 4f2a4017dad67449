"""Advice that is followed leads to a program that loads, and means what was intended."""

import re

import pytest

from rungbox import Plc, ProgramError
from rungbox.base.memory.system import SystemRegisters
from rungbox.program.catalog import CATALOG
from rungbox.program.language.hints.dialects import EQUIVALENTS
from rungbox.program.language.loader import load_text

NAMES = "NAME Left = X0\nNAME Right = X1\nNAME Ram = Y0\nNAME Belt = Y1\nNAME Reset = X2\n"
READ = "USE read_partner\nLeft -> read_partner K0 K1 R913C {} K1 DT0 K3 R1"
WRITE = "USE write_partner\nLeft -> write_partner K0 K1 R913C H1601 DT0 {} K1 K3 R1"


def findings(text):
    try:
        return load_text(text, SystemRegisters()).warnings
    except ProgramError as error:
        return [each for each in error.diagnostics if each.is_error]


def follow(text, finding):
    """The text after doing just what the message says; None if it offers nothing."""
    lines, message, place = text.split("\n"), finding.message, finding.place
    assert place.source.name == "<source>"
    line, at = lines[place.line - 1], place.column - 1
    if found := re.search(r"write the line as (.*)", message):
        lines[place.line - 1] = found[1]
    elif found := re.search(r"(?:with a line such as|add the line) (.*)", message):
        lines.insert(0, found[1])
    elif found := re.search(r"(?:register|input) (\d+) .* did you mean (\w+)\?", message):
        lines[place.line - 1] = re.sub(rf"K?{found[1]}", found[2], line)
    elif found := re.search(
        r"did you mean (.*?)\?|constant such as (K\d+)|write (H\w+) for", message
    ):
        word = r"[FP]\d+ \S+" if "with that number" in message else r"[^\s,()]+"
        lines[place.line - 1] = line[:at] + re.sub(word, found[found.lastindex], line[at:], count=1)
    else:
        return None
    return "\n".join(lines)


def mended(text):
    assert findings(text), "there is nothing to advise on"
    for _ in range(12):
        if not (found := findings(text)):
            return text
        text = follow(text, found[0])
        assert text, f"no advice in: {found[0].message}"
    pytest.fail(f"the advice goes round in circles: {text}")


def listing(text):
    program = load_text(text, SystemRegisters())
    return [each.spelled(by_name=False) for each in program.instructions]


MISTAKES = [
    # Slips
    ("XO -> OT YO", "X0 -> OT Y0"),
    ("ST Xl\nOT Y1O", "X1 -> OT Y10"),
    ("ST Left\n0T Ram", "X0 -> OT Y0"),
    ("ST Left\n0R Right\nOTRam", "X0 | X1 -> OT Y0"),
    ("STX0\nSETY1", "X0 -> SET Y1"),
    ("Left -> FO MV K3O DTO", "X0 -> F0 K30 DT0"),
    ("TS Left\nTO Ram", "X0 -> OT Y0"),
    ("STT Left\nOTT Ram", "X0 -> OT Y0"),
    ("Left -> SE Ram -> REST Belt", "X0 -> SET Y0 -> RST Y1"),
    ("Left -> TXM 0 K30", "X0 -> TMX 0 K30"),
    ("Lfet & Rigt -> OT Bellt", "X0 & X1 -> OT Y1"),
    ("Left -> F999 MV K1 DT0", "X0 -> F0 K1 DT0"),
    ("Left -> F999 + K1 DT0 DT1", "X0 -> F22 K1 DT0 DT1"),
    ("\N{CYRILLIC CAPITAL LETTER HA}0 -> OT Ram", "X0 -> OT Y0"),
    ("NAEM Lamp = Y2\nLeft -> OT Lamp", "X0 -> OT Y2"),
    ("USE of_delay\nLeft -> off_dealy K5", "USE off_delay\nX0 -> off_delay K5"),
    # Beginners
    ("Left -> Ram", "X0 -> OT Y0"),
    ("Right -> (Ram)", "X1 -> OT Y0"),
    ("Left -> RESET Ram", "X0 -> RST Y0"),
    ("Left -> ON Ram -> OFF Belt", "X0 -> SET Y0 -> RST Y1"),
    ("Left & Right OT Ram", "X0 & X1 -> OT Y0"),
    ("Left OT Ram", "X0 -> OT Y0"),
    ("Left => Ram", "X0 -> OT Y0"),
    ("Left --> OT Ram", "X0 -> OT Y0"),
    ("Left - > OT Ram", "X0 -> OT Y0"),
    ("Left -> OT Ram, Belt", "X0 -> OT Y0 -> OT Y1"),
    ("Left -> TMX 0 K5 OT Belt", "X0 -> TMX 0 K5 -> OT Y1"),
    ("Left -> !Ram", "X0 -> / -> OT Y0"),
    ("Left && !Right || Ram -> OT Ram", "X0 & !X1 | Y0 -> OT Y0"),
    ("left and not right -> out ram", "X0 & !X1 -> OT Y0"),
    ("Left * /Right + Belt -> OT Ram", "X0 & !X1 | Y1 -> OT Y0"),
    ("Left = 0 and Right == TRUE -> OT Ram", "!X0 & X1 -> OT Y0"),
    ("TRUE -> OT Belt", "R9010 -> OT Y1"),
    ("1 -> OT Belt", "R9010 -> OT Y1"),
    ("false | First_Scan -> OT Belt", "R9011 | R9013 -> OT Y1"),
    ("DT0 > 5 -> MV 0x1F DT1 -> MV -5 DT2", "DT0 > K5 -> F0 H1F DT1 -> F0 K-5 DT2"),
    ("Left -> FMV 1.5 DT0 -> MV 2#101 DT2", "X0 -> F309 f1.5 DT0 -> F0 H5 DT2"),
    ("Left -> MV K65535 DT0", "X0 -> F0 HFFFF DT0"),
    ("// Left -> OT Belt\nLeft -> OT Ram // it's on", "X0 -> OT Y0"),
    ("# note\n/* more */\nST Left -- a\nOT Ram # b", "X0 -> OT Y0"),
    ("Left -> off_delay K5", "USE off_delay\nX0 -> off_delay K5"),
    ("import pulse\nLeft -> pulse K5", "USE pulse\nX0 -> pulse K5"),
    # Names: each gets a free device of the kind that its uses need.
    ("(Start | Motor) & !Stop -> OT Motor", "(X3 | Y2) & !X4 -> OT Y2"),
    ("Left -> OT Lamp", "X0 -> OT Y2"),
    ("NAME Motor1 = Y2\nLeft -> OT Motor2", "X0 -> OT Y3"),
    ("Left -> MV Speed DT0", "X0 -> F0 DT2 DT0"),
    ("Wait -> OT Ram\nLeft -> TMX 0 K1 -> TMX Wait K2", "T1 -> OT Y0\nX0 -> TMX 0 K1 -> TMX 1 K2"),
    ("Lamp = Y5\nLeft -> OT Lamp", "X0 -> OT Y5"),
    ("NAME Lamp Y5\nLeft -> OT Lamp", "X0 -> OT Y5"),
    ("NAME Y5 = Lamp\nLeft -> OT Lamp", "X0 -> OT Y5"),
    ("NAME Lamp = Q0.5\nNAME Go = TRUE\nGo -> OT Lamp", "R9010 -> OT Y5"),
    ("NAME Wait = 3s\nLeft -> TMX 0 Wait", "X0 -> TMX 0 K30"),
    # Times
    ("Left -> TMX 0 3s", "X0 -> TMX 0 K30"),
    ("Left -> TMR 0 3 seconds", "X0 -> TMR 0 K300"),
    ("Left -> TMY 0 T#1m30s", "X0 -> TMY 0 K90"),
    ("Left -> TMX 0 50ms", "X0 -> TMR 0 K5"),
    ("Left -> TMY 0 1.5", "X0 -> TMX 0 K15"),
    ("Left -> TMX 0 2h", "X0 -> TMY 0 K7200"),
    ("Left -> TMX 0 K40000", "X0 -> TMY 0 K4000"),
    ("Left -> F137 2s DT0", "X0 -> F137 K200 DT0"),
    ("USE debounce\nLeft -> debounce 50ms", "USE debounce\nX0 -> debounce K5"),
    # Structured text
    ("IF Left THEN Ram", "X0 -> OT Y0"),
    ("IF Left AND NOT Right THEN Ram := TRUE; END_IF;", "X0 & !X1 -> SET Y0"),
    ("IF Left THEN Ram := TRUE; ELSE Ram := FALSE; END_IF;", "X0 -> OT Y0"),
    ("IF Left THEN Ram := FALSE; ELSE Ram := TRUE; END_IF;", "X0 -> / -> OT Y0"),
    ("IF Left THEN Ram := TRUE; Belt := FALSE; END_IF", "X0 -> SET Y0 -> RST Y1"),
    ("if DT0 > 5 then DT1 := DT2 - 1;", "DT0 > K5 -> F27 DT2 K1 DT1"),
    ("Ram := Left AND (Right OR Belt);", "X0 & (X1 | Y1) -> OT Y0"),
    ("Ram = Left & Right", "X0 & X1 -> OT Y0"),
    ("DT0 := 16#FF;", "R9010 -> F0 HFF DT0"),
    ("Left -> TON(T0, T#3s)\nT0.Q -> OT %QX1.0", "X0 -> TMX 0 K30\nT0 -> OT Y8"),
    # Mitsubishi and Omron
    ("LD M8000\nANI X1\nOUT M0\nEND", "R9010 & !X1 -> OT R0\nED"),
    ("LDI X0\nMOV K1 D0\nINC D0", "!X0 -> F0 K1 DT0 -> F35 DT0"),
    ("LD X0\nOUT T0 K30\nLD T0\nOUT Y0", "X0 -> TMX 0 K30\nT0 -> OT Y0"),
    ("LD> D0 K5\nADD D0 K1 D1\nSUB D0 K1 D2", "DT0 > K5 -> F22 DT0 K1 DT1 -> F27 DT0 K1 DT2"),
    ("Left -> PLS M1", "X0 -> DF -> OT R1"),
    ("LD NOT Left\nAND NOT Right\nRSET Ram", "!X0 & !X1 -> RST Y0"),
    # Siemens
    ("A I0.0\nO I1.1\n= Q0.0", "X0 | X9 -> OT Y0"),
    ("U Left\nU Right\nS Ram\nUN Right\nR Ram", "X0 & X1 -> SET Y0\n!X1 -> RST Y0"),
    ('"Left" AND #Right -> OT "Ram"', "X0 & X1 -> OT Y0"),
    ("I1 & SM0.5 -> OT Q1", "X1 & R901C -> OT Y1"),
    # Allen-Bradley
    ("XIC Left\nXIO Right\nOTU Ram", "X0 & !X1 -> RST Y0"),
    ("[XIC(Left),XIC(Ram)]XIO(Right)OTE(Ram);", "(X0 | Y0) & !X1 -> OT Y0"),
    ("SOR BST XIC I:0/1 NXB XIC B3:1/0 BND OTL O:0/10 EOR", "X1 | R10 -> SET YA"),
    ("GRT N7:0 5\nOTE Ram", "DT0 > K5 -> OT Y0"),
    # Modbus numbers its registers from 1, after a digit for the table.
    ("Left -> F146 H1301 K40011 K1 DT0", "X0 -> F146 H1301 K10 K1 DT0"),
    ("Left -> F146 H1301 K400011 K1 DT0", "X0 -> F146 H1301 K10 K1 DT0"),
    ("Left -> F146 H1301 K440001 K1 DT0", "X0 -> F146 H1301 H9C40 K1 DT0"),
    ("Left -> F146 H1401 K30001 K1 DT0", "X0 -> F146 H1401 K0 K1 DT0"),
    ("Left -> F146 H1201 K10002 K1 WR0", "X0 -> F146 H1201 K1 K1 WR0"),
    ("Left -> F145 H1601 DT0 40011 K1", "X0 -> F145 H1601 DT0 K10 K1"),
    ("Left -> F146 DT10 DT0 K40011 DT100", "X0 -> F146 DT10 DT0 K10 DT100"),
    (READ.format("H1301 K40001"), READ.format("H1301 K0")),
    (READ.format("H1401 K30011"), READ.format("H1401 K10")),
    (WRITE.format("40011"), WRITE.format("K10")),
]  # fmt: skip


@pytest.mark.parametrize(("typed", "intended"), MISTAKES, ids=[each[:50] for each, _ in MISTAKES])
def test_following_the_advice_gives_what_was_intended(typed, intended):
    assert listing(mended(NAMES + typed)) == listing(NAMES + intended)


def test_the_mended_program_does_what_was_typed():
    plc = Plc.from_source(mended(NAMES + "TRUE -> OT Belt\nIF Left THEN TON 0 3s -> Ram"))
    plc["Left"] = True
    plc.scan(2990)
    assert (plc["Belt"], plc["Ram"]) == (True, False)
    plc.scan(20)
    assert plc["Ram"]


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        *[(each, "no output yet") for each in (
            "Left & Right", "Left", "Left &", "Right | Lfet", "(Left | Right) & !Ram", "rise(Left)",
            "Left AND Right", "DT0 = K5", "NAME Home = X5\nHome", "NAME Max = X5\nMax & Left & Ram",
        )],
        ("Left Right", "Left is an operand"),
        ("Left -> Right", "Right is an operand"),
        ("NAME Open = X5\nOpen Left", "Open is an operand"),
        ("Left -> OT TRUE", "the device to change"),
        ("XO", "looks like X0"),
        ("IF Left", "a rung is its own IF"),
        ("this starts the pump", "a comment starts with ;"),
        ("D0", "unknown instruction"),
        ("Left -> OFF && Right", "unknown instruction OFF"),
        ("stop", "a comment starts with ;"),
        ("Left -> TMZ 0 K30", "TML or TMR or TMX or TMY"),
        ("Left -> TMX 3s", "a number and then a preset"),
        ("Left -> TMX 0 3", "K3 for 0.3 s or K30 for 3 s"),
        ("Left -> TMX 0 0.1ms", "cannot time"),
        ("Left -> TMY 0 K40000", "up to K32767"),
        ("Left -> TOF 0 K30", "off_delay"),
        ("Left -> OUT C0 K3", "count and reset"),
        ("Left -> MV 3s DT0", "only a timer"),
        ("DT0 > K40000 -> OT Ram", "STD> works on 32 bits"),
        ("Left -> F22 K40000 DT0 DT1", "F23 D+ works on 32 bits"),
        ("Left XOR Right -> OT Ram", "unexpected XOR"),
        ("T1 -> OT Ram\nLeft -> TMX 0 K1", "there is no timer 1"),
        ("!C1009 -> OT Ram", "there is no counter 1009"),
    ],
)  # fmt: skip
def test_where_the_meaning_is_open_there_is_no_guess(typed, words):
    [finding] = findings(NAMES + typed)
    assert words in finding.message
    assert follow(NAMES + typed, finding) is None


def test_a_line_inside_an_if_is_not_rewritten_as_if_it_stood_alone():
    text = NAMES + "IF Left THEN\n  Ram := TRUE;\nEND_IF;"
    assert [follow(text, each) for each in findings(text)] == [None] * 3


@pytest.mark.parametrize(
    "text",
    [
        "Left -> LEFT DT0 K1 DT10",
        'NAME Asc = X5\nAsc -> ASC "a&b" DT0',
        "T1 -> OT Ram\nLeft -> TMX 1 K1",
        "NAME Hc1s = X5\nHc1s -> HC1S K0 K100 Ram",
        "I0T0 -> OT Ram",
        "Left -> F146 H1301 K30011 K1 DT0",
    ],
)
def test_what_is_right_gets_no_advice(text):
    assert findings(NAMES + text) == []


@pytest.mark.parametrize("word", EQUIVALENTS)
def test_each_foreign_word_is_unknown_here_and_leads_to_an_instruction(word):
    spec = CATALOG[EQUIVALENTS[word].split()[0]]
    samples = {"bit": "R0", "counter": "1008", "word": "DT0", "long": "DT0"}
    text = " ".join([word, *(samples.get(each.type, "0") for each in spec.parameters)])
    assert f"did you mean {spec.title}?" in findings(f"ST X0\n{text}")[0].message


@pytest.mark.parametrize(
    ("call", "culprit", "words"),
    [
        (READ.format("H1301 K70000"), "K70000", "from of read_partner: K70000 does not fit"),
        (READ.format("H1301 K1").replace("K3", "f1.5"), "f1.5", "operand tries of read_partner"),
        (READ.format("H1301 K1").replace("R1", "X7"), "X7", "cannot write X7"),
        (READ.format("H1901 K1"), "read_partner", "function digit 9 is wrong"),
        ("USE pulse\nLeft -> pulse 30", "30", "K30 for 3 s or K300 for 30 s"),
        ("BLOCK put(n)\nMV n DT0\nMV n DT1\nEND_BLOCK\nLeft -> put K99999", "K99999", "16 bits"),
    ],
)  # fmt: skip
def test_a_bad_argument_is_reported_once_where_the_call_gives_it(call, culprit, words):
    [finding] = findings(NAMES + call)
    source, line, column, _ = finding.place
    assert (source.name, line) == ("<source>", len(source.lines))
    assert source.lines[-1].startswith(culprit, column - 1)
    assert words in finding.message
