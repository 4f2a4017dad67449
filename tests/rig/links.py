"""PLCs p1, p2 and so on, on one PLC link, in the working folder."""

from pathlib import Path

from rungbox import Bench


def station(number, highest, relays=1, registers=2, program="", keys="", port="", **link):
    """The table of one, which sends its share of the words. ``link`` has keys as TOML has them."""
    Path(f"p{number}.lad").write_text(program)
    first = number - 1
    link = {
        "send_relays": f'"WL{first * relays}-WL{number * relays - 1}"',
        "send_registers": f'"LD{first * registers}-LD{number * registers - 1}"',
        "highest_station": highest,
    } | link
    port = port or f"station = {number}"
    return f"""
[plc.p{number}]
program = "p{number}.lad"
com.1 = {{ protocol = "plc-link", line = "bus", {port} }}
link.0 = {{ {", ".join(f"{key} = {value}" for key, value in link.items())} }}
{keys}
"""


def write(*tables):
    Path("rungbox.toml").write_text("".join(tables))


def linked(*tables):
    write(*tables)
    return Bench.load(".")


def link_of(count, **each):
    return linked(*(station(n + 1, count, **each) for n in range(count)))


def traced(bench):
    """A list that gets each frame as (microseconds, text)."""
    heard = []
    bench._wiring.lan.tap.watchers.append(lambda frame: heard.append((frame.time, frame.text)))
    return heard
