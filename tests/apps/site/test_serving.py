import socket

from tests.remote import request, until
from tests.servers import Installation

ACCOUNTS = ["designer", "reviewer", "approver", "field", "reader", "administrator"]


def test_demo_passwords_are_random_and_kept_across_restarts(tmp_path):
    with Installation(tmp_path, BALISVERK_PROCESSES="2") as installation:
        server = installation.serve("--demo")
        first = installation.passwords
        until(lambda: len(installation.pids()) == 3, "two serving processes")
        assert request(installation, "GET", "/health/").status == 200
        server.terminate()
        assert (server.wait(), installation.pids()) == (0, set())
        assert installation.log().count("Balisverk is at") == 1
        installation.environment["BALISVERK_PROCESSES"] = "1"
        server = installation.serve("--demo")
        assert list(first) == ACCOUNTS
        assert len(set(first.values())) == len(ACCOUNTS)
        assert installation.passwords == first

        with socket.create_server(("127.0.0.1", 0)) as taken:
            result = installation.run("serve", "--port", taken.getsockname()[1])
        assert result.returncode == 2
        assert "Choose another with --port" in result.stderr
        server.terminate()
        assert server.wait() == 0


def test_a_worker_needs_a_broker(tmp_path):
    result = Installation(tmp_path).run("worker")
    assert result.returncode == 2
    assert "Set REDIS_URL" in result.stderr
