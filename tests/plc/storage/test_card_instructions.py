"""F425 to F441. Expected bytes follow the widths and rules in FPWIN Pro's help."""

import errno
import os
import struct
from datetime import UTC, datetime
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rig.ftp import files, make
from rig.lan import bench_of
from rig.letter_case import require_case_renames
from rig.symlinks import symlink
from rungbox import Plc, ProgramError
from rungbox.plc.storage.sd import fields
from rungbox.program.language.rules.card import Options, conversion

pytestmark = pytest.mark.usefixtures("folder")
SD = Path("sd")
TREE = {"a.txt": b"A", "b.txt": b"B", "d/a.txt": b"da", "d/c.txt": b"dc", "d/in/x": b"x"}


def card(*rungs, keys="", held=None):
    """Rung n runs at a rise of Xn."""
    make(SD, held or {})
    program = "\n".join(f"rise(X{n}) -> {each}" for n, each in enumerate(rungs))
    bench = bench_of(f'sd_card = "sd"\n{keys}', program)
    bench["main"].scan()
    return bench, bench["main"]


def put(plc, first, *words):
    for n, word in enumerate(words):
        plc[f"DT{first + n}"] = word


def start(plc, n=0):
    plc[f"X{n}"] = True
    plc.scan()
    plc[f"X{n}"] = False


def flags(plc):
    return plc["R917A"], plc["R917B"], plc["R917C"], plc["DT90530"]


def do(plc, n=0):
    start(plc, n)
    plc.run(1.5)
    code = plc["DT90530"]
    assert (plc.error, flags(plc)) == (None, (False, True, code != 0, code))
    return code


def test_binary_files_by_number():
    _, plc = card("F425 DT0 K3 K7", "F426 K7 K5 DT10", "F426 K8 K1 DT10")
    put(plc, 0, 0x1234, -1, 5)
    put(plc, 10, 9, 9, 9, 9)
    assert [do(plc, n) for n in range(3)] == [0, 0, 4]
    assert files(SD) == {"data/dt007.bin": bytes.fromhex("3412 FFFF 0500")}
    assert list(plc.words("DT10", 4)) == [0x1234, 0xFFFF, 5, 9]


@pytest.mark.parametrize(
    ("form", "options", "layout", "values", "text"),
    [
        (1, 0, "H", [0, 42, 65535], b"00000,00042,65535\r\n"),
        (1, 0x202, "H", [0, 40, 7], b"0,40\r\n7\r\n"),
        (2, 0x100, "h", [-32768, 5], b"-32768, 00005,"),
        (2, 0x200, "h", [-7, 0, 100], b"-7,0,100\r\n"),
        (3, 0, "I", [4294967295, 1], b"4294967295,0000000001\r\n"),
        (4, 1, "i", [-2, 70000], b"-0000000002\r\n 0000070000\r\n"),
        (5, 0, "f", [-1.5], b"-0000000001.5\r\n"),
        (5, 0x200, "f", [0.25, -1e-10], b"0.25,-1E-10\r\n"),
        (7, 0x200, "H", [0xAB, 0, 0xE0], b"AB,0,E0\r\n"),
        (8, 0, "I", [0x1234ABC], b"01234ABC\r\n"),
        (10, 0, "B", b'a,"b"', b'"a,""b"""\r\n'),
        (11, 0x301, "H", [1, 0x0A0D], b"\1\0\r\n"),
    ],
)
def test_each_format_goes_out_and_comes_back(form, options, layout, values, text):
    n = len(values)
    _, plc = card(f'F427 DT0 K{n} "\\r.csv" DT50', f'F428 "/R.CSV" DT60 K{n} DT20')
    data = struct.pack(f"<{n}{layout}", *values) + b"\0"
    words = struct.unpack_from(f"<{len(data) // 2}H", data)
    put(plc, 0, *words)
    put(plc, 50, form, 0, options)
    put(plc, 60, form)
    assert (do(plc, 0), do(plc, 1), files(SD)) == (0, 0, {"r.csv": text})
    assert (tuple(plc.words("DT20", len(words))), plc["DT55:u32"], plc["DT65:u32"]) == (words, n, n)


