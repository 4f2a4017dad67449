"""``ethernet-ip-adapter``: remote I/O for a PLC to scan."""

import struct
from collections.abc import Iterable, Iterator, Sequence
from ipaddress import IPv4Address
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import Field

from rungbox.base.memory.formats import WORD, Format, format_named
from rungbox.base.memory.values import shortest_float
from rungbox.base.settings.table import KeyProblem, Port, Table, about_key, spelled
from rungbox.bench.equipment.base import Control, DeviceTable, Item, Model, Series, Site, stored
from rungbox.bench.equipment.registers.keys import RegisterName
from rungbox.wires.protocols.ethernet_ip.admission import Assembly, Profile
from rungbox.wires.protocols.ethernet_ip.connections import MAX_DATA
from rungbox.wires.protocols.ethernet_ip.encapsulation import IO_PORT, PORT
from rungbox.wires.protocols.ethernet_ip.identity import Identity
from rungbox.wires.virtual.ethernet_ip.cyclic import CyclicPort
from rungbox.wires.virtual.ethernet_ip.keys import Instance, NamedTable
from rungbox.wires.virtual.ethernet_ip.listener import Listener
from rungbox.wires.virtual.ethernet_ip.target import Application, Connection, Target
from rungbox.wires.virtual.faults import Fault

MAX_CONNECTIONS, MAX_ITEMS = 8, 5000
_MOST_WORDS, _MOST_ON_FACE = MAX_DATA // 2, 16
_STATES = (
    Item("connected", "whether an originator has a connection", is_settable=False),
    Item("running", "whether the owner of its outputs is in RUN", is_settable=False),
)

_Word = Annotated[int, Field(ge=0, le=0xFFFF)]


class ItemTable(Table):
    word: int = Field(default=0, ge=0, lt=_MOST_WORDS)
    bit: int | None = Field(default=None, ge=0, le=15)
    type: Literal["i16", "u16", "i32", "u32", "f32"] | None = None
    unit: str = Field(default="", max_length=32)

    @property
    def format(self) -> Format:
        return format_named(self.type) if self.type else WORD


class AssemblyTable(NamedTable):
    words: int | None = Field(default=None, ge=1, le=_MOST_WORDS)
    items: dict[RegisterName, ItemTable] = Field(default={}, max_length=MAX_ITEMS)

    def warnings(self) -> Iterator[KeyProblem]:
        """A bit may lie within an integer, as the flags of a status word do."""
        owners: dict[tuple[int, int | None], str] = {}  # by word, and bit
        for name, each in sorted(self.items.items(), key=lambda item: item[1].bit is not None):
            places = [(each.word + n, each.bit) for n in range(each.format.words)]
            rivals = [owners[place] for place in places if place in owners]
            whole = owners.get((each.word, None))
            if whole and self.items[whole].type == "f32":
                rivals.append(whole)
            if rivals:
                problem = f"it overlaps {rivals[0]}, so a change to one changes the other"
                yield KeyProblem(f"items.{name}", problem)
            owners.update(dict.fromkeys(places, name))


class InputTable(AssemblyTable):
    header: bool = False


class IdentityTable(Table):
    vendor: _Word = 0
    device_type: _Word = 12
    product_code: _Word = 1
    revision: Annotated[str, spelled(r"[1-9][0-9]?\.[0-9]{1,2}", 'look like "1.2"')] = "1.1"
    name: Annotated[str, spelled("[ -~]{1,32}", "be 1 to 32 ASCII characters")] = "Rungbox adapter"


class RemoteIoTable(DeviceTable):
    port: Port = PORT
    io_port: Port = IO_PORT
    input: InputTable
    output: AssemblyTable | None = None
    configuration: Instance | None = None
    hold_outputs: bool = False
    identity: IdentityTable = Field(default_factory=IdentityTable.model_construct)


class _Place(NamedTuple):
    series: Series
    keys: ItemTable


