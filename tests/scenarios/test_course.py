"""Each lesson's solution passes. Its starter, and what a student might well write, do not."""

import pytest

from rungbox.program.language.encoding import read_source
from rungbox.scenarios import course
from rungbox.scenarios.suite import Suite
from rungbox.scenarios.syntax import read_scenarios

LESSONS = course.lessons()
# Slips in the solution: what is replaced, by what, and what the message should then say.
SLIPS = {
    "01-contacts": [
        ("Left | Right ->", "(Left | Right) & !Ram ->", "both buttons are pressed, too"),
        ("!GuardOpen", "GuardOpen", "guard closed"),
        ("Left | Right ->", "Left & Right ->", "in parallel"),
        ("OT Lamp", "SET Lamp", "should go off"),
        ("Left & Right &", "(Left | Right) &", "in series"),
        (" & !GuardOpen", "", "guard is open"),
    ],
    "02-latching": [
        ("!Stop", "Stop", "Stop needs a closed contact"),
        ("(Start | Motor)", "Start & Motor", "Motor goes round Start"),
        ("(Start | Motor) & !Stop", "Start & !Stop | Motor", "break the seal-in"),
        ("Start |", "!Start |", "Start needs an open contact"),
        ("(Start | Motor)", "Start", "seal it in"),
        ("(Start | Motor) & !Stop", "Start | Motor & !Stop", "Stop must win"),
    ],
    "03-interlocks": [
        ("!Open", "Open", "need closed contacts"),
        ("(OpenButton | Up)", "OpenButton", "seal Up in"),
        (
            "(CloseButton | Down) & !Closed & !Beam",
            "(CloseButton | Down & !Beam) & !Closed",
            "after the branch",
        ),
        (" & !Up ->", " ->", "interlock each"),
        (" & !Open", "", "limit switch"),
        (" & !Beam", "", "hit the car"),
    ],
    "04-edges": [
        ("fall(Button)", "!Button", "use an edge contact"),
        ("fall(Button)", "rise(Button)", "falling edge"),
        ("Button -> ALT", "Button -> OT", "should stay on"),
        ("Button -> ALT Light", "Button & !Light -> OT Light", "stay steady"),
    ],
    "05-timers": [
        ("Main & !T0", "!T0", "need Main"),
        ("!T0", "T0", "closed one"),
        ("(Start | Main)", "Start", "seal it in"),
        ("T1 -> OT", "T0 -> OT", "leave a pause"),
        ("K30", "K3", "tenths of a second"),
    ],
    "06-counters": [
        ("K3", "K2", "preset should be 3"),
        ("(Start | Belt)", "Start", "seal it in"),
        ("fall(Box)", "Box", "falling edge"),
        ("Start & Full", "R9011", "reset the counter"),
        ("K3", "K4", "third box"),
    ],
    "07-arithmetic": [
        ("R9010", "R9013", "divide it by 40"),
        ("< K70", "<= K70", "not only above it"),
        ("K30", "K40", "below 30"),
        ("(Percent < K30 | Pump) & ", "Percent < K30 & ", "seal it in"),
        (" & Percent < K70", "", "overflowed"),
        ("K40", "K400", "divide it by 40"),
    ],
    "08-step-ladder": [
        ("OT Green", "SET Green", "plain coils"),
        ("K20", "K2", "last 2 s"),
        ("R0 | Walk ->", "R0 ->", "Red should stay on"),
        ("K50 -> NSTL 0", "K50 -> CSTP 3", "return to green"),
        ("R9013 -> NSTL 0", "", "first step"),
    ],
    "09-pid": [
        ("F0 MV Temperature DT102 -> ", "", "measured value"),
        ("K1800", "K180", "in tenths"),
    ],
    "10-modbus": [
        ("rise(Clock)", "rise(R901C)", "five times a second"),
        ("fall(Clock)", "fall(R901C)", "five times a second"),
        ("K20 K1", "K20 K2", "one word only"),
        ("K10 K1 Speed", "H10 K1 Speed", "H10 would be 16"),
        ("fall(Clock)", "rise(Clock)", "ignored while another runs"),
    ],
    "11-plc-to-plc": [
        ("fall(Clock)", "rise(Clock)", "taking turns"),
        ("< K10", "<= K10", "stop at ten"),
        ("R9010 -> F0 MV K0 Permit\n", "", "should be 0"),
        ("R9013 -> F7 MV2 K1 K1 Control\n", "", "word count is 0"),
    ],
    "12-serial": [
        ("rise(Clock)", "rise(R901D)", "every second"),
        ("Received & DT201 = H3D57 ->", "Received ->", "E45"),
        ("DT202 K4", "DT202 K3", "four digits"),
        ("DT100 K2", "DT100 K3", "nothing else"),
    ],
    "13-lost-link": [
        ("Fresh & Level", "Answered & Level", "one scan only"),
        ("< K50", "<= K50", "off at 50"),
        ("Fresh & Level", "!LinkLost & Level", "first answer"),
        ("OT LinkLost", "SET LinkLost", "alarm should clear"),
        ("K10 -> OT", "K3 -> OT", "ridden out"),
    ],
    "14-logging": [
        ("Shift & rise", "rise", "between two shifts"),
        ("fall(Shift) -> F421 LOGED K0\n", "", "stop the log"),
        ("F35 +1 Count -> F422 LOGSMPL K0", "F422 LOGSMPL K0 -> F35 +1 Count", "count first"),
        ("rise(Part)", "Part", "rising edge"),
    ],
    "15-sorting": [
        ("R9010", "Box", "R9010"),
        ("K20", "K18", "early"),
        ("(Tall | On", "(Box | On", "Tall, not Box"),
        ("(Tall | OnItsWay)", "Tall", "seal it in"),
    ],
    "16-lift": [
        ("K30", "K20", "for 3 s"),
        (" & DoorClosed", "", "wait for DoorClosed"),
        (" & !Up -> OT Down", " -> OT Down", "together"),
        (" | Wants2 & At2", "", "stop at floor 2"),
    ],
    "17-positioning": [
        ("K300", "K100", "300 ms"),
        (" -> F0 MV H100 Control", "", "H100"),
        ("H1131", "H1130", "away from home"),
        ("rise(NearHome) -> F0 MV H110 Control -> F0 MV H100 Control\n", "", "near-home bit"),
        ("rise(Index)", "Index", "one move"),
        (" & Homed & ", " & ", "until it has been homed"),
    ],
}


