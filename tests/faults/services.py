"""A PostgreSQL, a Redis and a disk that belong to the test, so that it may break them."""

import os
import resource
import shutil
import signal
import subprocess
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import quote

import psycopg
import pytest
import redis

from tests.remote import until
from tests.servers import service

OWNER = "postgres" if os.geteuid() == 0 else None
"""PostgreSQL will not run as root."""


def binary(name):
    service("TEST_POSTGRES_URL")
    found = shutil.which(name) or max(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"), default="")
    return found or pytest.skip(f"{name} is not installed")


class Server:
    """Listens only on a socket in a folder of its own."""

    def __enter__(self):
        self.folder, self.process = Path(tempfile.mkdtemp(prefix="balisverk-")), None
        try:
            self.start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self.stop()
        shutil.rmtree(self.folder)

    def start(self):
        if self.process is None:
            with (self.folder / "log").open("a") as log:
                self.process = self.launch(cwd=self.folder, stdout=log, stderr=log)
            until(self.ready, type(self).__name__)

    def ready(self):
        assert self.process.poll() is None, (self.folder / "log").read_text()
        with suppress(psycopg.OperationalError, redis.ConnectionError):
            return self.answers()

    def stop(self):
        """Without saving anything."""
        if self.process:
            self.process.send_signal(self.crash)
            self.process.wait()
            self.process = None


class Postgres(Server):
    crash = signal.SIGQUIT

    def url(self, database="postgres"):
        return f"postgresql://postgres@{quote(str(self.folder), safe='')}/{database}"

    def launch(self, **options):
        if not (self.folder / "data").exists():
            if OWNER:
                shutil.chown(self.folder, OWNER)
            initdb = [
                binary("initdb"),
                "--no-sync",
                "-Upostgres",
                "-Atrust",
                "-EUTF8",
                "--no-locale",
            ]
            subprocess.run([*initdb, "data"], user=OWNER, check=True, **options)
        settings = ["-h", "", "-k", self.folder, "-c", "fsync=off", "-c", "shared_buffers=16MB"]
        return subprocess.Popen([binary("postgres"), "-Ddata", *settings], user=OWNER, **options)

    def answers(self):
        return self.sql("SELECT 1")

    def sql(self, statement):
        with psycopg.connect(self.url(), autocommit=True) as connection:
            cursor = connection.execute(statement)
            return cursor.description and cursor.fetchall()

    def drop_connections(self):
        others = "datname IS NOT NULL AND pid <> pg_backend_pid()"
        assert self.sql(f"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE {others}")


class Redis(Server):
    crash = signal.SIGKILL

    def url(self):
        return f"redis+socket://{self.folder}/socket"

    def launch(self, **options):
        settings = ["--port", "0", "--unixsocket", self.folder / "socket", "--save", ""]
        return subprocess.Popen([binary("redis-server"), *settings], **options)

    def answers(self):
        return self.ask("PING")

    def ask(self, *command):
        with redis.Redis(unix_socket_path=str(self.folder / "socket"), retry=None) as client:
            return client.execute_command(*command)


class Disk:
    """A small tmpfs where one may be mounted. Else a full disk is a limit on the size of files."""

    def __init__(self, mount):
        self.folder = Path(tempfile.mkdtemp(prefix="balisverk-"))
        command = ["mount", "-t", "tmpfs", "-o", "size=48m,mode=755", "tmpfs", self.folder]
        if mount and shutil.which("mount"):
            subprocess.run(command, capture_output=True)
        self.mounted = self.folder.is_mount()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.mounted:
            subprocess.run(["umount", "--lazy", self.folder], check=True)
        shutil.rmtree(self.folder)

    @contextmanager
    def full(self, site):
        if self.mounted:
            with (self.folder / "filler").open("wb", buffering=0) as file, suppress(OSError):
                for _ in range(48 * 16 + 1):
                    file.write(bytes(2**16))
            assert shutil.disk_usage(self.folder).free == 0
            yield
            (self.folder / "filler").unlink()
        else:
            limits = resource.getrlimit(resource.RLIMIT_FSIZE)
            for pid in site.pids():
                resource.prlimit(pid, resource.RLIMIT_FSIZE, (0, limits[1]))
            yield
            for pid in site.pids():
                resource.prlimit(pid, resource.RLIMIT_FSIZE, limits)
