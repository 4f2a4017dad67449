"""From a name to its value: ``Motor``, ``DT0:f32``, ``press.DT100``, ``meter.IR12:f32:HL``.

Every front end finds its values here.
"""

from rungbox.base.memory.devices import DeviceError, match_device
from rungbox.base.memory.formats import split_type
from rungbox.base.memory.literals import View
from rungbox.bench.equipment.base import Model
from rungbox.bench.plants.plant import Plant
from rungbox.bench.running.probes import CastProbe, ItemProbe, MemoryProbe, Probe, WordsProbe
from rungbox.bench.running.wiring import Wiring
from rungbox.program.language.program import Program


def probe(text: str, wiring: Wiring, names: Program | None = None, home: str = "") -> Probe:
    """A name with no member is of the PLC ``home``, or else of the first. Raises ValueError.

    ``names`` stands in for the first PLC's program, as a teacher's does for a student's.
    """
    first = next(iter(wiring.controllers), "")
    member, dot, rest = text.lstrip().partition(".")
    if not dot:
        member, rest = home or first, member
    if owner := wiring.devices.get(member) or wiring.plants.get(member):
        found = item_probe(owner, rest if rest in owner.items else rest.strip())
        found.value()
        return found
    if not (controller := wiring.controllers.get(member)):
        raise DeviceError(_about_member(text.strip(), member, wiring))
    name, format = split_type(rest.strip())
    is_stood_in = member == first and names and name.upper() in names.names
    program = names if names and is_stood_in else controller.program
    if not dot and name.upper() not in program.names and not match_device(name, program.system.dt):
        _suggest_member(name, member, wiring)
    return MemoryProbe(controller, View.of(program.device(name), format))


def owner_named(name: str, wiring: Wiring) -> Model | Plant:
    if not (owner := wiring.devices.get(name) or wiring.plants.get(name)):
        raise ValueError(f"there is no device named {name}")
    return owner


def item_probe(owner: Model | Plant, text: str) -> Probe:
    item, format = owner.split_type(text) if isinstance(owner, Model) else split_type(text)
    if format is None:
        return ItemProbe(owner, item)
    if isinstance(owner, Model) and (words := owner.typed_words(item, format)):
        return WordsProbe(owner, *words)
    return CastProbe(owner, item, format)


def _about_member(text: str, member: str, wiring: Wiring) -> str:
    joined = text.replace(".", "_")  # as an FPWIN Pro instance's pins are named
    if any(joined.upper() in each.program.names for each in wiring.controllers.values()):
        return f"no member named {member}; did you mean {joined}?"
    known = ", ".join([*wiring.members, *wiring.plants])
    if not member:
        return f"there is no PLC to have {text}; write MEMBER.{text}, with one of {known}"
    return f"no member named {member}; the project has {known}"


def _suggest_member(name: str, home: str, wiring: Wiring) -> None:
    """Raises if the name, which the PLC lacks, is a member's or belongs to one."""
    if name in wiring.members or name in wiring.plants:
        raise DeviceError(f"{name} is a member; name one of its values, as {name}.ITEM")
    owners: dict[str, Model | Plant] = {**wiring.devices, **wiring.plants}
    having = [n for n, each in wiring.controllers.items() if name.upper() in each.program.names]
    having += [n for n, each in owners.items() if name in each.items]
    having += [
        n for n, m in wiring.devices.items() if any(s.number(name) is not None for s in m.series)
    ]
    if having:
        raise DeviceError(f"{home} has no {name}; did you mean {having[0]}.{name}?")
