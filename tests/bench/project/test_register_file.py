import csv
import io
import re
from pathlib import Path

import pytest

from rig.host import ROOT
from rig.in_process import rungbox
from rig.serial import device
from rungbox import Bench, ProgramError

pytestmark = pytest.mark.usefixtures("folder")
SAMPLE = ROOT / "tests/samples/map-v1"
# After 1.5 s: Speed has risen by 750, and Load has gone 1 - 1/e of the way to 72.5.
VALUES = {
    "Température": -12.5, "Energy": 12345.678, "Power": 1500.25, "Speed": 750, "Load": 45.8,
    "IR0": -125, "IR12": 0xBC, "IR13": 0x614E, "IR15": 0x44BB, "HR3": 0x400, "HR4": 0x4241,
    "Serial": "AB-12", "C0": True,
}  # fmt: skip


def from_csv(text, encoding="utf-8"):
    Path("map.csv").write_bytes(text.encode(encoding))
    return device("modbus-slave", 'map = "map.csv"\nword_order = "HL"', "")


def assert_is_the_sample(bench):
    bench.run(1.5)
    assert {name: bench["it"][name] for name in VALUES} == VALUES


def test_the_frozen_sample():
    assert_is_the_sample(Bench.load(SAMPLE))


@pytest.mark.parametrize(
    ("separator", "point", "group", "yes", "encoding"),
    [
        (";", ",", ".", "WAHR", "cp1252"),
        (";", ",", "\u202f", "VRAI", "utf-8-sig"),
        (",", ",", "", "ИСТИНА", "utf-8"),
        ("\t", ".", ",", "TRUE", "utf-16"),
        (";", ".", "’", "x", "utf-8"),
    ],
)
def test_as_spreadsheets_save_it(separator, point, group, yes, encoding):
    def local(cell):
        if re.fullmatch(r"-?\d+\.\d+|1450|3000", cell):
            cell = f"{float(cell):,}".removesuffix(".0")
            return cell.translate({ord(","): group, ord("."): point})
        return {"true": yes, "1.5s": f"1{point}5s"}.get(cell, cell)

    _, *rows = csv.reader((SAMPLE / "registers.csv").read_text("utf-8").splitlines())
    saved = io.StringIO()
    rows = [["Meter, type 7"], [], *([*map(local, reversed(row)), ""] for row in rows), [""] * 3]
    csv.writer(saved, delimiter=separator).writerows(rows)
    assert_is_the_sample(from_csv(saved.getvalue(), encoding)[0])


def test_titles_as_data_sheets_have_them():
    _, it = from_csv(
        "Name,Address (hex),Data Type,R/W,Default\nOut freq,3000,UINT16,R,10H\n# old,1\n"
    )
    assert (it["Out_freq"], it["HR12288"]) == (16, 16)
    _, it = from_csv("Tag;Address;Table;Value\nA;30.002;Input registers;7\n")
    assert it["IR1"] == 7


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name;address;max\nA;0;1.500", ":2:1: A: max: 1.500 may be 1.5 or 1500"),
        ('name,address,max\nA,0,"1,500"', "may be 1.5 or 1500"),
        ("name,address,scale\nA,0,0,1", ":2:1: 1 is in a column with no title"),
        ("name,address\nA,0\n\nB,0", ":4:1: B: address: B overlaps A"),
        ("name,address\nA,0\na,1", "line 2 has"),
        ("name,address\nA,40001.1", "not a Modbus address"),
        ("name,address\nA,1.00E+10", "not a Modbus address"),
        ("name,address,type\nRun,1,bit\nA,40001,", "counts from 0"),
        ("name,address\nTotal,", "no address"),
        ("name,address\n#REF!,0", "name should be named"),
        ("name,address,value\nA,0,#DIV/0!", "not a number"),
        ("name,address,value\nA,0,NaN", "not a number"),
        ("name,address,read only\nA,0,R", "not yes or no"),
        ("name,address,access\nA,0,yes", "not R, RW or W"),
        ("name,address,bit\nA,0,16", "A: bit should be"),
        ("name,address,scael\nA,0,1", "did you mean scale"),
        ("name,address,range\nA,0,0-5", "min and max"),
        ("name,address,max,maximum\nA,0,1,2", "two columns"),
        ("name,address\nA,2000\nB,2001H", ":2:1: A: .*write 2000H if so, or HR2000"),
        ("name,address\nA,HR0x0C\nB,10", ":3:1: B: .*10 may be hex"),
        ("FC202,,\n,,\nName,Register,Notes\nA,0,", ":3:1: .*no address; if that is Register,"),
        ("FC202\nParameter;Address\nA;0", ":2:1: .*no name; if that is Parameter,"),
        ("A,0", "row of titles"),
        ("", "row of titles"),
        ("name,address", "0 registers"),
        ('name,address\n"A,0\nB,1', ":2:1: .*stray quote"),
        ("PK\3\4\0\0\0" + "\1\0\0" * 9, "not a CSV file"),
        ('"# Rungbox register map version 2";;\nname;address\nA;0', "upgrade Rungbox"),
    ],
)
def test_what_could_be_misread_is_refused(text, message):
    with pytest.raises(ProgramError, match=message):
        from_csv(text)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("name,address,Faktor\nA,0,10\n", "map.csv:1:1: warning: the column Faktor is not used"),
        ("name,address,max,value\nA,0,100,5\nB,1,10", "cut short"),
    ],
)
def test_warnings(text, warning):
    from_csv(text)
    assert warning in rungbox("check", ".").stdout


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('map = "none.csv"', "cannot read none.csv"),
        ('registers = "map.csv"', 'map = "map.csv"'),
        ('map = "map.csv"\nregisters.A = { address = 1 }', "of that name too"),
        ('behaviour = "a.py:A"', "needs a register map"),
        ('map = "map.csv"\nbehaviour = "a.py"', "name a class"),
    ],
)
def test_mistakes_in_the_table(keys, message):
    Path("map.csv").write_text("name,address\nA,0\n")
    with pytest.raises(ProgramError, match=message):
        device("modbus-slave", keys, "")


def test_decimal_beside_hex_where_there_is_no_doubt():
    _, it = from_csv("name,address,value\nA,9,1\nB,HR2000,2\nC,2001H,3\n")
    assert [it[f"HR{n}"] for n in (9, 2000, 8193)] == [1, 2, 3]
