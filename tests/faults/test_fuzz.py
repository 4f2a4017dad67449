"""The quick, seeded version of fuzz.py: random changes to good inputs."""

import random

import pytest

from faults.targets import TARGETS

PIECES = [
    b"0",
    b"9",
    b"F",
    b"-",
    b"\xff",
    b"\0",
    b"\n",
    b'"',
    b" ",
    b"99999",
    b".",
    b"(",
    b"=",
    b",",
]


def mutated(data, dice):
    for _ in range(dice.randrange(1, 4)):
        at, other = dice.randrange(len(data) + 1), dice.randrange(len(data) + 1)
        piece = dice.choice([dice.choice(PIECES), dice.randbytes(1), b"", data[other : other + 8]])
        data = data[:at] + piece + data[at + dice.choice([0, 1, 1, 1, 4]) :]
    return data


@pytest.mark.parametrize("name", TARGETS)
def test_no_input_crashes_it(folder, name):
    (run, seeds), dice = TARGETS[name], random.Random(name)
    for data in [b"", *seeds, *(mutated(dice.choice(seeds), dice) for _ in range(150))]:
        run(data)
