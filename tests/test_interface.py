"""The `balisverk` package does what the commands do."""

import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

import balisverk
from apps.site.cli import main
from tests.shared import ROOT

MOTESBY = ROOT / "fixtures" / "motesby.json"


def printed(*arguments):
    result = CliRunner().invoke(main, [*map(str, arguments), "--json"], catch_exceptions=False)
    return [json.loads(line) for line in result.stdout.splitlines()]


def test_a_layout_becomes_code_files_and_runs_without_django():
    program = f"""
import sys, balisverk
plan = balisverk.propose(balisverk.read_plan({str(MOTESBY)!r}), "atc")
case = balisverk.Case(route=balisverk.routes(plan)[0]["name"])
assert balisverk.build(plan).files and balisverk.simulate(plan, [case]).runs
assert not {{"django", "apps", "celery"}} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", program], check=True, cwd=ROOT)


def test_it_gives_what_the_commands_give(tmp_path):
    out, border = tmp_path / "out.json", {"track": "1", "km": "18+800", "inbound": "rising"}
    printed("propose", MOTESBY, "--system", "etcs", "--border", *border.values(), "--out", out)
    plan = balisverk.propose(balisverk.read_plan(MOTESBY), "etcs", borders=[border])
    assert balisverk.read_plan(balisverk.write_plan(plan)) == balisverk.read_plan(out)
    assert balisverk.routes(plan) == printed("routes", out) != []
    found = [each.data() for each in balisverk.check(plan)]
    assert sorted(found, key=str) == sorted(printed("check", out), key=str) != []


def test_what_cannot_be_used_is_refused():
    plan = balisverk.read_plan(MOTESBY)
    with pytest.raises(balisverk.Refusal, match="inbound"):
        balisverk.propose(plan, "etcs", borders=[{"track": "1", "km": "18+800"}])
    with pytest.raises(ValueError, match="'ertms'"):
        balisverk.propose(plan, "ertms")
    with pytest.raises(balisverk.Refusal):
        balisverk.read_plan(b"{}")
