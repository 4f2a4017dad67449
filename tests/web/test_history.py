from rungbox import Plc
from rungbox.web.history import History

STEPS = """
X0 -> NSTL 0
SSTP 0
X1 -> NSTL 17
SSTP 17
X2 -> CSTP 17
STPE
"""


def test_an_sstp_is_on_only_while_its_process_runs_now_and_in_the_past():
    plc = Plc.from_source(STEPS)
    history = History(plc._controller)
    instructions = plc._controller.program.instructions
    heads = [n for n, each in enumerate(instructions) if each.spec.key == "SSTP"]

    def running(frame):
        return [history.at(frame).flow.sensed(each).is_on for each in heads]

    expected = {"X3": [False, False], "X0": [True, False], "X1": [False, True], "X2": [False] * 2}
    for button, states in expected.items():
        plc[button] = True
        plc.scan()
        plc[button] = False
        history.record()
        assert running(None) == states
    assert [running(frame) for frame in range(4)] == list(expected.values())
