import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

from apps.site.cli import main
from tests.plans import eurobalises, findings

TRAIN = ["--lambda", "100", "--length", "600", "--position", "passenger-p"]
GAMMA = {"name": "G", "length": 200, "top_speed": 250, "braking": 1, "delay": 3}
GAMMA |= {"brake_steps": [{"speed": 0, "emergency": 1, "service": 1}]}
GAMMA |= {"emergency_build_up": 2, "service_build_up": 2}


def curves(*arguments):
    return CliRunner().invoke(main, ["curves", *map(str, arguments)], catch_exceptions=False)


def test_the_limits_follow_from_the_default_national_values():
    ebd = 400 / (2 * 0.826 * 0.7 * 0.9)
    ebi = ebd + 20 * 1.1 * 8.42
    wanted = {"EBD": ebd, "EBI": ebi, "W": ebi + 40, "P": ebi + 80, "I": ebi + 80 + 20 * 12.48}
    assert json.loads(curves(*TRAIN, "--speed", 72, "--json").stdout) == pytest.approx(wanted, 1e-4)


def test_a_plan_gives_its_national_values_and_its_trains(tmp_path):
    data = eurobalises() | {"trains": [GAMMA]}
    data["etcs"]["national_values"] = {"M_NVKVINT": 50, "M_NVKRINT": 20}
    (plan := tmp_path / "plan.json").write_text(json.dumps(data))
    assert "EBD     242.1 m" in curves(*TRAIN, "--speed", 72, "--plan", plan).stdout
    assert "EBI     240.0 m" in curves("--speed", 72, "--plan", plan, "--train", "G").stdout


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        (["--lambda", 20], "30 to 250"),
        (["--length", 0], "length"),
        (["--length", 1000], "900 m"),
        (["--speed", 250], "200 km/h"),
        (["--speed", "nan"], "number"),
        (["--gradient", -100], "cannot stop"),
        (["--target", 100], "below the speed"),
        (["--train", "X"], "no train"),
    ],
)
def test_what_the_model_does_not_cover_is_refused(more, cause):
    result = curves(*TRAIN, "--speed", 100, *more)
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr


def test_it_starts_without_django():
    code = "import sys, apps.site.cli.curves; sys.exit('django' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_a_train_with_half_its_brake_data_is_remarked():
    assert not findings(eurobalises() | {"trains": [GAMMA]}, "026/3.13.3.2")
    half = GAMMA | {"service_build_up": None}
    [found] = findings(eurobalises() | {"trains": [half]}, "026/3.13.3.2")
    assert (found.severity, found.field) == ("warning", "service_build_up")
