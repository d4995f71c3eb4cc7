import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

from apps.site.cli import main
from telegrams.plan.compare import compare
from telegrams.plan.file import read_plan
from tests.full_station import full_station
from tests.plans import hillared, plan_of
from tests.railml import FILES
from tests.shared import ROOT
from tests.spreadsheets import cell, opened, written

HILLARED = ROOT / "fixtures" / "hillared.json"


@pytest.fixture
def convert(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *given: CliRunner().invoke(
        main, ["convert", *map(str, given)], catch_exceptions=False
    )


def test_a_workbook_goes_there_and_back(convert, tmp_path):
    assert convert(HILLARED, "a.XLSX").output == convert("a.XLSX", "b.json").output == ""
    assert read_plan((tmp_path / "b.json").read_bytes()) == plan_of(hillared())
    assert "cannot be merged" in convert("a.XLSX", "c.json", "--into", HILLARED).stderr


def test_a_workbook_may_replace_a_plan_and_says_what_goes(convert, tmp_path):
    book = opened(written(plan_of(hillared()), ".xlsx").content)
    book["ATC groups"].delete_rows(5)
    book["ATC balises"].delete_rows(8, 2)
    cell(book["Code tables"], "AY", 2).value = 16
    book.save(tmp_path / "a.xlsx")
    assert convert("a.xlsx", "b.json").exit_code == 2
    result = convert("a.xlsx", "b.json", "--into", HILLARED, "--replace")
    assert (result.exit_code, "Removed code file Hil_004" in result.stderr) == (1, True)
    groups = read_plan((tmp_path / "b.json").read_bytes()).atc_groups
    assert groups == plan_of(hillared()).atc_groups[:3]


def test_a_csv_tells_what_it_lacks_and_merges_back(convert, tmp_path):
    assert "Left out: Settings" in convert(HILLARED, "a.csv").stderr
    assert convert("a.csv", "b.json", "--into", HILLARED).exit_code == 0
    assert read_plan((tmp_path / "b.json").read_bytes()) == plan_of(hillared())


def test_a_csv_that_is_merged_keeps_the_layout(convert, tmp_path):
    (tmp_path / "a.json").write_text(json.dumps(full_station()), "utf-8")
    (tmp_path / "a.csv").write_text("NID_BG,Track,Km,Direction\n7,2,20+900,rising\n", "utf-8")
    assert convert("a.csv", "b.json", "--into", "a.json").exit_code == 0
    merged = read_plan((tmp_path / "b.json").read_bytes())
    assert [(c.section, c.label) for c in compare(plan_of(full_station()), merged)] == [
        ("etcs_groups", "7")
    ]


def test_a_refusal_names_the_flags_that_mend_it(convert, tmp_path):
    (tmp_path / "a.csv").write_text("NID_BG,Km,Mot\n1,1+000,Åby\n", "utf-8")
    first = convert("a.csv", "b.json")
    assert (first.exit_code, "--column HEADING=direction" in first.stderr) == (2, True)
    flags = ["--column", "Mot=direction"]
    assert "--value 'direction:Åby=rising|falling'" in convert("a.csv", "b.json", *flags).stderr
    assert not (tmp_path / "b.json").exists()
    assert convert("a.csv", "b.json", *flags, "--value", "direction:Åby=falling").exit_code == 0
    plan = read_plan((tmp_path / "b.json").read_bytes())
    assert (plan.name, plan.etcs_groups[0].direction) == ("a", "falling")


@pytest.mark.parametrize(
    "given",
    [["a.pdf"], ["none/a.csv"], ["a.json", "--register"], ["a.json", "--value", "x=y"]],
)
def test_unusable_arguments_write_nothing(convert, tmp_path, given):
    assert convert(HILLARED, *given).exit_code == 2
    assert not list(tmp_path.iterdir())


def test_the_template_and_the_register(convert):
    assert convert("--template", "a.xlsx").exit_code == convert("a.xlsx", "a.json").exit_code == 0
    assert "not an import format of BIS" in convert(HILLARED, "b.csv", "--register").stderr


def test_it_runs_without_django():
    code = "import sys, apps.site.cli.convert; sys.exit('django' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0


def test_a_merge_lists_its_files_and_distances_and_a_dry_run_writes_nothing(convert, tmp_path):
    (tmp_path / "a.csv").write_text("NID_BG;Km\n13;7+360\n", "utf-8")
    result = convert("a.csv", "b.json", "--into", FILES / "base-plan.json", "--dry-run")
    assert (result.exit_code, (tmp_path / "b.json").exists()) == (0, False)
    assert "Changed code file ETCS_77_12.bal, of LTA" in result.stderr
    assert "D_LEVELTR: 1440 m → 1500 m" in result.stderr


def test_a_list_with_a_faulty_group_is_written_without_it_and_ends_with_1(convert, tmp_path):
    (tmp_path / "a.csv").write_text("NID_BG;Km;Riktning\n1;1+000;stigande\n2;?;stigande", "utf-8")
    result = convert("a.csv", "b.json")
    assert (result.exit_code, "NID_BG 2 is left out" in result.stderr) == (1, True)
    assert len(read_plan((tmp_path / "b.json").read_bytes()).etcs_groups) == 1
