"""It lets no one else in, and leaves nothing behind."""

import json
import os
import signal
from urllib.parse import urlencode

import psutil
import pytest

from tests.app.support import started_app
from tests.support import run, wait_until

TABLE = b"ai,n1i,ci,n2i\n1,50,4,50\n"


def names(app):
    return app.ask("GET", "state")["files"]


def put(app, name, body=TABLE, **headers):
    return app.request("PUT", "files?" + urlencode({"name": name}), body, **headers)


@pytest.mark.parametrize(
    "path",
    [
        "",
        "app.js",
        "state",
        "job",
        "results/report.html",
        "download",
        "actions",
        "arrivals?name=a.csv",
        "runs/1/report.html",
        "runs/1/download",
    ],
)
def test_every_request_needs_the_token(app, path):
    method = {"actions": "POST", "arrivals?name=a.csv": "PUT"}.get(path, "GET")
    for root in ("/", "//", "/wrong/", app.root[:-2] + "/", app.root[:-1] + "x/", "/%C3%A9/"):
        response = app.request(method, path, root=root)
        assert response.status == 403
        assert app.root.strip("/").encode() not in response.body


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "elsewhere.example"},
        {"Host": "127.0.0.1:1"},
        {"Origin": "http://elsewhere.example"},
        {"Origin": "null"},
    ],
)
def test_a_foreign_host_or_origin_is_refused(app, headers):
    assert put(app, "a.csv", **headers).status == 403
    assert app.request("PUT", "arrivals?name=a.csv", TABLE, **headers).status == 403
    assert app.request("POST", "actions", '{"action": "add_example"}', **headers).status == 403
    assert names(app) == []
    assert put(app, "a.csv", Origin=f"http://{app.host}").status == 200


def test_it_listens_on_loopback_alone_and_states_a_strict_policy(app):
    listening = [
        c.laddr.ip
        for c in psutil.Process(app.process.pid).net_connections()
        if c.status == "LISTEN"
    ]
    assert listening == ["127.0.0.1"]
    policy = app.request("GET", "").getheader("content-security-policy")
    assert "default-src 'none'; script-src 'self';" in policy
    assert "unsafe" not in policy


def test_an_oversized_upload_is_refused_whether_or_not_it_says_its_size(app):
    stated = put(app, "large.csv", None, **{"Content-Length": "100000001"})
    assert (stated.status, b"100,000,000 bytes" in stated.body) == (413, True)
    assert put(app, "large.csv", iter([bytes(10**6)] * 100 + [b"x"])).status == 413
    assert app.request("PUT", "arrivals?name=a", **{"Content-Length": "100000001"}).status == 413
    assert app.request("POST", "actions", bytes(10**6 + 1)).status == 413
    assert not [*app.scratch.glob("*/input/*"), *app.scratch.glob("*/arrivals/*")]


@pytest.mark.parametrize("name", ["../a.csv", "..\\a.csv", "..", "/a.csv", "", "a" * 300])
def test_a_name_with_a_folder_is_refused(app, tab, name):
    assert put(app, name).status == 400
    assert app.request("PUT", "arrivals?" + urlencode({"name": name}), TABLE).status == 400
    ticket = app.ask("PUT", "arrivals?name=b.csv", TABLE)["ticket"]
    assert tab.attempt("add_files", arrivals=[[ticket, name]])
    assert not list(app.scratch.glob("*/arrivals/*"))
    assert app.request("DELETE", "files?" + urlencode({"name": name})).status == 400
    assert not list(app.scratch.rglob("*a.csv"))


def test_names_are_made_valid_on_windows(app):
    for name in ("CON.csv", 'a<b>:"c".csv', ".hidden.csv", "dot."):
        assert put(app, name).status == 200
    assert names(app) == ["_CON.csv", "_hidden.csv", "a_b___c_.csv", "dot_"]


@pytest.mark.parametrize(
    "name", ["input", "outdir", "scheduler", "jobqueue", "jobqueue_options", "tls", "simulation"]
)
def test_no_path_or_cluster_setting_is_taken(app, tab, name):
    assert "The page has no setting" in tab.attempt("choose", name=name, typed="x")
    response = app.request("PUT", "settings", json.dumps({name: "x"}))
    assert (response.status, b"Unknown setting" in response.body) == (400, True)


@pytest.mark.parametrize(
    "body",
    [
        "[]",
        "{",
        '{"action": "look", "extra": 1}',
        '{"action": "add_files", "arguments": {"arrivals": [["../input/a.csv", "b.csv"]]}}',
        '{"action": "add_files", "arguments": {"arrivals": 3}}',
        '{"action": "add_example", "arguments": {"change": 1}}',
    ],
)
def test_a_malformed_action_changes_nothing(app, body):
    put(app, "a.csv")
    assert app.request("POST", "actions", body).status == 400
    assert names(app) == ["a.csv"]


def test_only_the_reports_own_files_are_served(app):
    put(app, "a.csv")
    run = f"runs/{app.finish()['report']}/"
    assert app.request("GET", f"{run}report.html").status == 200
    assert app.request("GET", "results/summary.csv").status == 200
    for path in (
        "results/../input/a.csv",
        "results/%2e%2e/input/a.csv",
        "results/run.json",
        "..%2Froutes.py",
        f"{run}../../input/a.csv",
        f"{run}run.json",
        f"{run}download",
    ):
        assert app.request("GET", path).status == 404
    # Nor a report that no longer fits the files.
    put(app, "b.csv")
    assert app.request("GET", "results/report.html").status == 404


def test_a_port_in_use_gets_a_clear_message(app):
    port = app.host.partition(":")[2]
    refusal = run("xrrmeta", "app", "--no-browser", "--port", port, status=2).stderr
    assert f"Cannot use port {port}: another program is using it" in refusal


@pytest.mark.slow
def test_ctrl_c_in_long_work_leaves_no_process_and_no_file(tmp_path):
    with started_app(tmp_path) as app:
        app.ask("POST", "example")
        app.ask("PUT", "settings", json.dumps({"replicates": 10**8}))
        app.ask("POST", "job")
        wait_until(lambda: app.ask("GET", "job").get("share", 0) > 0)
        family = psutil.Process(app.process.pid).children(recursive=True)
        assert len(family) >= 3
        os.killpg(app.process.pid, signal.SIGINT)
        assert app.process.wait(30) == 0
    wait_until(
        lambda: not any(it.is_running() and it.status() != psutil.STATUS_ZOMBIE for it in family),
        20,
    )
    assert not list(tmp_path.iterdir())