@given(st.binary(min_size=1, max_size=12), st.integers(0, 3), st.booleans())
def test_any_text_comes_back(data, per_line, ends_with_comma):
    text = fields.written(data, conversion(10), Options(per_line, ends_with_comma, False))
    values, used, _ = fields.parsed(text, conversion(10), len(data), 0)
    assert (b"".join(values), used) == (data, len(text))


@pytest.mark.parametrize(
    ("mode", "position", "code", "content", "moved"),
    [
        (0, 1, 0, b"xy", 1),
        (1, 1, 0, b"01234xy", 1),
        (2, 1, 0, b"0xy34", 3),
        (2, 5, 0, b"01234xy", 7),
        (3, 3, 0, b"01xy4", 1),
        (3, 1, 0, b"0123xy", 0),
        (2, 6, 8, b"01234", 6),
        (3, 6, 8, b"01234", 6),
    ],
)
def test_write_modes(mode, position, code, content, moved):
    _, plc = card('F427 DT0 K1 "f" DT50', held={"f": b"01234"})
    plc["DT0:text2"] = "xy"
    put(plc, 50, 11, mode, 0, position)
    assert (do(plc), files(SD), plc["DT53:u32"]) == (code, {"f": content}, moved)


@pytest.mark.parametrize(
    ("content", "code", "words", "count"),
    [
        (b'\xef\xbb\xbf"1", 2\n\n3\r4,5', 0, [1, 2, 3, 4], 4),
        (b",2,\r\n4", 0, [9, 2, 9, 4], 4),
        (b"1,2, ,\r\n,\r\n", 0, [1, 2, 9, 9], 2),
        (b"", 0, [9, 9, 9, 9], 0),
        (b"1,x", 10, [9, 9, 9, 9], 0),
        (b"1,65536", 10, [9, 9, 9, 9], 0),
        (b"1;2", 10, [9, 9, 9, 9], 0),
        (b"1,2,3,4,5;6", 10, [9, 9, 9, 9], 0),
        (b'"1,800",2', 10, [9, 9, 9, 9], 0),
        (b'1, "1,5" ', 10, [9, 9, 9, 9], 0),
        (b" \r\n1,2\r\n  \r\n3,4", 0, [1, 2, 3, 4], 4),
        (b'"1,2,3', 0, [1, 2, 3, 9], 3),
        ("1,2".encode("utf-16"), 10, [9, 9, 9, 9], 0),
        pytest.param(b" " * 5000 + b"12", 10, [9, 9, 9, 9], 0, id="long"),
    ],
)
def test_reading_what_people_write(content, code, words, count):
    _, plc = card('F428 "f" DT50 K4 DT0', held={"f": content})
    put(plc, 0, 9, 9, 9, 9)
    put(plc, 50, 1)
    assert (do(plc), list(plc.words("DT0", 4)), plc["DT55"]) == (code, words, count)


@pytest.mark.parametrize(("mode", "positions"), [(2, [0, 6, 11, 11]), (3, [11, 5, 0, 0])])
def test_reading_row_by_row(mode, positions, caplog):
    _, plc = card('F428 "f" DT50 K2 DT0', held={"f": b"1,2,\r\n3,4\r\n"})
    put(plc, 50, 1, mode, 0, positions[0])
    seen = [(do(plc), plc["DT0"], plc["DT1"], plc["DT53"]) for _ in range(3)]
    assert seen == [(0, 1, 2, positions[1]), (0, 3, 4, positions[2]), (8, 3, 4, positions[3])]
    assert "skipped the empty fields" in caplog.text


@pytest.mark.parametrize(
    ("content", "text", "count"),
    [
        (b"Cola 330,1800", b"Cola 330", 8),
        (b"Cola 330  ,1800", b"Cola 330", 8),
        (b"Tonic,1800\r\n", b"Tonic\0\0\0", 5),
        (b'"Tonic","1800"', b"Tonic\0\0\0", 5),
        (b"Tonic,,\r\n1800", b"Tonic\0\0\0", 5),
        (b"\xef\xbb\xbf\r\nTea\r\n1800", b"Tea\0\0\0\0\0", 3),
        (b'"Tea"\r\n"1800"', b"Tea\0\0\0\0\0", 3),
        (b'"a,""b""",1800', b'a,"b"\0\0\0', 5),
        (b",1800", b"old text", 0),
    ],
)
def test_a_text_is_one_field_and_the_next_read_gets_the_next(content, text, count):
    rungs = 'F428 "f" DT50 K8 DT0', 'F0 K1 DT50 -> F428 "f" DT50 K1 DT10'
    _, plc = card(*rungs, held={"f": content})
    plc["DT0:text8"] = "old text"
    put(plc, 50, 10, 2)
    assert (do(plc), plc.words("DT0", 4).tobytes(), plc["DT55"]) == (0, text, count)
    assert (do(plc, 1), plc["DT10"]) == (0, 1800)


