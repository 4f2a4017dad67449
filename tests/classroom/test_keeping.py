"""The class's folder, and what it takes to serve one."""

import asyncio
import random
import shutil
import ssl
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from http.client import HTTPException
from ipaddress import ip_address
from itertools import count

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from rig.classroom import served
from rig.host import ROOT, eventually, rungbox
from rungbox.classroom import serving
from rungbox.classroom.records import Register
from rungbox.classroom.room import IDLE_S, Room
from rungbox.wires.virtual.channel import Endpoint

SAMPLE = ROOT / "tests/samples/class-v1"


def certificate(folder):
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "class")])
    hosts = [x509.DNSName("plc.school.example"), x509.IPAddress(ip_address("127.0.0.1"))]
    made = x509.CertificateBuilder(
        name, name, key.public_key(), 1, now - timedelta(1), now + timedelta(1)
    )
    made = made.add_extension(x509.SubjectAlternativeName(hosts), False).sign(key, hashes.SHA256())
    pem = serialization.Encoding.PEM
    (folder / "cert.pem").write_bytes(made.public_bytes(pem))
    plain = serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    (folder / "key.pem").write_bytes(key.private_bytes(pem, *plain))
    return folder / "cert.pem", folder / "key.pem"


def test_the_frozen_sample_is_served_over_tls_and_its_hand_in_is_marked(folder):
    shutil.copytree(SAMPLE, folder / "class")
    cert, key = certificate(folder)
    trust = ssl.create_default_context(cafile=cert)
    with served(folder / "class", "--certificate", cert, "--private-key", key, tls=trust) as room:
        assert room.students.startswith("https://127.0.0.1:")
        assert room.code == "SAMP-2345"
        student = room.join("Student 1", key="KEYS-2345-6789")
        assert "Secure" in student.cookie
        assert "HttpOnly" in student.cookie
        assert student.at("lamp", "source")["text"] == "X0 & ? -> OT Y0\n"
        eventually(lambda: "Student 1,1001,4,4" in room.marks())
        assert room.marks()[2] == "Student 2,1002,,0"
        assert "another rungbox class" in rungbox("class", folder / "class").stderr


def test_what_was_called_saved_survives_a_kill(folder):
    dice, names, heard, keys = random.Random(3), ["A", "B", "C"], {}, {}

    def keep_saving(name, student):
        with suppress(OSError, HTTPException):
            for n in count(heard.get(name, 0) + 1):
                student.at("01-contacts", "keep", text=f"; {n}", version=versions[name], page=name)
                heard[name] = n

    for is_last in (False, False, True):
        with served(folder / "class") as room, ThreadPoolExecutor() as pool:
            students = {name: room.join(name, key=keys.get(name, "")) for name in names}
            keys = {name: each.post("/api/home")["key"] for name, each in students.items()}
            found = {name: each.at("01-contacts", "source") for name, each in students.items()}
            assert all(found[name]["text"] in (f"; {n}", f"; {n + 1}") for name, n in heard.items())
            if not is_last:
                versions = {name: each["version"] for name, each in found.items()}
                goal = max(heard.values(), default=0) + dice.randrange(5, 15)
                for each in students.items():
                    pool.submit(keep_saving, *each)
                eventually(lambda: len(heard) == 3 and min(heard.values()) >= goal)  # noqa: B023
                room.process.process.kill()


def test_a_bench_whose_page_is_closed_is_put_away_with_its_files(folder):
    async def main():
        (scratch := folder / "scratch").mkdir()
        room = Room(folder, scratch)
        student = room.register.add("A").id
        for name in ("01-contacts", "02-latching", "14-logging"):
            seat = await room.seat(student, room.shelf.offers[name])
        assert (len(room.seats), seat.wiring.lan.gateway) == (2, None)
        room.tidy(time.monotonic())
        assert seat.wiring.project.path.exists()
        room.tidy(time.monotonic() + IDLE_S + 1)
        assert (room.seats, seat.wiring.project.path.exists()) == ({}, False)
        await room.close()

    asyncio.run(main())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 2', "later Rungbox"),
        ("{", "", "mend it"),
        ('"name"', '"nome"', "mend it"),
    ],
)
def test_a_damaged_file_is_named_and_left_alone(folder, old, new, message):
    shutil.copytree(SAMPLE, folder / "class")
    file = min((folder / "class/students").iterdir())
    file.write_text(damaged := file.read_text().replace(old, new, 1))
    with pytest.raises(ValueError, match=f"{file.name}.*{message}"):
        Register(folder / "class", "lamp")
    assert file.read_text() == damaged


def test_the_address_for_students(folder, monkeypatch):
    monkeypatch.setattr(serving, "own_address", lambda: "10.0.0.7")
    tls, anywhere = serving.read_tls(*certificate(folder)), Endpoint("0.0.0.0", 8421)
    assert serving.address_for_students(anywhere, None) == "http://10.0.0.7:8421/"
    assert serving.address_for_students(anywhere, tls) == "https://plc.school.example:8421/"
    with pytest.raises(ValueError, match="its own private key"):
        serving.read_tls(folder / "cert.pem", None)
