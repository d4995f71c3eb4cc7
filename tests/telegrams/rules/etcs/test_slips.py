"""Slips of the pen that give well-formed telegrams. The cases are model-labelled."""

from tests.plans import changed
from tests.telegrams.proof.etcs.lines import covering, ertms_line, group, sending
from tests.telegrams.rules.etcs.cases import judged, lacking

BORDER = [each["name"] for each in ertms_line()["etcs_groups"][:12] if each["name"] != "Pos 44"]


def turned(name):
    data = ertms_line()
    group(data, name)["roles"][-1]["inbound"] = "falling"
    return data


def ataf_at(km):
    data = ertms_line()
    group(data, "aTAF")["km"] = km
    return data


def with_train(length):
    train = {"name": "Ore", "length": length, "top_speed": 80, "braking": 0.5, "delay": 5}
    return ertms_line() | {"trains": [train]}


def signal_outside(approach):
    data = ertms_line()
    point = {"place": "Atc", "name": "1", "track": "E", "km": "40+600", "direction": "rising"}
    data["signal_points"].append(point | {"protection": {"approach": approach}})
    return data


def shunting_at(raw):
    return changed(ertms_line(), "etcs.national_values.V_NVSHUNT", raw)


test_slips = judged(
    ("0630/7.2:speeds", shunting_at(8), shunting_at(40), "warning"),
    ("0630/7.2:workshop", ertms_line(), turned("Workshop"), "warning"),
    (
        "0630/7.3.3:none",
        changed(lacking(ertms_line(), *BORDER), "etcs.radio_network", None),
        lacking(ertms_line(), *BORDER),
        "warning",
    ),
    ("0630/7.4.2:length", with_train(750), with_train(751), "warning"),
    ("0630/7.9:place", ataf_at("42+410"), ataf_at("42+390"), "warning"),
    ("0630/7.11:direction", ertms_line(), turned("SH limit"), "warning"),
    (
        "0630/7.11:switchable",
        ertms_line(),
        sending(ertms_line(), "LTO ut", "P132 Q_DIR=0 Q_ASPECT=1"),
        "warning",
    ),
    ("0630/9:empty", covering("53+400", "53+600"), covering("54+000", "54+100"), "warning"),
    ("0624/11:area", signal_outside("Kör 80"), signal_outside("FS 40"), "warning"),
)
