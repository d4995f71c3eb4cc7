import json

import pytest
from click.testing import CliRunner

from apps.site.cli import main
from tests.shared import ROOT


def run(out, *flags, system="etcs"):
    source = str(ROOT / "fixtures" / "motesby.json")
    arguments = ["propose", source, "--system", system, "--out", str(out), *flags]
    return CliRunner().invoke(main, arguments)


def test_a_border_is_proposed_with_its_stand_ins_named_and_builds(tmp_path):
    result = run(out := tmp_path / "out.json", "--border", "1", "18+800", "rising")
    assert result.exit_code == 0
    assert "LTO_e2/3 of a system border" in result.stdout
    for name in ("etcs.nid_c", "etcs.radio_network", "NID_RBC, NID_RADIO"):
        assert f"{name}: A stand-in." in result.output
    assert json.loads(out.read_text("utf-8"))["etcs"]["max_train_length"] == 630
    built = CliRunner().invoke(main, ["build", str(out), "--out", str(tmp_path / "files")])
    assert built.exit_code == 0


@pytest.mark.parametrize(
    ("km", "system", "cause"),
    [
        ("soon", "etcs", "is not a km address"),
        ("16+100", "etcs", "no room"),
        ("18+800", "atc", "choices of the ERTMS proposal"),
    ],
)
def test_a_border_that_cannot_be_used_writes_nothing(tmp_path, km, system, cause):
    result = run(out := tmp_path / "out.json", "--border", "1", km, "rising", system=system)
    assert (result.exit_code, out.exists()) == (2, False)
    assert cause in result.output
