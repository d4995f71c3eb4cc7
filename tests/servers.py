"""Real `balisverk serve` and `balisverk worker` processes for tests."""

import os
import re
import signal
import subprocess
import sys
import time
import uuid
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import pytest

BALISVERK = str(Path(sys.executable).parent / "balisverk")


def service(variable):
    if not os.environ.get(variable):
        pytest.skip(f"{variable} is not set")
    return os.environ[variable]


@contextmanager
def scratch_database():
    """The URL of a new PostgreSQL database."""
    url, name = service("TEST_POSTGRES_URL"), f"balisverk_{uuid.uuid4().hex}"
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
        try:
            yield urlsplit(url)._replace(path=f"/{name}").geturl()
        finally:
            connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


class Installation:
    """A data folder with its processes. `url` and `passwords` are set once it serves."""

    def __init__(self, folder, command=BALISVERK, **variables):
        self.folder, self.command, self.processes = Path(folder), command, []
        self.folder.mkdir(parents=True, exist_ok=True)
        dropped = ("DATABASE_URL", "REDIS_URL", "DJANGO_SETTINGS_MODULE", "PYTHONPATH")
        inherited = {key: value for key, value in os.environ.items() if key not in dropped}
        self.environment = inherited | {"BALISVERK_DATA": str(self.folder / "data")}
        self.environment |= {"BALISVERK_PROCESSES": "1"} | variables

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()

    def serve(self, *options):
        process, output = self._start(r"at (http://\S+)/\n", "serve", "--port", "0", *options)
        self.url = re.search(r"at (http://\S+)/", output)[1]
        self.passwords = dict(re.findall(r"^  (\w+) +(\w+)$", output, re.MULTILINE))
        return process

    def worker(self, concurrency=1):
        return self._start(r"ready\.", "worker", "--concurrency", str(concurrency))[0]

    def pids(self):
        """The living processes of the servers and workers, with all that they have started."""
        if not Path("/proc/self/stat").exists():
            pytest.skip("There is no /proc")
        groups, found = {str(process.pid) for process in self.processes}, set()
        for path in Path("/proc").glob("[0-9]*/stat"):
            with suppress(OSError):
                state, _, group = path.read_text().rpartition(")")[2].split()[:3]
                found |= {int(path.parent.name)} if group in groups and state != "Z" else set()
        return found

    def run(self, *arguments):
        return subprocess.run(
            [self.command, *map(str, arguments)],
            env=self.environment,
            cwd=self.folder,
            capture_output=True,
            text=True,
        )

    def log(self, command=""):
        return "".join(path.read_text() for path in sorted(self.folder.glob(f"{command}*.log")))

    def stop(self):
        for process in self.processes:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()

    def _start(self, ready, *arguments):
        path = self.folder / f"{arguments[0]}-{len(self.processes)}.log"
        with path.open("w") as log:
            process = subprocess.Popen(
                [self.command, *arguments],
                env=self.environment,
                cwd=self.folder,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        self.processes.append(process)
        deadline = time.monotonic() + 180
        while not re.search(ready, path.read_text()):
            assert process.poll() is None, path.read_text()
            assert time.monotonic() < deadline, path.read_text()
            time.sleep(0.1)
        return process, path.read_text()
