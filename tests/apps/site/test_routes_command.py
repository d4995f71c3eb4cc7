import json
import subprocess
import sys

from click.testing import CliRunner

from apps.site.cli import main
from tests.layouts import motesby
from tests.plans import changed
from tests.shared import ROOT


def run(tmp_path, data, *flags):
    path = tmp_path / "plan.json"
    path.write_text(json.dumps(data), "utf-8")
    return CliRunner().invoke(main, ["routes", str(path), *flags])


def listed(tmp_path, data, *flags):
    result = run(tmp_path, data, "--json", *flags)
    assert result.exit_code == 0
    return {each["name"]: each for each in map(json.loads, result.stdout.splitlines())}


def test_a_crossing_station_has_ten_routes(tmp_path):
    routes = listed(tmp_path, motesby())
    assert len(routes) == 10
    keys = ("from", "to", "length", "points", "speed")
    into_loop, out = routes["Möb 101 – Möb 133"], routes["Möb 131 – 1 27+000"]
    assert [into_loop[k] for k in keys] == ["Möb 101", "Möb 133", 1240, [["Möb 101", "right"]], 40]
    assert [out[k] for k in keys] == ["Möb 131", None, 5775, [["Möb 102", "right"]], 80]
    assert set(into_loop["conflicts"]) == {
        "Möb 101 – Möb 131",
        "Möb 102 – Möb 134",
        "Möb 132 – 1 16+000",
        "Möb 134 – 1 16+000",
    }


def test_it_works_on_a_plan_with_errors_and_says_what_is_left_out(tmp_path):
    data = changed(motesby(), "signal_points.2.track", "Missing")
    data["buffer_stops"] = [{"name": "B", "track": "2", "end": "to"}]
    assert "Möb 101 – Möb 131" in listed(tmp_path, data)
    assert "already belongs to Möb 102" in run(tmp_path, data).stderr


def test_a_forbidden_route_is_listed_only_on_request(tmp_path):
    ban = {"name": "No loop", "route": {"entry": "Möb 101", "exit": "Möb 133"}}
    data = motesby() | {"forbidden_routes": [ban]}
    assert "Möb 101 – Möb 133" not in json.dumps(listed(tmp_path, data), ensure_ascii=False)
    assert listed(tmp_path, data, "--forbidden")["Möb 101 – Möb 133"]["forbidden"] == "No loop"


def test_the_text_form(tmp_path):
    text = run(tmp_path, motesby()).stdout
    assert "Möb 101 – Möb 133\n    1240 m, 40 km/h\n    Points: Möb 101 right\n" in text
    assert text.endswith("Train routes: 10.\n")


def test_an_unreadable_plan_gives_status_2(tmp_path):
    assert run(tmp_path, {"format": "other"}).exit_code == 2


def test_it_runs_without_django():
    script = "import sys; sys.modules['django'] = None; from apps.site.cli import main; main()"
    command = [sys.executable, "-c", script, "routes", "fixtures/motesby.json"]
    assert subprocess.run(command, cwd=ROOT, capture_output=True, check=False).returncode == 0