class RemoteIo(Model):
    table_type = RemoteIoTable

    def __init__(self, site: Site, table: RemoteIoTable) -> None:
        super().__init__(site, table)
        if table.port == table.io_port:
            raise KeyProblem("io_port", "it must differ from port")
        if table.output and table.output.name == table.input.name:
            raise KeyProblem("output", "the input has that instance or tag; give it another")
        self._holds_outputs = table.hold_outputs
        self._places: dict[str, _Place] = {}
        self._words: dict[Series, list[int]] = {}
        self.name_items(*_STATES)
        self._inputs = self._lay_out("input", "IN", table.input)
        self._outputs = table.output and self._lay_out("output", "OUT", table.output)
        assemblies = [Assembly(table.input.name, 2 * self._inputs.size)]
        if table.output and self._outputs:
            assemblies.append(Assembly(table.output.name, 2 * self._outputs.size, is_output=True))
        self.profile = Profile(
            _identity(table.identity, site.address),
            assemblies,
            table.input.header,
            table.configuration,
        )
        interface = self.join_lan()
        application = Application(self.profile, MAX_CONNECTIONS, self._produce, self._consume)
        self._target = Target(interface, CyclicPort(interface, table.io_port), application)
        self._listener = Listener(self._target, table.port)
        site.conditions.on_change.append(self._on_power)

    @property
    def owner(self) -> Connection | None:
        return self._target.owner

    def read(self, item: str) -> Any:
        entry, owner = self.entry(item), self.owner
        if entry in _STATES:
            is_running = bool(owner and owner.is_running)
            return bool(self._target.connections) if entry is _STATES[0] else is_running
        series, keys = self._place(item)
        words = self.read_words(series, keys.word, keys.format.words)
        if keys.bit is not None:
            return bool(words[0] >> keys.bit & 1)
        value = keys.format.decode(words)
        return float(shortest_float(value)) if isinstance(value, float) else value

    def write(self, item: str, value: Any) -> None:
        if self.entry(item) in _STATES:
            raise ValueError(f"{self.name}.{item} shows its connections, and cannot be set")
        series, keys = self._place(item)
        if keys.bit is not None:
            rest = self._words[series][keys.word] & ~(1 << keys.bit)
            words: Sequence[int] = [rest | stored(value, is_bit=True) << keys.bit]
        elif isinstance(value, int) or (keys.type == "f32" and isinstance(value, float)):
            words = keys.format.encode(value)
        else:
            raise ValueError(f"{self.name}.{item} is {keys.type or 'a word'}, not {value!r}")
        self.write_words(series, keys.word, words)

    def read_words(self, series: Series, first: int, count: int) -> Sequence[int]:
        return self._words[series][first : first + count]

    def write_words(self, series: Series, first: int, words: Sequence[int]) -> None:
        if series is self._outputs:
            raise ValueError(f"that is an output of {self.name}, which only its owner sets")
        self._words[series][first : first + len(words)] = words

    def locate(self, item: str) -> tuple[Series, int] | None:
        if place := self._places.get(item.casefold()):
            return place.series, place.keys.word
        return super().locate(item)

    def in_use(self) -> Iterable[str]:
        return (each.name(n) for each in self.series for n in range(min(each.size, _MOST_ON_FACE)))

    def forget(self) -> None:
        self._listener.reset()
        self._words = {each: [0] * each.size for each in self.series}

    def _lay_out(self, key: str, prefix: str, table: AssemblyTable) -> Series:
        ends = {name: each.word + each.format.words for name, each in table.items.items()}
        size = table.words or min(max(ends.values(), default=1), _MOST_WORDS)
        series, is_input = Series(f"{key.capitalize()} words", prefix, size), key == "input"
        for name, each in table.items.items():
            with about_key(f"{key}.items.{name}"):
                self._require_free(name)
                if ends[name] > size:
                    raise ValueError(f"it lies beyond the last word of the {key}, {size - 1}")
                if each.bit is not None and each.type:
                    raise ValueError("give either a bit or a type")
            self._places[name.casefold()] = _Place(series, each)
            note = series.name(each.word) + ("" if each.bit is None else f", bit {each.bit}")
            self.name_items(Item(name, note, each.unit, each.type or "", is_input))
        for name, each in list(table.items.items())[:_MOST_ON_FACE]:
            if each.bit is None:
                self.face.append(Control("number" if is_input else "display", name))
            else:
                self.face.append(Control("switch" if is_input else "lamp", name))
        self.series.append(series)
        self._words[series] = [0] * size
        return series

    def _require_free(self, name: str) -> None:
        if self.entry(name):
            raise ValueError("another of its items has that name")
        if any(Series("", each, _MOST_WORDS).number(name) is not None for each in ("IN", "OUT")):
            raise ValueError("names such as IN0 and OUT0 are those of its words")

    def _place(self, item: str) -> _Place:
        if place := self._places.get(item.casefold()):
            return place
        if found := self.locate(item):
            return _Place(found[0], ItemTable.model_construct(word=found[1]))
        words = [f"{each.name(0)} to {each.name(each.size - 1)}" for each in self.series]
        known = ", ".join([*list(self.items)[: 2 * _MOST_ON_FACE], *words])
        raise ValueError(f"{self.name} has no {item}; it has {known}")

    def _produce(self, assembly: Assembly) -> bytes:
        words = self._words[self._outputs if assembly.is_output and self._outputs else self._inputs]
        return struct.pack(f"<{len(words)}H", *words)

    def _consume(self, data: bytes | None) -> None:
        if self._outputs and (data or not self._holds_outputs):
            size = self._outputs.size
            self._words[self._outputs] = list(struct.unpack(f"<{size}H", data or bytes(2 * size)))

    def _on_power(self, old: Fault, new: Fault) -> None:
        if new.power_off:
            self._listener.reset()
            self._consume(bytes(2 * self._outputs.size) if self._outputs else None)


def _identity(table: IdentityTable, address: str) -> Identity:
    major, minor = map(int, table.revision.split("."))
    numbers = table.vendor, table.device_type, table.product_code
    return Identity(*numbers, (major, minor), int(IPv4Address(address)), table.name)