def test_a_text_that_is_too_long_is_not_cut(caplog):
    _, plc = card('F428 "f" DT50 K8 DT0', held={"f": b"Lemonade 2,1800"})
    put(plc, 50, 10, 2)
    assert (do(plc), plc["DT0"], plc["DT53"]) == (10, 0, 0)
    assert "longer than 8 characters" in caplog.text


@pytest.mark.parametrize("rung", ['F433 "7" "f"', 'F427 DT0 K1 "f" DT50'])
@pytest.mark.parametrize(
    ("old", "code", "added"),
    [
        (b"1\r\n2", 0, b"\r\n7\r\n"),
        (b"2,", 0, b"7\r\n"),
        (b"2\n", 0, b"7\r\n"),
        (b"\xef\xbb\xbf", 0, b"7\r\n"),
        ("2\n".encode("utf-16"), 10, b""),
    ],
)
def test_appending_joins_no_two_values(rung, old, code, added):
    _, plc = card(rung, held={"f": old})
    put(plc, 0, 7)
    put(plc, 50, 1, 1, 0x200)
    assert (do(plc), files(SD)) == (code, {"f": old + added})


@pytest.mark.parametrize(
    ("rung", "code", "words"),
    [
        ('F433 DT100 "new"', 0, "DT100 seems to begin a string table, so give DT101"),
        ("F432 DT100", 3, "so give DT101"),
        ('F433 DT101 "new"', 0, ""),
        ('F432 "a.txt/"', 3, "\\a.txt\\ ends with a separator"),
        ('F433 "x" "a.txt"', 0, "added the line end"),
        ('F437 "a.txt" "b.txt" K0', 0, "replaced the file \\b.txt with \\a.txt"),
        ('F434 "a.txt" DT0 DT60', 0, "2049 words of data from DT0 overlap its table"),
        ('F428 "none" DT50 K3 DT45', 0, "6 words of data from DT45 overlap its table"),
        ('F427 DT56 K1 "new" DT50', 0, "overlap its table"),
        ('F427 DT57 K1 "new" DT50', 0, ""),
        ('F427 DT44 K3 "new" DT50', 0, ""),
    ],
)
def test_the_log_explains(rung, code, words, caplog):
    _, plc = card(rung, held=TREE | {"none": b""})
    plc["DT50"], plc["DT100"], plc["DT101:counted"] = 3, 20, "Door open"
    caplog.clear()
    assert do(plc) == code
    assert words in caplog.text if words else not caplog.text


def test_lines():
    _, plc = card('F433 "12345" DT30', "F434 DT30 DT0 DT50", held={"t": b"a\rb\n\nfull\r\n"})
    plc["DT30:counted"], plc["DT52"] = "\\t", 4
    assert (do(plc), files(SD)) == (0, {"t": b"a\rb\n\nfull\r\n12345\r\n"})
    lines = [(do(plc, 1), plc["DT0:counted"]) for _ in range(7)]
    assert lines == [*((0, each) for each in ("a", "b", "", "full", "1234", "5")), (8, "5")]