# Other right answers, as the rungs that follow the starter.
ANSWERS = {
    "01-contacts": [
        "R0 & !GuardOpen -> OT Ram\nLeft & Right -> OT R0\n!(!Left & !Right) -> OT Lamp"
    ],
    "02-latching": [
        "Start -> SET Motor\nStop -> RST Motor",
        "R0 -> OT Motor\nrise(Start), Stop -> KP R0",
    ],
    "03-interlocks": [
        """rise(OpenButton) & !Down -> SET Up
        rise(CloseButton) & !Up -> SET Down
        Open -> RST Up
        Closed | Beam -> RST Down""",
        # It opens again for a car.
        """(OpenButton | Up | R0) & !Open & !Down -> OT Up
        Down & Beam -> OT R0
        (CloseButton | Down) & !Closed & !Beam & !Up -> OT Down""",
    ],
    "04-edges": [
        """rise(Button) -> OT R0
        R0 & !Light | !R0 & Light -> OT Light
        fall(Button) -> F20 + K1 Releases"""
    ],
    "05-timers": [
        "Start, Stop -> KP Main\nMain & !T0 -> OT Star\nMain & T1 -> OT Delta\n" + timers
        for timers in (
            "Main -> TMY 0 K3\nMain -> TMX 1 K31",
            "Main -> TMX 0 K29\nMain & !Star -> TMR 1 K5",
            "Main -> TMX 0 K31\nT0 -> TMX 1 K2",
        )
    ],
    "06-counters": [
        "(Start | Belt) & !Full -> OT Belt\nfall(Box), Start -> CT 1008 K3 -> OT Full",
        """rise(Start) -> F0 MV K0 DT0 -> SET Belt
        fall(Box) -> F35 +1 DT0
        DT0 >= K3 -> OT Full -> RST Belt""",
    ],
    "07-arithmetic": [
        """R9010 -> F22 + Raw K20 DT1 -> F32 % DT1 K40 Percent
        Percent < K30, Percent >= K70 -> KP Pump
        Demand -> OT Valve""",
        """Raw <= K1200 -> SET Pump
        Raw > K2800 -> RST Pump
        R9010 -> F30 * Raw K100 DT2 -> F33 D% DT2 K4000 DT4 -> F0 MV DT4 Percent
        Demand -> OT Valve""",
    ],
    "08-step-ladder": [
        f"""(Button | R0) & !T2 -> OT R0
        !R0 -> OT Green
        R0 & !T0 -> OT Amber
        R0 & T0 -> OT Red
        R0 & T1 -> OT Walk
        R0 -> TMX 0 K{20 + out} -> TMX 1 K{10 + out} -> TMX 2 K{50 + out}"""
        for out in (-1, 1)
    ],
    "09-pid": [
        """R9010 -> F0 MV K1800 DT201 -> F0 MV K10000 DT205 -> F0 MV DT203 Power
        R9010 -> F0 MV K150 DT206 -> F0 MV K250 DT207 -> F0 MV K50 DT209
        R9010 -> F0 MV Temperature DT202 -> F355 PID DT200"""
    ],
    "10-modbus": [
        f"""{tick} -> OT R1 -> ALT R0
        Ready & R1 & R0 -> F469 UNITSEL K100 K1 -> F145 SEND HE601 Wanted K20 K1
        Ready & R1 & !R0 -> F469 UNITSEL K100 K1 -> F146 RECV HE301 K10 K1 Speed"""
        for tick in ("rise(R901A)", "!T0 -> TMX 0 K1", "rise(R9019)")
    ],
    "11-plc-to-plc": [
        """R9010 -> F0 MV K1 DT10 -> F0 MV K1 DT11
        Bottles >= K10 -> F0 MV K0 Permit
        Bottles <= K9 -> F0 MV K1 Permit
        Ready & fall(Clock) -> F469 UNITSEL K100 K1 -> F146 RECV Control DT0 K100 Bottles
        Ready & rise(Clock) -> F469 UNITSEL K100 K1 -> F145 SEND Control Permit DT0 K200"""
    ],
    "12-serial": [
        """rise(Received) & DT201 = H3D57 -> F76 ABIN DT202 K4 Weight
        Received & DT201 <> H3D57, Received & DT201 = H3D57 -> KP Overload
        !T0 -> TMX 0 K10 -> F95 ASC "W?" DT101 -> F159 MTRN DT100 K2 K1"""
    ],
    "13-lost-link": [
        """Answered -> SET Fresh -> RST LinkLost
        Fresh & !LinkLost & Level <= K49 -> OT Pump
        !Answered -> TMY 0 K1 -> SET LinkLost"""
    ],
    "14-logging": [
        """!Shift -> F0 MV K0 Count
        fall(Shift) -> F421 LOGED K0
        rise(Shift) -> F420 LOGST K0 -> F0 MV K0 Count
        rise(Part & Shift) -> F20 + K1 Count -> F422 LOGSMPL K0"""
    ],
    "15-sorting": [
        f"""!R9011 -> OT Belt
        rise(Tall), T1 -> KP OnItsWay
        OnItsWay -> TMX 0 K{wait} -> OT Pusher
        Pusher -> TMX 1 K3"""
        for wait in (19, 21)
    ],
    "16-lift": [
        # It keeps its direction on the way down too, and waits a moment before it opens.
        """Call1 -> SET Wants1
        Call2 -> SET Wants2
        Call3 -> SET Wants3
        Wants1 & At1 | Wants2 & At2 | Wants3 & At3 -> OT Arrived -> TMX 1 K2 -> SET Door
        Door & At1 -> RST Wants1
        Door & At2 -> RST Wants2
        Door & At3 -> RST Wants3
        Door -> TMX 0 K32 -> RST Door
        At3 | At2 & Wants1 & !Wants3 & !Up, At1 | At2 & Wants3 & !Wants1 & !Down -> KP R5
        DoorClosed & !Door & !Arrived -> OT R6
        R6 & !R5 & (Wants3 | Wants2 & At1 | Up) -> OT Up
        R6 & R5 & (Wants1 | Wants2 & At3 | Down) -> OT Down"""
    ],
    "17-positioning": [
        """R9010 -> F191 DMV3 H1131 K200 K2000 HomeTable -> F191 DMV3 K100 K0 K0 DT106
        R9010 -> F191 DMV3 H1100 K500 K5000 MoveTable -> F191 DMV3 K350 K4000 K0 DT126
        rise(Home & !AtHome) -> F171 SPDH HomeTable K0 -> RST Homed
        rise(NearHome) -> F0 MV H110 Control -> F0 MV H100 Control
        rise(AtHome) -> SET Homed
        Homed & rise(Index) -> F171 SPDH MoveTable K0"""
    ],
}


