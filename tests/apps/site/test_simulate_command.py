"""balisverk simulate."""

import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

from apps.site.cli import main
from tests.plans import changed, hillared
from tests.shared import ROOT

PLAN = ROOT / "fixtures" / "hillared.json"
THROUGH = ("--route", "Through Hillared")


def simulate(*arguments, plan=PLAN):
    return CliRunner().invoke(main, ["simulate", *map(str, (plan, *arguments))])


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (THROUGH, ["completed", None, "NTC", False]),
        (("--route", "Into E2"), ["completed", None, "L2", True]),
        (("--route", "Out of E2"), ["completed", None, "NTC", False]),
        (("--route", "Out of E2", "--level", "L2"), ["completed", None, "NTC", False]),
        (("--route", "Into E2", "--mode", "SR"), ["tripped", "Pos 101", "L2", True]),
        ((*THROUGH, "--fault", "K2=3"), ["tripped", "HS Hil 21", "NTC", False]),
        ((*THROUGH, "--dead", "FS Hil 21=B"), ["braked", "FS Hil 21", "NTC", False]),
    ],
)
def test_it_prints_the_contracts_object(arguments, expected):
    result = simulate(*arguments, "--json")
    assert result.exit_code == 0, result.output
    printed = json.loads(result.stdout)
    assert [printed[key] for key in ("result", "stopped_at", "level", "session")] == expected
    assert {"rule", "severity", "object", "message"} <= printed["findings"][0].keys()
    assert printed["events"][0]["distance"] == 0


def test_a_planted_fault_gives_the_rules_errors_with_the_runs_and_status_1(tmp_path):
    path = tmp_path / "plan.json"
    path.write_text(json.dumps(changed(hillared(), "atc_groups.0.balises.1.telegram", "9,5,2")))
    result = simulate(*THROUGH, "--json", plan=path)
    errors = [f for f in json.loads(result.stdout)["findings"] if f["severity"] == "error"]
    assert result.exit_code == 1
    assert {(f["rule"], f["field"]) for f in errors} == {("BV/distance", "balises.1.telegram")}


@pytest.mark.parametrize(
    "arguments",
    [
        (),
        ("--route", "Gone"),
        ("--all", "--mode", "SR"),
        (*THROUGH, "--fault", "K2=6"),
        (*THROUGH, "--aspect", "Stopp"),
    ],
)
def test_unusable_arguments_give_status_2(arguments):
    result = simulate(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert result.stderr


def test_all_routes_with_files_from_a_folder_and_documents(tmp_path):
    CliRunner().invoke(main, ["build", str(PLAN), "--out", str(tmp_path / "code")])
    result = simulate("--all", "--files", tmp_path / "code", "--out", tmp_path / "out")
    assert (result.exit_code, result.stdout.count(": completed")) == (0, 8)
    assert len(list((tmp_path / "out").iterdir())) == 26
    (tmp_path / "code" / "Hil_004.bal").unlink()
    assert simulate(*THROUGH, "--files", tmp_path / "code").exit_code == 1


def test_it_starts_without_django():
    code = "import sys, apps.site.cli.simulate; sys.exit('django' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=False).returncode == 0


def test_a_train_can_lack_its_radio_and_a_cover_must_exist():
    into_e2 = ("--route", "Into E2")
    assert json.loads(simulate(*into_e2, "--no-radio", "--json").stdout)["stopped_at"] == "LTO in"
    result = simulate(*into_e2, "--cover", "Gone=lifted")
    assert (result.exit_code, "no cover called “Gone”" in result.stderr) == (2, True)