@pytest.mark.parametrize(
    ("rung", "code", "changes"),
    [
        ('F429 "d"', 0, {}),
        ('F429 "a.txt"', 5, {}),
        ('F429 "p/q"', 4, {}),
        ('F430 "d/in"', 7, {}),
        ('F430 "p"', 4, {}),
        ('F431 "d"', 7, {}),
        ('F431 "/"', 3, {}),
        ('F431 "D/IN/"', 0, {"d/in/x": None}),
        ('F432 "A.TXT"', 0, {"a.txt": None}),
        ('F432 "d"', 3, {}),
        ('F432 "p"', 4, {}),
        ('F433 "x" "p/q"', 4, {}),
        ('F433 "x" "a.txt/q"', 4, {}),
        ('F435 "a.txt" "d/new one"', 0, {"a.txt": None, "d/new one": b"A"}),
        ('F435 "a.txt" "B.txt"', 5, {}),
        ('F435 "a.txt" "a.txt"', 5, {}),
        ('F435 "a.txt" "A.txt"', 0, {"a.txt": None, "A.txt": b"A"}),
        ('F435 "d/in" "D/IN"', 0, {"d/in/x": None, "d/IN/x": b"x"}),
        ('F435 "d/in" "d/out"', 0, {"d/in/x": None, "d/out/x": b"x"}),
        ('F435 "d" "d/in/d"', 3, {}),
        ('F436 "a.txt" "b.txt" K0', 0, {"b.txt": b"A"}),
        ('F436 "a.txt" "b.txt" K1', 5, {}),
        ('F436 "b.txt" "d" K1', 0, {"d/b.txt": b"B"}),
        ('F436 "d" "/" K0', 0, {"a.txt": b"da", "c.txt": b"dc"}),
        ('F436 "/" "d" K1', 5, {}),
        ('F436 "d" "a.txt" K0', 3, {}),
        ('F436 "a.txt" "A.TXT" K0', 3, {}),
        ('F436 "p" "d" K0', 4, {}),
        ('F437 "a.txt" "d" K0', 0, {"a.txt": None, "d/a.txt": b"A"}),
        ('F437 "a.txt" "p/" K0', 3, {}),
        ('F437 "a.txt" "backup" K0', 3, {}),
        ('F436 "a.txt" "d/backup" K0', 3, {}),
        ('F437 "a.txt" "a.old" K0', 0, {"a.txt": None, "a.old": b"A"}),
        ('F437 "a.txt" "p/a.txt" K0', 3, {}),
        ('F437 "d/in" "d" K1', 0, {"d/in/x": None, "d/x": b"x"}),
    ],
)
def test_files_and_folders(rung, code, changes):
    if len({each.lower() for each in changes}) < len(changes):
        require_case_renames()
    _, plc = card(rung, held=TREE)
    assert (do(plc), files(SD)) == (code, {k: v for k, v in (TREE | changes).items() if v})


def test_a_folder_comes_and_goes():
    _, plc = card('F429 "p"', 'F430 "p"')
    assert (do(plc, 0), (SD / "p").is_dir(), do(plc, 1), (SD / "p").exists()) == (0, True, 0, False)


def test_a_read_only_file_stops_the_whole_instruction():
    held = {"d/a": b"1", "d/b": b"2", "e/a": b"3", "e/b": b"4"}
    rungs = 'F431 "d"', 'F436 "e" "d" K0', 'F437 "d" "e" K0', 'F433 "x" "d/b"', 'F432 "d/b"'
    _, plc = card(*rungs, held=held)
    (SD / "d/b").chmod(0o444)
    assert ([do(plc, n) for n in range(5)], files(SD)) == ([7] * 5, held)


def test_status_space_and_wear():
    rungs = 'F440 "old" DT0', 'F433 "abc" "new"', 'F440 "new" DT0', "F439 DT20"
    keys = "sd_card_mb = 1"
    _, plc = card(*rungs, "F441 DT30 DT31 DT34", keys=keys, held={"old": bytes(70_000)})
    os.utime(SD / "old", (0, datetime(2019, 3, 4, 5, 6, 7, tzinfo=UTC).timestamp()))
    assert (do(plc), list(plc.words("DT0", 10))) == (0, [0x20, 0, 4464, 1, 19, 3, 4, 5, 6, 7])
    assert (do(plc, 1), do(plc, 2), do(plc, 3)) == (0, 0, 0)
    assert list(plc.words("DT0", 10)) == [0x20, 0, 5, 0, 25, 1, 1, 0, 0, 1]
    assert plc["DT20:u32"] == 1024 - 96 - 32
    start(plc, 4)
    assert plc["DT30"] == -1
    plc.run(0.1)
    assert list(plc.words("DT30", 5)) == [0, 0x2501, 0x0100, 0x0006, 0]


