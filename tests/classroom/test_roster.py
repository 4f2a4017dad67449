import pytest

from rungbox.classroom.roster import read_roster


@pytest.mark.parametrize(
    ("text", "encoding", "expected"),
    [
        ("Ann Lee\r\nBo Wu\r\n\r\n", "ascii", [("Ann Lee", ""), ("Bo Wu", "")]),
        ("Lee,Ann,1001\nWu,Bo,1002", "ascii", [("Lee Ann", "1001"), ("Wu Bo", "1002")]),
        ('Name,Group\n"Lee, Ann",Red\n,\n', "utf-8-sig", [("Lee, Ann", "")]),
        ("sep=;\r\nName;Vorname\r\nMüller;Jürgen\r\n", "cp1252", [("Müller Jürgen", "")]),
        (
            "First name,Last name,Email address\nAnn,Lee,a@b.example",
            "ascii",
            [("Ann Lee", "a@b.example")],
        ),
        ('Student,ID\n"  Points Possible",\n"Lee, Ann",7', "ascii", [("Lee, Ann", "7")]),
        ("学号\t姓名\r\n1\t陈晨\r\n", "utf-16", [("陈晨", "1")]),
        ("Class 10, spring\n\nName;ID\nAnn;7\nBo;8", "ascii", [("Ann", "7"), ("Bo", "8")]),
        ("Student 1\nStudent 2", "ascii", [("Student 1", ""), ("Student 2", "")]),
    ],
)
def test_a_roster(text, encoding, expected):
    assert read_roster(text.encode(encoding)) == expected


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"Name\nAnn\nBo\nann", "rows 2 and 4"),
        (b"Name,ID\nAnn,1\n,2", "row 3"),
        (b'Name\n"Ann\nBo', "stray quote"),
        (b"ID,Group\n1,a", "none for a name"),
        (b"PK\3\4", "Save as"),
        (b"Name\n", "0 names"),
    ],
)
def test_a_roster_that_is_refused(data, message):
    with pytest.raises(ValueError, match=message):
        read_roster(data)
