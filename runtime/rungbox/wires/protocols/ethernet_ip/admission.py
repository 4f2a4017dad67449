"""Whether a target has what a Forward Open asks for. ``check`` asks the same, before any run."""

from collections.abc import Sequence
from typing import NamedTuple

from rungbox.wires.protocols.ethernet_ip import cip, connections
from rungbox.wires.protocols.ethernet_ip.cip import Class, Kind
from rungbox.wires.protocols.ethernet_ip.connections import (
    Delivery,
    ForwardOpen,
    Layout,
    Name,
    Points,
    spelled,
)
from rungbox.wires.protocols.ethernet_ip.identity import Identity
from rungbox.wires.protocols.ethernet_ip.status import CipError, Extended, connection_failure

_CLASS_BITS, _TRIGGER_BITS = 0x0F, 0x70
_HEARTBEATS = {0: Layout(0, False), 2: Layout(0, False), 6: Layout(0, True)}  # by their size


class Assembly(NamedTuple):
    """A block of data that a target offers."""

    name: Name
    size: int  # in bytes
    is_output: bool = False


class Profile(NamedTuple):
    """What a target's EDS file would say."""

    identity: Identity
    assemblies: Sequence[Assembly]
    has_header: bool  # whether its inputs begin with RUN or IDLE
    configuration: int | None = None  # the instance that a path must name; None takes any

    def assembly(self, name: Name | None, is_output: bool) -> Assembly | None:
        return next(
            (a for a in self.assemblies if (a.name, a.is_output) == (name, is_output)), None
        )


class Plan(NamedTuple):
    input: Assembly
    input_layout: Layout
    output: Assembly | None  # None for a connection that is input only
    output_layout: Layout


def require_path(path: bytes, identity: Identity, class_: Class) -> None:
    """Raises CipError unless it ends at this target, and in that class."""
    try:
        segments = list(cip.segments(path))
    except CipError as error:
        raise connection_failure(Extended.INVALID_SEGMENT_IN_CONNECTION_PATH, error.why) from None
    for each in segments:
        if each.kind is Kind.KEY:
            identity.require_key(each.data)
        elif each.kind is Kind.PORT:
            why = "its path has a route or a slot, and there is no backplane"
            raise connection_failure(Extended.PORT_NOT_AVAILABLE, why)
        elif each.kind is Kind.CLASS and each.number != class_:
            why = f"its path names class {each.number}, not {class_:d}"
            raise connection_failure(Extended.INVALID_APPLICATION_PATH, why)


def admit(asked: ForwardOpen, profile: Profile, may_omit_header: bool = False) -> Plan:
    """Raises CipError."""
    _require_transport(asked)
    require_path(asked.path, profile.identity, Class.ASSEMBLY)
    points, wanted = Points.of(asked.path), profile.configuration
    if None not in (wanted, points.configuration) and wanted != points.configuration:
        why = f"the configuration is instance {wanted}, not {points.configuration}"
        raise connection_failure(Extended.INVALID_CONFIGURATION_PATH, why)
    if not (input := profile.assembly(points.input, is_output=False)):
        raise _no_such(points.input, profile, is_output=False)
    input_layout = Layout(input.size, profile.has_header)
    if may_omit_header and asked.input.size == (bare := Layout(input.size, False)).total:
        input_layout = bare
    _require_size(Extended.INVALID_INPUT_SIZE, input, input_layout, asked.input.size)
    if output := profile.assembly(points.output, is_output=True):
        output_layout = Layout(output.size, True)
        _require_size(Extended.INVALID_OUTPUT_SIZE, output, output_layout, asked.output.size)
        return Plan(input, input_layout, output, output_layout)
    if asked.output.size not in _HEARTBEATS:
        raise _no_such(points.output, profile, is_output=True)
    return Plan(input, input_layout, None, _HEARTBEATS[asked.output.size])


def _require_transport(asked: ForwardOpen) -> None:
    low, high = connections.RPI_LIMITS
    faults = {
        Extended.TRANSPORT_CLASS_NOT_SUPPORTED: (
            asked.transport & _CLASS_BITS != connections.CYCLIC_CLASS_1,
            "cyclic data go in transport class 1",
        ),
        Extended.TRIGGER_NOT_SUPPORTED: (
            asked.transport & _TRIGGER_BITS,
            "the trigger must be cyclic, not a change of state",
        ),
        Extended.TIMEOUT_MULTIPLIER_NOT_ACCEPTABLE: (
            asked.multiplier not in connections.MULTIPLIERS,
            "a time-out is 4 to 512 RPIs",
        ),
        Extended.INVALID_OUTPUT_CONNECTION_TYPE: (
            asked.output.delivery is not Delivery.POINT_TO_POINT,
            "outputs and heartbeats go point to point",
        ),
        Extended.INVALID_INPUT_CONNECTION_TYPE: (
            asked.input.delivery not in (Delivery.POINT_TO_POINT, Delivery.MULTICAST),
            "inputs go point to point, or by multicast",
        ),
        Extended.RPI_NOT_SUPPORTED: (
            not all(low <= each.rpi <= high for each in (asked.input, asked.output)),
            "an RPI is 1 ms to 10 s",
        ),
    }
    for code, (applies, why) in faults.items():
        if applies:
            raise connection_failure(code, why)


def _no_such(name: Name | None, profile: Profile, is_output: bool) -> CipError:
    kind = "output" if is_output else "input"
    own = ", ".join(spelled(a.name) for a in profile.assemblies if a.is_output == is_output)
    if own:
        why = f"it has no such {kind}" + (f" as {spelled(name)}" if name is not None else "")
        why += f"; its {kind} is {own}"
    else:
        why = "it takes no output, so connect as input only" if is_output else "it offers no data"
    codes = (
        (Extended.PRODUCING_SYMBOL_DOES_NOT_EXIST, Extended.CONSUMING_SYMBOL_DOES_NOT_EXIST)
        if isinstance(name, str)
        else (Extended.INVALID_PRODUCING_PATH, Extended.INVALID_CONSUMING_PATH)
    )
    return connection_failure(codes[is_output], why)


def _require_size(code: Extended, assembly: Assembly, layout: Layout, size: int) -> None:
    """A request gives one number, which does not tell whether it counts a header."""
    if size == layout.total:
        return
    bare, headed = (size - Layout(0, has_header).total for has_header in (False, True))
    why = f"{spelled(assembly.name)} has {layout}, and the request is for {max(0, bare)} bytes"
    why += f" without one, or {headed} with one" * (headed > 0)
    if size == Layout(layout.size, not layout.has_header).total:
        why += "; so the two ends may differ only on the header"
    raise connection_failure(code, why, layout.total)
