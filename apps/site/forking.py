"""Has gunicorn keep several serving processes alive. It cannot be imported on Windows."""

import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Callable
from typing import Any, NoReturn

from gunicorn.app.base import BaseApplication
from gunicorn.arbiter import Arbiter
from gunicorn.workers.base import Worker

Serve = Callable[[list[socket.socket], bool], NoReturn]
"""Given the sockets, and whether this is the one process that looks after the jobs."""

_STOPPING = (signal.SIGTERM, signal.SIGINT, signal.SIGQUIT, signal.SIGHUP)


def serve_in_processes(
    count: int, sockets: list[socket.socket], serve: Serve, announce: Callable[[], None]
) -> NoReturn:
    options = {
        "bind": [f"fd://{each.detach()}" for each in sockets],
        "workers": count,
        "worker_class": _ServingProcess,
        "timeout": 0,  # A process that reads a large plan is slow, not dead.
        "graceful_timeout": 10,
        "loglevel": "warning",
        "control_socket_disable": True,
        "pre_fork": _give_the_jobs_to_one,
        "when_ready": lambda arbiter: announce(),
    }
    _Supervisor(_Application(serve, options)).run()
    sys.exit(0)


class _Application(BaseApplication):  # type: ignore[misc]
    def __init__(self, serve: Serve, options: dict[str, Any]) -> None:
        self.serve, self.options = serve, options
        super().__init__()

    def load_config(self) -> None:
        for name, value in self.options.items():
            self.cfg.set(name, value)

    def load(self) -> Serve:
        return self.serve


class _Supervisor(Arbiter):  # type: ignore[misc]
    """Answers only the signals that stop it. A closed terminal stops it too, unless by nohup."""

    SIGNALS = [each for each in _STOPPING if signal.getsignal(each) is not signal.SIG_IGN]

    def handle_hup(self) -> None:
        self.handle_term()


class _ServingProcess(Worker):  # type: ignore[misc]
    watches_jobs = False

    def init_signals(self) -> None:
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        for each in {*_Supervisor.SIGNALS, signal.SIGTERM, signal.SIGQUIT}:
            signal.signal(each, self._stop)

    def run(self) -> None:
        threading.Thread(target=self._end_with_supervisor, daemon=True).start()
        self.wsgi([each.sock for each in self.sockets], self.watches_jobs)

    def _stop(self, *_: Any) -> None:
        """Only once: Ctrl-C comes both from the terminal and from the supervisor."""
        if not self.booted:
            os._exit(0)
        if self.alive:
            self.alive: bool = False
            raise KeyboardInterrupt

    def _end_with_supervisor(self) -> None:
        while os.getppid() == self.ppid:
            time.sleep(0.2)
        os._exit(1)


def _give_the_jobs_to_one(arbiter: Any, new: _ServingProcess) -> None:
    new.watches_jobs = not any(each.watches_jobs for each in arbiter.WORKERS.values())
