"""Several processes give what one gives."""

import json

import pytest
from click.testing import CliRunner

from apps.site.cli import main
from telegrams.derive.design import derive
from telegrams.plan.file import read_plan
from telegrams.rules.engine import apply_rules, combined
from telegrams.rules.registry import RULE_SETS
from tests.plans import changed, hillared
from tests.shared import ROOT

PLAN = ROOT / "fixtures" / "hillared.json"


def built(plan, folder, cores):
    arguments = ["build", str(plan), "--json", "--out", str(folder), "--cores", cores]
    result = CliRunner().invoke(main, arguments, catch_exceptions=False)
    return result.exit_code, result.stdout, {p.name: p.read_bytes() for p in folder.glob("*")}


@pytest.mark.parametrize(("track", "status", "files"), [("E", 0, 15), ("9", 1, 0)])
def test_the_findings_and_files_are_the_same(tmp_path, monkeypatch, track, status, files):
    monkeypatch.setattr("telegrams.build.BATCH", 3)
    plan = tmp_path / "plan.json"
    plan.write_text(json.dumps(changed(hillared(), "atc_groups.0.track", track)))
    one, two = (built(plan, tmp_path / cores, cores) for cores in "12")
    assert one == two
    assert (one[0], len(one[2])) == (status, files)


def test_a_file_that_does_not_read_back_stops_the_build(tmp_path, monkeypatch):
    monkeypatch.setattr("telegrams.codefiles.writer.seal", lambda blocks: b"garbled")
    status, said, files = built(PLAN, tmp_path / "out", "2")
    assert (status, files) == (1, {})
    assert "BV/read-back" in said


@pytest.mark.parametrize("lost", RULE_SETS)
def test_a_check_is_never_put_together_without_one_of_its_parts(lost):
    design = derive(read_plan(PLAN.read_bytes()))
    with pytest.raises(KeyError):
        combined(design, apply_rules(design, set(RULE_SETS) - {lost}))
