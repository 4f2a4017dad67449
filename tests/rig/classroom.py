"""A class in a process of its own, and clients that are not browsers."""

import json
from contextlib import contextmanager
from http.client import HTTPConnection, HTTPSConnection
from urllib.parse import quote, urlsplit

from rig.host import PATIENCE, eventually, running

LESSON = {
    "rungbox.toml": '[plc.main]\nprogram = "main.lad"\n',
    "task.md": "# Lamp\n\n`Lamp` follows `Button`.\n",
    "main.lad": "NAME Button = X0\nNAME Lamp = Y0\n",
    "solution/main.lad": "; SECRET solution\nBLOCK secret\nEN -> OT Y0\nEND_BLOCK\n",
    "lesson.scenario": """scenario "It comes on"
set Button = 1
expect Lamp

scenario "SECRET: it starts off" hidden weight 3
expect not Lamp
""",
}


def add_lesson(folder, name="lamp", **changes):
    for file, text in (LESSON | changes).items():
        (path := folder / "lessons" / name / file).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, "utf-8")


class Client:
    def __init__(self, url, tls=None):
        self.url, self.tls, self.headers = urlsplit(url), tls, {}
        self.headers["Origin"] = f"{self.url.scheme}://{self.url.netloc}"

    def request(self, method, path, body=None, **headers):
        kind, options = (
            (HTTPSConnection, {"context": self.tls}) if self.tls else (HTTPConnection, {})
        )
        connection = kind(self.url.netloc, timeout=PATIENCE, **options)
        connection.request(
            method, quote(path, "/%"), body and json.dumps(body[0]), self.headers | headers
        )
        with connection.getresponse() as response:
            if cookie := response.getheader("Set-Cookie"):
                self.cookie, self.headers["Cookie"] = cookie, cookie.partition(";")[0]
            answer = response.status, response.read().decode()
        connection.close()
        return answer

    def post(self, path, **body):
        """Its result. Raises ValueError with the server's words."""
        status, text = self.request("POST", path, [body])
        if status == 404 or "error" in (answer := json.loads(text)):
            raise ValueError(text if status == 404 else answer["error"])
        return answer["result"]

    def at(self, lesson, command, **body):
        return self.post(f"/lesson/{lesson}/api/{command}", plc="main", **body)

    def save(self, lesson, text):
        version = self.at(lesson, "source")["version"]
        return self.at(lesson, "keep", text=text, version=version, page="test")


class Class:
    def __init__(self, process, tls=None):
        self.process, self.tls = process, tls
        self.teachers, self.students = (line.split()[1] for line in process.lines[:2])
        self.code = self.students.partition("#code=")[2]
        self.teacher = Client(self.teachers, tls)
        self.teacher.headers["X-Token"] = self.teachers.partition("#token=")[2]

    def tell(self, command, **body):
        return self.teacher.post(f"/teacher/api/{command}", **body)

    def join(self, name, **more):
        client = Client(self.students, self.tls)
        assert not client.post("/api/join", code=self.code, name=name, **more)["needsKey"]
        return client

    def row(self, name):
        return next(each for each in self.tell("grid")["students"] if each["name"] == name)

    def marks(self):
        eventually(lambda: "not marked yet" not in self.tell("marks"))
        return self.tell("marks").splitlines()


@contextmanager
def served(folder, *options, port=0, tls=None, **process):
    with running("class", folder, "--web-port", port, *options, **process) as started:
        yield Class(started, tls)
