import pytest

from rig.script import play


@pytest.mark.parametrize(
    ("call", "script"),
    [
        ("off_delay K20", ". Y0?0 X0=1 . Y0?1 X0=0 +2s Y0?1 . Y0?0"),
        ("pulse K5", ". X0=1 . X0=0 +499ms Y0?1 . Y0?0 X0=1 +2s Y0?0"),
        (
            "retentive_timer K10 X1 DT0",
            "X0=1 +650ms X0=0 +5s DT0?6 X0=1 +345ms Y0?0 +10ms Y0?1 +1s DT0?10 X1=1 . Y0?0",
        ),
        ("blinker K1 K3", "X0=1 +100ms Y0?1 . Y0?0 +299ms Y0?0 +5ms Y0?1 X0=0 . Y0?0"),
        ("debounce K2", "X0=1 +15ms X0=0 . X0=1 +20ms Y0?0 . Y0?1 X0=0 +15ms Y0?1 +10ms Y0?0"),
        ("hysteresis DT0 K10 K20", "X0=1 DT0=19 . Y0?0 DT0=20 . DT0=11 . Y0?1 DT0=10 . Y0?0"),
        ("scale DT0 K800 K4000 K0 K1000 DT1", "X0=1 DT0=2400 . DT1?500 DT0=0 . DT1?0"),
        (
            "moving_average DT0 DT10 DT13 DT1",
            "X0=1 DT0=100 . DT1?100 DT0=200 .2 DT1?150 .5 DT1?200",
        ),
        ("hour_meter DT0 DT2", "X0=1 +3725s DT0?1,0,125 X0=0 +10s DT2?125"),
        (
            "alarm X1 Y1 Y2",
            "X0=1 . X0=0 +100ms WY0?5 +500ms WY0?7 X1=1 . WY0?0 X0=1 . Y2?1 X1=0 . X1=1 +1s WY0?3",
        ),
        (
            "motor_starter X1 K10 X2 Y1 Y2",
            "X0=1 +500ms WY0?2 X1=1 +2s WY0?3 X1=0 +1.1s WY0?4 X0=0 X2=1 . WY0?0",
        ),
    ],
    ids=lambda text: text.split()[0],
)
def test_block(call, script):
    play(f"USE {call.split()[0]}\nX0 -> {call} -> OT Y0", script)
