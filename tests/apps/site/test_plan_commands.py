"""check, build and read, from the plan to the telegrams that come back."""

import errno
import json
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from apps.site.cli import main
from tests.plans import atc_only, changed
from tests.shared import ROOT, shared


def run(*arguments, stdin=None):
    return CliRunner().invoke(main, list(map(str, arguments)), stdin, catch_exceptions=False)


def objects(result):
    assert result.exit_code == 0, result.output
    return [json.loads(line) for line in result.stdout.splitlines()]


def read_back(plan, folder):
    assert run("build", plan, "--out", folder).exit_code == 0
    return objects(run("read", "--json", *sorted(folder.iterdir())))


@pytest.fixture
def saved(tmp_path):
    def save(data):
        (tmp_path / "plan.json").write_text(json.dumps(data))
        return tmp_path / "plan.json"

    return save


def test_amsterdam_utrecht_gives_the_telegrams_known_from_the_line(tmp_path):
    telegrams = read_back(shared("data/plans/amsterdam-utrecht.json"), tmp_path)
    assert len(telegrams) == 976
    shaped = "\n".join(each["shaped"] for each in telegrams)
    decoded = objects(run("telegram", "decode", "--json", stdin=shaped))
    ours = {(t["group"], t["balise"]): d["fields"] for t, d in zip(telegrams, decoded, strict=True)}
    known = shared("data/etcs/amsterdam_utrecht.jsonl").read_text().splitlines()
    assert len(known) == 189
    for line in known:
        fields = json.loads(line)["fields"]
        header = dict(fields[:10])
        expected = [[n, 0x003100000500FFFF if n == "NID_RADIO" else raw] for n, raw in fields]
        assert ours[str(header["NID_BG"]), str(header["N_PIG"])] == expected


def test_lysaker_reads_back_as_its_plan(tmp_path):
    path = shared("data/plans/lysaker.json")
    planned = {
        (f"{group['type']} {group['place']} {group['name']}", balise["name"], balise["telegram"])
        for group in json.loads(path.read_text())["atc_groups"]
        for balise in group["balises"]
    }
    telegrams = read_back(path, tmp_path)
    assert {(t["group"], t["balise"], "{},{},{}".format(*t["xyz"])) for t in telegrams} == planned
    assert len(telegrams) == len(planned)
    assert {each["state"] for each in telegrams} == {"fixed"}


def test_hillared_reads_back_as_its_plan(saved, tmp_path):
    data = atc_only()
    telegrams = read_back(saved(data), tmp_path / "out")
    found = {(each["group"], each["balise"], each["state"]): each for each in telegrams}
    assert len(found) == len(telegrams)
    for group in data["atc_groups"]:
        for row in group.get("rows", ()):
            for balise, words in row["telegrams"].items():
                sent = found[f"{group['type']} Hil {group['name']}", balise, row["aspect"]]
                assert sent["xyz"] == json.loads(f"[{words}]")
                assert sent.get("inputs") == row.get("inputs")
    assert found["HS Hil 21", "B", "error3"] == {
        "file": "Hil_002.leu",
        "group": "HS Hil 21",
        "balise": "B",
        "state": "error3",
        "xyz": [9, 3, 0],
        "t1": 900,
        "position_id": [0, 2, 2],
    }
    assert found["HS Hil 21", "A", "default"]["xyz"] == [4, 0, 5]
    assert found["FS Hil 21", "B", "fixed"]["file"] == "Hil_001.il"


def test_an_error_finding_gives_status_1_and_no_files(saved, tmp_path):
    plan = saved(changed(atc_only(), "atc_groups.0.track", "X"))
    result = run("check", plan, "--json")
    assert result.exit_code == 1
    expected = {"rule": "BV/reference", "severity": "error", "object": "FS Hil 21"}
    tally, first = map(json.loads, result.stdout.splitlines()[:2])
    assert (tally["rule"], expected.items() <= first.items()) == ("BV/proof", True)
    assert run("build", plan, "--out", tmp_path / "out").exit_code == 1
    assert not (tmp_path / "out").exists()
    assert "Planen har inget" in run("--language", "sv", "check", plan).stdout


@pytest.mark.parametrize("exists", [False, True])
def test_a_file_that_cannot_be_written_leaves_the_folder_as_it_was(
    saved, tmp_path, monkeypatch, exists
):
    plan, out = saved(atc_only()), tmp_path / "out"
    if exists:
        out.mkdir()
        (out / "Hil_001.il").write_text("from before")

    def full_at_the_last(path, mode):
        if path.endswith("Hil_004.bal"):
            raise OSError(errno.ENOSPC, "No space left on device")
        return Path(path).open(mode)

    before = {path: path.is_file() and path.read_text() for path in tmp_path.rglob("*")}
    monkeypatch.setattr("apps.site.cli.plans.open", full_at_the_last, raising=False)
    result = run("build", plan, "--out", out)
    assert (result.exit_code, result.stderr) == (2, f"{out}: No space left on device\n")
    assert {path: path.is_file() and path.read_text() for path in tmp_path.rglob("*")} == before


def test_unusable_input_gives_status_2_and_the_cause(saved, tmp_path):
    result = run("check", saved(changed(atc_only(), "coders.1.colour", "red")))
    assert (result.exit_code, result.stdout) == (2, "")
    assert "coders[1].colour (JGN30105 K2): This key is unknown." in result.stderr
    assert run("check", tmp_path / "missing.json").exit_code == 2
    plan = saved(atc_only())
    assert run("build", plan, "--out", plan / "below").exit_code == 2


def test_a_renamed_file_is_refused_and_the_others_are_still_read(saved, tmp_path):
    read_back(saved(atc_only()), tmp_path / "out")
    renamed = (tmp_path / "out" / "Hil_001.il").rename(tmp_path / "out" / "Hil_009.il")
    result = run("read", renamed, tmp_path / "out" / "Hil_004.bal")
    assert result.exit_code == 2
    assert "renamed" in result.stderr
    assert [line.split()[0] for line in result.stdout.splitlines()] == ["Hil_004.bal"] * 2
    again = run("build", saved(atc_only()), "--out", tmp_path / "out")
    assert "Hil_009.il lies in the folder but is not from this plan" in again.stderr


def test_building_needs_no_django_and_gives_the_same_bytes_in_every_process(tmp_path):
    script = "import sys; sys.modules['django'] = None; from apps.site.cli import main; main()"
    for seed in "12":
        command = ["build", ROOT / "fixtures" / "exempelby.json", "--out", tmp_path / seed]
        environment = {"PYTHONHASHSEED": seed, "PYTHONUTF8": "1"}
        subprocess.run([sys.executable, "-c", script, *command], env=environment, check=True)
    first, second = ({p.name: p.read_bytes() for p in (tmp_path / s).iterdir()} for s in "12")
    assert first
    assert first == second
