"""The printed ladder and its cross-reference."""

import re

import pytest

from rig.exports import exported, tables, text_of

pytestmark = pytest.mark.usefixtures("folder")
MARKUP = "</style></text><script>x()</script> & <img src=x>"


def contacts(count, sign):
    return sign.join(f"Sensor_{n}" for n in range(count))


def awkward_program():
    names = (f"NAME Sensor_{n} = R{n}0 ; 第{n}号 light barrier at the station" for n in range(70))
    return "\n".join([
        *names,
        f"NAME Lamp = Y0 ; {MARKUP}",
        f"{contacts(25, ' & ')} -> OT Lamp ; {MARKUP}",
        f"({contacts(9, ' & ')} | X0), X1 -> CT 1008 K5 -> OT Y1 -> F0 MV K1 DT0",
        f"{contacts(24, ' | ')} -> OT Y2",
        f'X0 -> F253 SSET K256 "{"W" * 256}" DT100',
        f"{contacts(70, ' | ')} -> OT Y3",
    ])  # fmt: skip


def test_the_cross_reference():
    exported(
        "NAME Spare = X7 ; not wired\nNAME Count = DT11\n"
        "X0 -> TMX 3 K5 -> OT R11\n"  # steps 0, 1 and 4
        "T3 -> F11 COPY K0 DT10 DT12 -> F0 MV WR1 I2DT0\n"  # 5, 6 and 13
        "Count > K0 -> JP 4\nLBL 4"  # 18, 23 and 25
    )
    found = tables("ladder.html")
    assert found["Device"] == [
        ["X0", "", "", "0"],
        ["X7", "Spare not wired", "", ""],
        ["R11", "", "4", "13"],
        ["T3", "", "1", "5"],
        ["WR1", "", "4", "13"],
        ["DT0", "", "13", ""],
        ["DT10", "", "6", ""],
        ["DT11", "Count ", "6", "18"],
        ["DT12", "", "6", ""],
        ["I2", "", "", "13"],
    ]
    assert found["Label, control, routine or process"] == [["LBL 4", "25", "23"]]
    page = text_of("ladder.html")
    assert set(re.findall(r'href="#([^"]*)', page)) <= set(re.findall(r'id="([^"]*)', page))


def test_every_rung_fits_the_paper(browser):
    page, requests = browser.new_page(), []
    page.on("request", lambda request: requests.append(request.url))
    page.emulate_media(media="print")
    page.goto((exported(awkward_program()) / "main-ladder.html").absolute().as_uri())
    rungs = page.evaluate("""() => [...document.querySelectorAll(".rung")].map(rung => {
        const box = rung.getBoundingClientRect();
        const texts = [...rung.querySelectorAll("text")];
        const boxes = texts.map(each => each.getBoundingClientRect());
        return {
            width: box.width, height: box.height, unbroken: getComputedStyle(rung).breakInside,
            texts: texts.map(each => each.textContent),
            outside: boxes.filter(each => each.left < box.left || each.right > box.right
                || each.top < box.top || each.bottom > box.bottom).length,
        };
    })""")
    assert (len(requests), page.locator("script, img").count()) == (1, 0)
    assert page.get_by_text(MARKUP).count() == 2  # over its rung, and in the cross-reference
    page.close()
    # Within their margins, A4 is 184 mm wide and Letter 249 mm high. An inch has 96 px.
    for each in rungs:
        assert each["width"] <= 695 and each["height"] <= 941
        assert (each["unbroken"], each["outside"]) == ("avoid", 0)
    drawn = [[t for t in each["texts"] if re.fullmatch(r"R\d+", t)] for each in rungs]
    assert list(map(len, drawn[:4])) == [25, 9, 24, 0]
    assert [t for each in drawn[4:] for t in each] == [f"R{n or ''}0" for n in range(70)]
    # Each folded wire has its number at both ends.
    joints = [t for t in rungs[0]["texts"] if t.isdecimal() and t != "0"]
    assert joints and all(joints.count(each) == 2 for each in joints)
