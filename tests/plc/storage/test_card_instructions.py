"""What the SD instructions write and read, by the widths and rules in FPWIN Pro's help."""

import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rig.card import SD, TREE, card, do, put
from rig.ftp import files
from rungbox.plc.storage.sd import fields
from rungbox.program.language.rules.card import Options, conversion

pytestmark = pytest.mark.usefixtures("folder")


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
