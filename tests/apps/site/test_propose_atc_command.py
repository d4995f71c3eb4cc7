import json

from click.testing import CliRunner

from apps.site.cli import main
from tests.layouts import motesby
from tests.plans import changed


def run(tmp_path, data, *flags):
    source, out = tmp_path / "plan.json", tmp_path / "out.json"
    source.write_text(json.dumps(data), "utf-8")
    arguments = ["propose", str(source), "--system", "atc", "--out", str(out), *flags]
    return CliRunner().invoke(main, arguments), json.loads(
        out.read_text("utf-8")
    ) if out.exists() else None


def test_it_says_what_it_changed_and_why_and_then_changes_nothing(tmp_path):
    result, done = run(tmp_path, motesby())
    assert result.exit_code == 0
    assert "+ HS Möb 101 [" in result.stdout
    assert "It is 1240 m to Möb 131, rounded down." in result.stdout
    again, same = run(tmp_path, done)
    assert ("Changes made: 0. Not made: 0." in again.stdout, same) == (True, done)


def test_a_typed_value_is_replaced_only_when_it_is_taken(tmp_path):
    _, done = run(tmp_path, motesby())
    typed = changed(json.loads(json.dumps(done)), "atc_groups.0.rows.1.telegrams.A", "1,8,0")
    result, kept = run(tmp_path, typed, "--json")
    [offer] = [each for each in map(json.loads, result.stdout.splitlines()) if "id" in each]
    assert (offer["offered"], offer["made"], kept) == (True, False, typed)
    assert run(tmp_path, typed, "--take", offer["id"])[1] == done


def test_an_unknown_change_is_refused_and_nothing_is_written(tmp_path):
    result, written = run(tmp_path, motesby(), "--only", "abc")
    assert (result.exit_code, written) == (2, None)
    assert "no change abc" in result.stderr


def test_a_plan_that_is_left_with_errors_is_written_with_status_1(tmp_path):
    result, written = run(tmp_path, changed(motesby(), "tracks.1.speeds", None))
    assert (result.exit_code, bool(written["atc_groups"])) == (1, True)
