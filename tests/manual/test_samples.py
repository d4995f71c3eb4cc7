"""The manual's samples run as they are printed, in a folder that holds fixtures/."""

import importlib.util
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from datetime import UTC, datetime
from pathlib import Path

import click
import pytest
from markdown_it import MarkdownIt

from apps.site.cli import main
from telegrams.rules import registry
from tests.servers import Installation
from tests.shared import ROOT

TOKENS = {
    path.relative_to(ROOT).as_posix(): MarkdownIt().parse(path.read_text("utf-8"))
    for path in sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])
}
WITH_A_SERVER = (
    "docs/reference/api.md",
    "docs/review-and-field/handsets.md",
    "docs/review-and-field/releases.md",
    "docs/operator/people.md",
    "docs/operator/keys-and-backups.md",
)
PUBLISHED = ROOT / "tests/compatibility/0.1"


def samples(page, *languages):
    return [
        each.content for each in TOKENS[page] if each.type == "fence" and each.info in languages
    ]


def standing_alone(language):
    return [page for page in TOKENS if samples(page, language) and page not in WITH_A_SERVER]


def run(command, folder, environment):
    path = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(
        command, cwd=folder, env=environment | path, capture_output=True, text=True
    )
    assert done.returncode == 0, f"{command[-1]}\n{done.stdout[-2000:]}{done.stderr[-2000:]}"


def run_commands(page, folder, environment):
    run(["bash", "-euo", "pipefail", "-c", "".join(samples(page, "sh"))], folder, environment)


@pytest.fixture
def folder(tmp_path):
    shutil.copytree(ROOT / "fixtures", tmp_path / "fixtures")
    return tmp_path


@pytest.mark.parametrize("page", standing_alone("python"))
def test_python(page, folder, monkeypatch):
    registry.all_rules()
    monkeypatch.setattr(registry, "_RULES", [])  # so that a sample's rule joins no other test
    monkeypatch.chdir(folder)
    for sample in samples(page, "python"):
        exec(compile(sample, page, "exec"), {"__name__": "sample"})


@pytest.mark.parametrize("page", standing_alone("sh"))
def test_commands(page, folder):
    run_commands(page, folder, os.environ | {"BALISVERK_DATA": str(folder / "data")})


_TOKENS_AND_KEY = """
from apps.accounts.models import User
from apps.api.tokens import create_token
from apps.handsets.devices import register
User.objects.get_or_create(username="administrator", defaults={"is_superuser": True})
field = User.objects.filter(memberships__role="field").first()
designer = User.objects.get(username="designer")
print(create_token(designer, "sample", 1), register(field, "sample", 1)[1])
"""


@pytest.mark.long
def test_the_samples_that_need_a_server(folder):
    with Installation(folder, PYTHONPATH=str(ROOT)) as site:
        assert site.run("restore", PUBLISHED / "backup.zip").returncode == 0
        made = site.run("manage", "shell", "--no-imports", "-c", _TOKENS_AND_KEY)
        assert made.returncode == 0, made.stderr
        token, device = made.stdout.split()
        site.serve()
        public = re.search(r"[0-9a-f]{64}", site.run("keys", "show").stdout)[0]
        (folder / "token.txt").write_text(device)
        shutil.copy(PUBLISHED / "release.zip", folder)
        [read_backs] = samples("docs/review-and-field/handsets.md", "json")
        now = datetime.now(UTC).isoformat()
        lines = (json.dumps(json.loads(line) | {"time": now}) for line in read_backs.splitlines())
        (folder / "read-backs.jsonl").write_text("\n".join(lines))
        environment = site.environment | {"SERVER": site.url, "TOKEN": token, "PUBLIC": public}
        for page in WITH_A_SERVER:
            run_commands(page, folder, environment)
            for sample in samples(page, "python"):
                run([sys.executable, "-c", sample], folder, environment)


def test_no_sample_escapes_by_its_markup():
    known = {"python", "sh", "console", "text", "json", "ini", "csv"}
    blocks = [(page, each) for page in TOKENS for each in TOKENS[page]]
    assert [page for page, each in blocks if each.type == "code_block"] == []
    assert [page for page, each in blocks if each.type == "fence" and each.info not in known] == []


def unknown_in(line):
    """The commands, flags, scripts and modules of a command line that do not exist."""
    match shlex.split(line, comments=True):
        case ["python", "-m", module, *_]:
            return [] if importlib.util.find_spec(module) else [module]
        case [script, *_] if script.startswith("scripts/"):
            return [] if (ROOT / script).exists() else [script]
        case ["balisverk", *words]:
            return _unknown_to(main, words)
    return []


def _unknown_to(command, words):
    flags = {"--help", *(flag for each in command.params for flag in each.opts)}
    for at, word in enumerate(words):
        if word.startswith("--"):
            if word not in flags and command.name != "manage":
                return [word]
        elif isinstance(command, click.Group) and word.islower() and word not in ("en", "sv"):
            inner = command.get_command(None, word)
            return _unknown_to(inner, words[at + 1 :]) if inner else [word]
    return []


def test_the_commands_that_are_not_run_exist_with_their_flags():
    assert unknown_in("balisverk keys rotate --by me --quickly") == ["--quickly"]
    assert unknown_in("balisverk keys melt") == ["melt"]
    for page, tokens in TOKENS.items():
        lines = re.findall(r"^\$ (.*[^\\\n])", "".join(samples(page, "console")), re.MULTILINE)
        spans = (child for each in tokens for child in each.children or ())
        lines += [
            each.content
            for each in spans
            if each.type == "code_inline" and each.content.startswith(("balisverk ", "python -m "))
        ]
        assert [word for line in lines for word in unknown_in(line)] == [], page