def test_no_path_leaves_the_card(folder):
    _, plc = card('F433 "x" DT0', held={"a": b"a"})
    before = files(folder)
    for path in (
        "", "../x", "a/../../x", "C:\\x", "C:x", "\\\\host\\share\\x", "NUL", "d/com1.csv", "x.",
        "x ", "a:stream", "*.csv", "x\0y", "caf\xe9", "a/" * 9 + "x", "x" * 256,
    ):  # fmt: skip
        plc["DT0"], plc["DT1:text256"] = len(path), path
        start(plc)
        assert flags(plc) == (False, True, True, 3), path
        plc.scan()
    assert files(folder) == before


def test_links_are_not_followed(folder):
    make(folder, {"secret/key": b"k", "sd/d/a": b"a"})
    symlink(folder / "sd/out", folder / "secret")
    symlink(folder / "sd/d/key", folder / "secret/key")
    symlink(folder / "secret/back", folder / "sd/d/a")
    rungs = 'F434 "out/key" DT0 DT5000', 'F433 "x" "d/key"', 'F436 "d" "/" K0', 'F431 "out"'
    _, plc = card(*rungs, 'F432 "out/back"', 'F431 "d"')
    before = files(folder)
    assert ([do(plc, n) for n in range(6)], files(folder)) == ([3] * 6, before)


def test_one_at_a_time(caplog):
    _, plc = card('F425 DT0 K500 K0 -> F433 "x" "second" -> F441 DT600 DT601 DT604')
    plc["DT0"] = 1
    start(plc)
    plc["DT0"] = 2
    assert (flags(plc), plc["DT600"]) == ((True, False, False, 0), 1)
    plc.scan(10)
    assert plc["R917A"]
    plc.scan()  # 10 ms, and 1000 bytes
    assert flags(plc) == (False, True, False, 0)
    assert files(SD) == {"data/dt000.bin": b"\1" + bytes(999)}
    assert "the SD card is busy" in caplog.text


def test_a_slow_scan_still_sees_it_busy():
    program = 'R917A -> +1 DT0\nR9013 -> F429 "d"\nR917A -> +1 DT1'
    plc = bench_of('sd_card = "sd"\nscan_ms = 100', program)["main"]
    plc.run(1)
    assert (plc["DT0"], plc["DT1"]) == (1, 2)


def test_power_cuts_and_prog():
    _, plc = card('F433 "x" "f"', 'F434 "f" DT0 DT5000')
    start(plc)
    plc.power_cycle()
    plc.run(1)
    assert (files(SD), flags(plc), plc["R9171"]) == ({}, (False, False, False, 0), True)
    for n in range(2):
        start(plc, n)
        plc.stop()
        plc.start()
        plc.run(1)
    assert (files(SD), plc["DT0"], plc["R917A"]) == ({"f": b"x\r\n"}, 0, False)


@pytest.mark.parametrize("mode", [0, 1, 2])
def test_a_disk_that_fills_midway_loses_nothing(mode, monkeypatch):
    class Filling:
        def __init__(self, file):
            self.file, self.is_first = file, True

        def __getattr__(self, name):
            return getattr(self.file, name)

        def __enter__(self):
            return self

        def __exit__(self, *_):
            self.file.close()

        def write(self, data):
            if not self.is_first:
                return self.file.write(data)
            self.is_first = False
            self.file.write(data[:7])
            raise OSError(errno.ENOSPC, "No space left on device")

    _, plc = card('F427 DT0 K9 "f" DT50', held={"f": b"mine"})
    put(plc, 50, 1, mode)
    with monkeypatch.context() as patch:
        real = Path.open
        patch.setattr(Path, "open", lambda *a, **k: Filling(real(*a, **k)))
        assert do(plc) == 9
    assert files(SD) == {"f": b"mine"}


def test_a_runaway_program_stops_at_the_size_of_the_card():
    program = "!R917A -> +1 DT0 -> F425 DT100 K1 DT0"
    plc = bench_of('sd_card = "sd"\nsd_card_mb = 1', program)["main"]
    plc.run(1)
    assert len(files(SD)) == 31  # of 32 clusters, the folder has one


