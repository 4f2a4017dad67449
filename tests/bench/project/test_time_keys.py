"""Every key for a time takes a decimal, in every table of the project file."""

from typing import Annotated, Literal, get_args, get_origin

import pytest
from pydantic import BaseModel, TypeAdapter

from rig.lan import bench_of
from rungbox.bench.equipment.models import MODELS
from rungbox.bench.project.schema import ProjectTable


def time_keys(annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        for key, field in annotation.model_fields.items():
            if key.endswith(("_s", "_ms")):
                yield f"{annotation.__name__}.{key}", field
            yield from time_keys(field.annotation)
    for argument in get_args(annotation):
        yield from time_keys(argument)


TABLES = [ProjectTable, *(model.table_type for model in MODELS.values())]
KEYS = dict(pair for table in TABLES for pair in time_keys(table))


def test_the_walk_reaches_inner_tables():
    assert {
        "ConnectionTable.idle_ms",
        "PairTable.delay_ms",
        "PlcServingTable.idle_s",
    } <= KEYS.keys()


@pytest.mark.parametrize("key", KEYS)
def test_it_takes_a_decimal(key):
    field = KEYS[key]
    if get_origin(field.annotation) is Literal:  # the positions of a switch
        values = [float(each) for each in get_args(field.annotation)]
    else:
        least = max(getattr(each, "ge", 1) for each in [None, *field.metadata])
        values = [(field.default if isinstance(field.default, int | float) else least) + 0.5]
    adapter = TypeAdapter(Annotated[field.annotation, field])
    assert [adapter.validate_python(each, strict=True) for each in values] == values


def test_the_clock_stays_in_whole_microseconds(folder):
    bench = bench_of(
        """
        connection.1 = { protocol = "modbus-tcp", port = 502, idle_ms = 70.5 }
        sntp = { server = "192.168.1.99", at_power_on = true, timeout_ms = 3000.5, retry_s = 0.5 }
        [device.panel]
        model = "got2000"
        protocol = "modbus-tcp-master"
        remote = "192.168.1.5:502"
        numbers.Speed = "400001"
        poll_ms = 100.5
        timeout_ms = 200.5
        """
    )
    clock = bench._wiring.clock
    for _ in range(40):
        bench.run(0.1)
        assert all(isinstance(time, int) for time, *_ in clock._queue)
