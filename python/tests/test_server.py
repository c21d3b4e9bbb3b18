"""The server of `papu ui`, without a browser: its guards and its limits."""

import http.client
import json
import os
import select
import socket
from pathlib import Path

import pytest

from samples import TABLE, delivery, endless
from serving import until

ROUTES = [
    "start",
    "given",
    "example",
    "file",
    "pick",
    "solve",
    "evaluate",
    "stop",
    "problem",
    "table",
    "files",
    "attach",
    "attached",
    "costs",
    "terms",
    "review",
    "pilot",
    "recent",
    "work",
    "save",
    "delete",
]


@pytest.fixture
def server(serve):
    Path("secret.csv").write_text(TABLE)
    return serve("secret.csv")


def test_every_route_needs_the_token(server):
    assert "express" in json.dumps(server.ask("given"))
    wrong = [
        None,
        "Bearer ",
        f"Bearer {server.token[:-1]}",
        f"Bearer {server.token}0",
        server.token,
    ]
    for route in ROUTES:
        assert server.send(f"/api/{route}", {}).status not in (403, 404, 405)
        for header in wrong:
            response = server.send(f"/api/{route}?token={server.token}", {}, Authorization=header)
            assert response.status == 403, (route, header)
            assert b"secret" not in response.read()


def test_a_foreign_host_or_origin_is_refused_even_with_the_token(server):
    port = server.port
    hosts = [f"papu.example:{port}", f"127.0.0.1.example:{port}", "127.0.0.1", f"localhost:{port}0"]
    origins = ["null", "http://papu.example", f"https://{server.host}", f"http://{server.host}0"]
    for path, method in [("/", "GET"), ("/main.js", "GET"), ("/api/given", "POST")]:
        assert server.send(path, None, method, Origin=f"http://{server.host}").status == 200
        assert server.send(path, None, method, Host=f"localhost:{port}").status == 200
        for header in [{"Host": host} for host in hosts] + [{"Origin": one} for one in origins]:
            response = server.send(path, None, method, **header)
            assert response.status == 403, header
            assert response.getheader("Access-Control-Allow-Origin") is None


def test_every_response_has_a_strict_policy(server):
    for path, method in [("/", "GET"), ("/absent", "GET"), ("/api/given", "POST")]:
        for token in [{}, {"Authorization": None}]:
            response = server.send(path, None, method, **token)
            policy = response.getheader("Content-Security-Policy")
            assert policy.startswith("default-src 'none'") and "frame-ancestors 'none'" in policy
            assert "unsafe" not in policy and "*" not in policy
            assert response.getheader("Cache-Control") == "no-store"


@pytest.mark.skipif(not Path("/proc/net/tcp").exists(), reason="it reads Linux's list of sockets")
def test_it_listens_on_loopback_alone(server):
    tables = [path for path in map(Path, ["/proc/net/tcp", "/proc/net/tcp6"]) if path.exists()]
    rows = [line.split() for path in tables for line in path.read_text().splitlines()[1:]]
    listening = [row[1] for row in rows if row[3] == "0A" and row[1][-4:] == f"{server.port:04X}"]
    assert listening == [f"{socket.htonl(0x7F000001):08X}:{server.port:04X}"]


def test_it_reads_and_writes_no_file_but_its_own(server):
    Path("other.csv").write_text(TABLE)
    for path in ["/other.csv", "/secret.csv", "/../other.csv", "/%2e%2e/other.csv", "//other.csv"]:
        assert server.send(path, None, "GET").status == 404
    assert "is not an example" in server.ask("example", "other.csv")["fault"]["message"]
    picked = {"file": "other.csv", "choices": {}, "step": "guess"}
    assert "no longer has this file" in server.ask("pick", picked)["fault"]["message"]
    for route in ["work", "delete", "attached"]:
        assert server.send(f"/api/{route}", f"../../{Path.cwd().name}").status in (400, 422)
    draft = server.draft(delivery())
    draft["fields"] |= {"output": "written.json", "threads": "900"}
    assert until(server.send("/api/solve", draft), "read")["command"] == "papu solve problem.json"
    draft["fields"]["gap"] = "1 --output=written.json"
    assert until(server.send("/api/solve", draft), "read")["fault"]["field"] == "gap"
    assert sorted(os.listdir()) == ["other.csv", "secret.csv"]
    assert Path("secret.csv").read_text() == TABLE