@pytest.mark.parametrize(
    ("rung", "setup", "cause"),
    [
        ("F425 DT0 K1 K1000", "", "the range is 0 to 999"),
        ("F426 K0 K100 LD200", "", "past the end"),
        ('F427 DT0 K1 "f" DT50', "F0 K6 DT50", "the format is 6"),
        ('F427 DT0 K1 "f" DT50', "F190 K1 K0 H400 DT50", "bits 10 to 15"),
        ('F428 "f" DT50 K1 DT0', "F7 K1 K4 DT50", "the mode is 4"),
        ('F434 "f" DT60 DT50', "F0 K4097 DT52", "the range is 0 to 4096"),
    ],
)
def test_check_warns_of_each_operation_error(rung, setup, cause):
    plc = bench_of('sd_card = "sd"', f"R9010 -> {setup or 'SET R0'} -> {rung}")["main"]
    plc.scan()
    [warning] = plc._controller.program.warnings
    assert cause in plc.error
    assert cause in warning.message


A, B = 'F433 "a" "f"', 'F433 "b" "f"'


@pytest.mark.parametrize(
    ("program", "words"),
    [
        (f"rise(X0) -> {A} -> {B}", "never gets the SD card"),
        (f"R0 & !R917A -> {A} -> RST R0 -> AN R1 -> {B}", "never gets"),
        (f"rise(X0) & !R917A -> {A}\nrise(X0) & !R917A -> {B}", "on line 1 has just taken it"),
        (f"R0 -> P{A[1:]} -> P{B[1:]}", "never gets"),
        (f"R0 -> P{A[1:]} -> AN/ R917A -> P{B[1:]}", ""),
        (f"ST R0\nPSHS\nAN R1\n{A}\nPOPS\nAN/ R1\n{B}", ""),
        (f"R0 & !R917A -> {A} -> RST R0\nR1 & !R917A -> {B} -> RST R1", ""),
        (f"rise(X0) -> {A}\nfall(X0) -> {B}", ""),
        (f"R900B -> {A}\nR0 -> F60 DT0 K1\nR900B -> {B}", ""),
        (f"R9013 -> {A}\nR9013 -> {B}", "never gets"),
        (f"X0 & !R917A -> {A}", "while X0 is on"),
        (f"R901E -> {A}", "while R901E is on"),
        (f"X0 -> P{A[1:]}", ""),
        (f"X0 & R0 -> {A} -> RST R0", ""),
        (f"rise(X1) -> MC 0\nX0 -> {A}\nMCE 0", ""),
        ('X0 & !R917A -> F440 "f" DT0', ""),
        ('R0 -> F7 K2 K0 DT10 -> F428 "f" DT10 K8 DT15', "8 words of data from DT15 overlap"),
        ('R0 -> F7 K4 K0 DT10 -> F427 DT0 K6 "f" DT10', "12 words of data from DT0 overlap"),
        ('R0 -> F7 K4 K0 DT10 -> F427 DT0 K5 "f" DT10', ""),
        ('R0 -> F428 "f" DT10 DT30 DT16', "overlap"),
        ('R0 -> F434 "f" DT0 DT10', "lower the most characters in word 2 from 4096"),
        ('R0 -> F0 K19 DT12 -> F434 "f" DT0 DT10', "11 words"),
        ('R0 -> F0 K18 DT12 -> F434 "f" DT0 DT10', ""),
        ('R0 -> F10 DT50 DT53 DT10 -> F434 "f" DT0 DT10', ""),
    ],
)
def test_check_warns_of_conditions_and_overlaps(program, words):
    warnings = Plc.from_source(program)._controller.program.warnings
    messages = [each.message for each in warnings if "form" not in each.message]  # of P433
    assert [words in each for each in messages] == [True] * bool(words)


def test_other_refusals():
    [warning] = Plc.from_source('rise(X0) -> F432 "C:\\a"')._controller.program.warnings
    assert "no drive letter" in warning.message
    with pytest.raises(ProgramError, match="F439 CFREEK gives"):
        Plc.from_source("X0 -> F438 DT0")
    plc = Plc.from_source('R9013 -> ICTL H2 K1\nED\nINT 24\nR9010 -> F429 "d"\nIRET')
    plc.run(0.1)
    assert "interrupt routine" in plc.error
