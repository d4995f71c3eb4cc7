import os
import subprocess
import sys

import pytest

from apps import environment
from apps.environment import BadVariable, host_names, text, variable, whole, words, yes_or_no
from apps.resources import RESOURCES
from apps.site.service_urls import database_url, redis_url


@pytest.fixture
def read(monkeypatch):
    monkeypatch.setattr(environment, "DECLARED", {})

    def read(parse, given):
        monkeypatch.setenv("BALISVERK_TRIED", given)
        return variable("BALISVERK_TRIED", parse, "the default", "Is tried.")

    return read


@pytest.mark.parametrize(
    ("parse", "given", "value"),
    [
        (whole(), "", "the default"),
        (whole(2, 9), " 9 ", 9),
        (yes_or_no, "No", False),
        (words, "a, b c", ["a", "b", "c"]),
        (host_names, "a.example,.b.example", ["a.example", ".b.example"]),
        (redis_url, "rediss://:secret@127.0.0.1", "rediss://:secret@127.0.0.1"),
        (redis_url, "redis+socket:///run/redis.sock", "redis+socket:///run/redis.sock"),
    ],
)
def test_a_value_gets_its_type(read, parse, given, value):
    assert read(parse, given) == value
    assert environment.DECLARED["BALISVERK_TRIED"].meaning == "Is tried."


@pytest.mark.parametrize(
    ("parse", "given"),
    [
        (whole(2, 9), "10"),
        (whole(), "secret"),
        (yes_or_no, "secret"),
        (text, "secret\nline"),
        (host_names, "https://secret.example/"),
        (redis_url, "secret:6379"),
        (redis_url, "redis://:secret@127.0.0.1:port/0"),
        (redis_url, "redis://:secret@127.0.0.1/first"),
        (database_url, "secret"),
        (database_url, "mysql://me:secret@127.0.0.1/balisverk"),
        (database_url, "postgresql://me:secret@127.0.0.1"),
        (database_url, "postgresql://me:secret@127.0.0.1:port/balisverk"),
    ],
)
def test_a_bad_value_is_named_and_not_quoted(read, parse, given):
    with pytest.raises(BadVariable, match="BALISVERK_TRIED must") as refusal:
        read(parse, given)
    assert "secret" not in str(refusal.value)


@pytest.mark.parametrize(
    ("command", "name", "given"),
    [
        (["serve"], "BALISVERK_JOB_SILENCE", "30s"),
        (["verify"], "DATABASE_URL", "balisverk"),
        (["worker"], "REDIS_URL", "127.0.0.1:6379"),
        (["manage", "check"], "BALISVERK_DATA", __file__),
    ],
)
def test_a_command_ends_with_one_line(tmp_path, command, name, given):
    done = subprocess.run(
        [sys.executable, "-c", "from apps.site.cli import main; main()", *command],
        env=os.environ | {"BALISVERK_DATA": str(tmp_path), name: given},
        cwd=RESOURCES,
        capture_output=True,
        text=True,
        timeout=60,
    )
    [line] = done.stderr.splitlines()
    assert done.returncode == 2
    assert line.startswith(f"Error: The environment variable {name} must")