def test_a_body_past_its_limit_is_refused(server):
    for route, limit in [("file", 64), ("solve", 8)]:
        response = server.send(f"/api/{route}", Content_Length=str((limit << 20) + 1))
        assert response.status == 413
        assert f"{limit} MiB" in json.load(response)["fault"]["message"]
    # One that declares no length is counted as it comes.
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=120)
    headers = {"Authorization": f"Bearer {server.token}", "Transfer-Encoding": "chunked"}
    connection.request("POST", "/api/solve", None, headers)
    connection.send(b"%x\r\n" % ((8 << 20) + 1) + b" " * ((8 << 20) + 1))
    assert connection.getresponse().status == 413


def test_searches_have_a_limit_and_end_when_no_one_listens(server):
    draft = server.draft(endless())
    draft["fields"] |= {"class": "randomized", "time-limit": "inf"}
    searches = [server.send("/api/solve", draft) for _ in range(4)]
    assert [search.status for search in searches] == [200] * 4
    refused = server.send("/api/solve", draft)
    assert refused.status == 429 and "4 searches" in json.load(refused)["fault"]["message"]
    assert "problem" in server.ask("given")
    for search in searches:
        search.close()
    # A turn is free only once its search has ended, and these have no time limit.
    attempts = (server.send("/api/solve", draft) for _ in range(20))
    accepted = (search for search in attempts if search.status == 200)
    searches = [next(accepted) for _ in range(4)]
    server.ask("stop", until(searches[0], "id"))
    assert json.loads(until(searches[0], "result")["file"])["status"] == "interrupted"


def test_only_the_last_files_are_kept(server):
    opened = [server.ask("file", b"model,fail,pass\na,1,%d\n" % n)["table"] for n in range(1, 10)]
    again = [server.ask("pick", {**table, "step": "preview"}) for table in opened]
    assert [list(reply) for reply in again] == [["fault"]] + [["table"]] * 8


def test_a_request_that_is_not_the_pages_gets_an_error(server):
    draft = server.draft(delivery())
    columns, rows = draft["sheet"]["columns"], draft["sheet"]["rows"]
    sheets = [([], []), (columns, []), ([], rows), (columns[:1], rows), (columns * 2, rows)]
    drafts = [{**draft, "sheet": {"columns": one, "rows": other}} for one, other in sheets]
    for body in [b"", b"\xff", [], {**draft, "terms": []}, {**draft, "costs": "x"}, *drafts]:
        assert server.send("/api/problem", body).status in (400, 422), body
    for vectors in [[], [{"item": 0, "chance": "1", "payments": []}]]:
        fault = until(server.send("/api/evaluate", {"draft": draft, "vectors": vectors}), "verdict")
        assert "fault of its own" not in fault["fault"]["message"]


def test_another_forwarded_port_is_told_which_to_use(server):
    response = server.send("/", None, "GET", Host="localhost:9")
    assert response.status == 403 and f"ssh -L {server.port}:" in response.read().decode()


def test_uploads_that_stall_hold_no_other_up(server):
    stalled = [http.client.HTTPConnection("127.0.0.1", server.port) for _ in range(5)]
    for connection in stalled:
        headers = {"Authorization": f"Bearer {server.token}", "Content-Length": "60000000"}
        connection.request("POST", "/api/file", b"model,", headers)
    assert "problem" in server.ask("file", TABLE.encode())
    # They were not given up first.
    assert select.select([one.sock for one in stalled], [], [], 0)[0] == []


def saving(number, padding=""):
    work = json.loads(Path(__file__).with_name("work").joinpath("first.papu.json").read_text())
    work |= {"name": f"edit {number}", "revision": {"writer": "a tab", "number": number}}
    work["work"]["texts"]["title"] = padding
    return {"id": "a" * 32, "saved": work}


def test_a_crash_in_mid_save_loses_at_most_that_edit(serve):
    server, folder = serve(), Path(os.environ["PAPU_HOME"], "work", "a" * 32)
    assert server.ask("save", saving(1)) == {"is_saved": True}
    whole = (folder / "work.json").stat().st_size
    connection = http.client.HTTPConnection("127.0.0.1", server.port)
    body = json.dumps(saving(2, "x" * 25_000_000)).encode()
    connection.request("POST", "/api/save", body, {"Authorization": f"Bearer {server.token}"})
    # papu is ended at the first sign that it is writing.
    while os.listdir(folder) == ["work.json"] and (folder / "work.json").stat().st_size == whole:
        pass
    server.end()
    (found,) = serve().ask("recent", {})
    assert found["name"] in ("edit 1", "edit 2") and found["fault"] is None


def test_an_edit_that_arrives_late_replaces_no_later_one(server):
    for number in (2, 1):
        assert server.ask("save", saving(number)) == {"is_saved": True}
    assert server.ask("work", "a" * 32)["name"] == "edit 2"