def first_failure(lesson, program=None):
    suite = Suite(LESSONS[lesson], program)
    results = map(suite.run, read_scenarios(read_source(LESSONS[lesson] / "lesson.scenario")))
    return next((each for each in results if each.outcome != "passed"), None)


@pytest.mark.parametrize("lesson", LESSONS)
def test_the_solution_passes_and_the_starter_gets_a_hint(lesson):
    assert first_failure(lesson, LESSONS[lesson] / "solution/main.lad") is None
    hint = first_failure(lesson).summary
    assert f'"{hint}"' in (LESSONS[lesson] / "lesson.scenario").read_text()
    assert len(SLIPS[lesson]) >= 2


@pytest.mark.parametrize(
    ("lesson", "number"), [(key, n) for key in LESSONS for n in range(len(ANSWERS[key]))]
)
def test_another_right_answer_passes(folder, lesson, number):
    starter = (LESSONS[lesson] / "main.lad").read_text()
    (folder / "main.lad").write_text(starter + ANSWERS[lesson][number])
    failure = first_failure(lesson, folder / "main.lad")
    assert not failure, failure.text


@pytest.mark.parametrize(
    ("lesson", "old", "new", "message"),
    [(key, *slip) for key, slips in SLIPS.items() for slip in slips],
)
def test_the_first_hint_fits_the_slip(folder, lesson, old, new, message):
    (folder / "main.lad").write_text(
        (LESSONS[lesson] / "solution/main.lad").read_text().replace(old, new)
    )
    assert message in first_failure(lesson, folder / "main.lad").summary
