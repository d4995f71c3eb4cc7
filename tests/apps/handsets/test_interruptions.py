"""The client under a cut connection, a kill and a redirect. Every server here is the test's own."""

import multiprocessing
import os
import shutil
import signal
import socket
import socketserver
import sys
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler
from itertools import count

import pytest

from apps.handsets.models import ReadBack
from apps.site.cli.handset import syncing
from apps.site.cli.handset.connection import Connection
from apps.site.cli.handset.folder import MARKER, Folder
from telegrams.messages import Refusal
from tests.handsets import approved_files, balise, change, files_in


@contextmanager
def serving(handler):
    with socketserver.TCPServer(("127.0.0.1", 0), handler) as server:
        thread = threading.Thread(target=server.serve_forever, args=[0.01])
        thread.start()
        server.url = f"http://127.0.0.1:{server.server_address[1]}"
        try:
            yield server
        finally:
            server.shutdown()
            thread.join()


class Cutter(BaseHTTPRequestHandler):
    """Passes each request on whole, and as much of each answer as `server.shares` says."""

    def do_GET(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        lines = [self.requestline, *(f"{name}: {value}" for name, value in self.headers.items())]
        with socket.create_connection(self.server.upstream) as upstream:
            upstream.sendall("\r\n".join([*lines, "", ""]).encode() + body)
            answer = b"".join(iter(lambda: upstream.recv(65536), b""))
        self.server.bodies.append(body)
        share = self.server.shares.pop(0) if self.server.shares else 1
        self.wfile.write(answer[: int(len(answer) * share)])

    do_POST = do_GET


@pytest.fixture
def proxy(live_server):
    with serving(Cutter) as server:
        server.upstream = (live_server.thread.host, live_server.thread.port)
        server.shares, server.bodies = [], []
        yield server


def test_a_cut_leaves_the_folder_as_it_was_and_the_next_run_goes_on(
    command, life, folder, proxy, monkeypatch
):
    monkeypatch.setattr(syncing, "BUNDLE_FILES", 1)
    old = approved_files(life.commission())
    proxy.shares = [0.5, 1, 0.9, 0, 1, 0.02]
    assert command("sync", server=proxy.url).exit_code == 0
    new = approved_files(life.commission(change(life)))
    for whole in (0, 1, 2):
        proxy.shares = [1] * whole + [0.999, 0.1, 0]
        result = command("sync", server=proxy.url)
        assert (result.exit_code, "safe to run the command again" in result.stderr) == (2, True)
        assert files_in(folder) == old
    proxy.bodies.clear()
    assert command("sync", server=proxy.url).exit_code == 0
    assert files_in(folder) == new
    assert len(list(filter(None, proxy.bodies))) == 1, "only the missing file is fetched"


def test_a_report_whose_answer_is_cut_counts_once(command, life, proxy):
    life.commission()
    command("sync")
    proxy.shares = [0, 0.9]
    result = command("report", server=proxy.url, lines=[balise()])
    assert (result.exit_code, len(proxy.bodies), ReadBack.objects.count()) == (0, 3, 1)


class Recorded:
    """Answers as the connection did the first time, so that hundreds of syncs are quick."""

    def __init__(self, connection):
        self.connection, self.address, self.answers = connection, connection.address, {}

    def ask(self, path, shape, body=None):
        if (key := (path, str(body))) not in self.answers:
            self.answers[key] = self.connection.ask(path, shape, body)
        return self.answers[key]


def killed_at(step, folder, act):
    """Runs `act` in a process that is killed just before its step-th write to the folder."""

    def child():
        steps = count(1)

        def watch(event, arguments):
            writes = event in ("os.rename", "os.remove", "os.mkdir") or (
                event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
            )
            if writes and str(arguments[0]).startswith(str(folder)) and next(steps) == step:
                os.kill(os.getpid(), signal.SIGKILL)

        sys.addaudithook(watch)
        act()

    process = multiprocessing.get_context("fork").Process(target=child)
    process.start()
    process.join()
    assert process.exitcode in (0, -signal.SIGKILL)
    return process.exitcode != 0


def offline():
    raise Refusal("no network")


@pytest.mark.parametrize("first_time", [True, False])
def test_a_kill_at_any_point_is_survived(live_server, handset, life, folder, tmp_path, first_time):
    def sync(connect):
        return syncing.sync(Folder(folder), connect, syncing.Wish(), lambda _message: None)

    folder.mkdir()
    (folder / "notes.txt").write_bytes(b"mine")
    life.commission()
    connection = Recorded(Connection(live_server.url, handset.token))
    if not first_time:
        sync(lambda: connection.connection)
    old, start = files_in(folder), shutil.copytree(folder, tmp_path / "start")
    new = approved_files(life.commission(change(life))) | {"notes.txt": b"mine"}
    sync(lambda: connection)
    marked = 0
    for step in count(1):
        shutil.rmtree(folder)
        shutil.copytree(start, folder)
        if not killed_at(step, folder, lambda: sync(lambda: connection)):
            break
        found = files_in(folder)
        if found.pop(MARKER, None):
            marked += 1
            assert all(data in (old.get(name), new.get(name)) for name, data in found.items())
            assert found.keys() >= old.keys() & new.keys()
        else:
            assert found in (old, new)
        with suppress(Refusal):
            sync(offline)
        assert files_in(folder) in (old, new), "without a network too"
        assert sync(lambda: connection)
        assert files_in(folder) == new
    assert marked >= 3


def test_a_download_that_a_power_cut_spoilt_is_fetched_again(command, life, folder, monkeypatch):
    life.commission()
    command("sync")
    new = approved_files(life.commission(change(life)))
    with monkeypatch.context() as patch:
        patch.setattr(Folder, "finish", lambda _self, ledger: ledger)
        command("sync")
    (folder / ".balisverk" / "incoming" / "Hil_001.il").write_bytes(b"Balis")
    assert command("sync").exit_code == 0
    assert files_in(folder) == new


def test_the_token_follows_no_redirect(command):
    class Redirect(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_response(302)
            self.send_header("Location", "/elsewhere/")
            self.send_header("Content-Length", "0")
            self.end_headers()

    asked = []
    with serving(Redirect) as server:
        result = command("sync", server=server.url)
    assert (result.exit_code, "redirects" in result.stderr) == (2, True)
    assert asked == ["/api/v1/handset/"]


@pytest.mark.parametrize(
    ("address", "usable"),
    [
        ("https://balisverk.invalid/", True),
        ("http://127.0.0.1:8000", True),
        ("http://[::1]:8000", True),
        ("http://localhost:8000", True),
        ("http://balisverk.invalid", False),
        ("http://localhost.invalid", False),
        ("http://127.0.0.1@balisverk.invalid", False),
        ("ftp://localhost", False),
        ("https://balisverk.invalid:port", False),
        ("balisverk.invalid", False),
    ],
)
def test_plain_http_is_only_for_this_computer(address, usable):
    """Making a Connection sends nothing."""
    if usable:
        assert Connection(address, "bvd_x").address == address.rstrip("/")
    else:
        with pytest.raises(Refusal, match="http"):
            Connection(address, "bvd_x")
