import json
import socket
from http.client import HTTPConnection
from types import SimpleNamespace

import pytest
from aiohttp.test_utils import make_mocked_request

from rig.host import PATIENCE, free_ports, rungbox, running
from rungbox import Plc
from rungbox.web.history import History
from rungbox.web.server import _Site

SECRET = 'X0 -> F469 K100 K1 -> F470 "SV0,IPv4=192.168.1.9" "USER=a,PASS=hunter2" "INITIAL"\n'


@pytest.fixture(scope="module")
def post(tmp_path_factory):
    folder = tmp_path_factory.mktemp("web")
    (folder / "main.lad").write_text(SECRET)
    (folder / "rungbox.toml").write_text('[plc.main]\nprogram = "main.lad"\npublish = false')

    def send(name, body, **headers):
        connection = HTTPConnection("127.0.0.1", port, timeout=PATIENCE)
        text = body if isinstance(body, str) else json.dumps({"plc": "main", **body})
        connection.request(
            "POST", f"/api/{name}", text, {"Origin": f"http://127.0.0.1:{port}", **headers}
        )
        with connection.getresponse() as response:
            return response.status, response.read().decode()

    with running("run", folder, "--web-port", 0) as process:
        port = process.port("http")
        yield send
        assert "Traceback" not in process.finish()


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://other.example"},
        {"Origin": "null"},
        {"Host": "other.example", "Origin": "http://other.example"},
    ],
)
def test_another_page_is_refused(post, headers):
    assert post("write", {"name": "DT0", "text": "1"}, **headers)[0] == 403
    assert '"value": "0"' in post("inspect", {"name": "DT0"})[1]


@pytest.mark.parametrize(
    ("name", "body"),
    [("look", "["), ("look", "[]"), ("look", {"frame": "x"}),
     ("write", {"name": "R9010", "text": "0"}),
     ("write", {"name": "DT0", "text": "99999"}), ("force", {"name": "DT0", "on": True}),
     ("mode", {}), ("chart", {"names": ["=1+1"]}), ("pace", '{"speed": 0, "paused": false}'),
     ("fault", '{"on": "main", "fault": {"loss": 7}}'), ("step", {"plc": "other"})],
)  # fmt: skip
def test_a_wrong_command_gets_a_message_and_the_bench_goes_on(post, name, body):
    assert json.loads(post(name, body)[1])["error"]
    assert json.loads(post("look", {})[1])["result"]["running"]


def test_passwords_do_not_reach_the_page(post):
    text = json.loads(post("source", {})[1])["result"]["text"]
    said = [post("program", {}), post("check", {"text": text}), post("inspect", {"name": "X0"})]
    said += [post("check", {"text": text.replace('" "INITIAL"', "")})]
    assert "hunter2" not in text + str(said)


def test_beyond_loopback_commands_need_the_token():
    site = _Site(SimpleNamespace(), "192.168.1.20")
    headers = {"Host": "bench.example:8420", "Origin": "http://bench.example:8420"}
    assert "token" in site._refusal(make_mocked_request("POST", "/", headers))
    assert (
        site._refusal(make_mocked_request("POST", "/", {**headers, "X-Token": site.token})) is None
    )


def test_a_busy_port_is_one_line(folder):
    (folder / "main.lad").write_text("")
    (folder / "rungbox.toml").write_text('[plc.main]\nprogram = "main.lad"\npublish = false')
    with socket.create_server(("127.0.0.1", port := free_ports(1)[0])):
        [line] = rungbox("run", folder, "--web-port", port).stderr.splitlines()
    assert "--web-port" in line


def test_history_stays_within_its_budget():
    plc = Plc.from_source("R9010 -> F35 +1 DT0")
    history = History(plc._controller, 10_000)
    for _ in range(100):
        plc.scan()
        history.record()
    first, last = history.span
    assert (last, 80 < first < 99) == (99, True)
    assert history.at(first).memory.word(plc._controller.program.device("DT0")) == first + 1


def test_the_first_releases_routes_keep_their_shapes(post):
    def result(name, body):
        return json.loads(post(name, body)[1])["result"]

    assert result("hello", "{}")["task"] is None
    [rung] = result("check", {"text": "X0 -> OT Y0"})["drawing"]["rungs"]
    assert [each["label"] for each in rung["cells"] + rung["ends"]] == ["X0", "Y0"]
    assert set(result("program", {})) == {"rungs", "panel", "steps", "version", "sensors"}
    assert result("test", "{}")[0] is False


def test_an_error_that_was_saved_here_does_not_shut_its_author_out(folder):
    (folder / "main.lad").write_text("X0 -> OT Y0\nX1 -> OT Y0")
    (folder / "rungbox.toml").write_text('[plc.main]\nprogram = "main.lad"\npublish = false')
    (folder / ".rungbox").mkdir()
    (folder / ".rungbox/main.running").write_text("X0 -> OT Y0")
    assert rungbox("run", folder, "--no-web").returncode == 1
    with running("run", folder, "--web-port", 0) as process:
        assert "Mend main.lad in the workbench" in process.finish()
