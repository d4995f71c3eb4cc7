"""Small plans with roles, and what their groups send, as packet text."""

import json

from telegrams.derive.design import derive
from telegrams.etcs.text import packet_text
from telegrams.findings import Severity
from tests.plans import plan_of
from tests.shared import ROOT

RBC = "NID_C=999 NID_RBC=1 NID_RADIO=00461 Q_SLEEPSESSION=0"
OPEN, CLOSE = f"P42 Q_RBC=1 {RBC}", f"P42 Q_RBC=0 {RBC}"
E2, ATC = "M_LEVELTR=3", "M_LEVELTR=1 NID_NTC=22"
STAY_E2, STAY_ATC = f"P46 {E2} N_ITER=0", f"P46 {ATC} N_ITER=0"
OTHER_WAY = {"rising": "falling", "falling": "rising"}


def exempelby():
    return json.loads((ROOT / "fixtures" / "exempelby.json").read_text("utf-8"))


def role(name, inbound=None, **keys):
    return {"role": name} | ({"inbound": inbound} if inbound else {}) | keys


def group(name, km, *roles, **keys):
    return {"name": name, "track": "E", "km": km, "direction": "rising", "roles": roles} | keys


def leg(track, start, end):
    return {"track": track, "from": start, "to": end}


def scene(*groups, version="2.1", **sections):
    """Two flat tracks for 90 km/h, which is 25 m/s. The groups get NID_BG 1, 2 and so on."""
    track = {"line": "Main", "speeds": [["0+000", 90]], "gradients": [["0+000", 0]]}
    data = {
        "format": "balisverk-plan/1",
        "name": "Test",
        "etcs": {
            "version": version,
            "nid_c": 999,
            "radio_network": "24021",
            "max_train_length": 750,
            "national_values": {},
        },
        "lines": [{"name": "Main"}],
        "tracks": [{"name": "E"} | track, {"name": "N"} | track],
        "coders": [{"name": "K", "type": "JGN30105"}, {"name": "IL", "type": "DS"}],
        "rbcs": [
            {"name": "A", "nid_rbc": 1, "phone": "00461"},
            {"name": "B", "nid_rbc": 2, "phone": "00462"},
        ],
        "etcs_groups": [{"nid_bg": n} | each for n, each in enumerate(groups, 1)],
    }
    return json.loads(json.dumps(data | sections))


def coding(data, name):
    return next(each for each in derive(plan_of(data)).etcs if each.group.label == name)


def packets(data, name, direction, state="fixed"):
    """What a train that runs this way takes from one telegram."""
    found = coding(data, name)
    telegram = next(each.telegram for each in found.emissions if each.state == state)
    wanted = (None, 2, int(found.group.direction == direction))
    return [packet for packet in telegram.packets if packet.q_dir in wanted]


def sent(data, name, direction, state="fixed"):
    """As text without Q_DIR, by packet number."""
    chosen = sorted(packets(data, name, direction, state), key=lambda packet: packet.number)
    lines = (packet_text(packet).split() for packet in chosen)
    return [" ".join(word for word in line if not word.startswith("Q_DIR")) for line in lines]


def one(data, name, direction, number, state="fixed"):
    [packet] = [each for each in packets(data, name, direction, state) if each.number == number]
    return packet


def numbers(data, name, direction, state="fixed"):
    return sorted(packet.number for packet in packets(data, name, direction, state))


def remarks(data, severity=Severity.ERROR):
    found = derive(plan_of(data)).findings
    return [(each.rule, each.object, each.field) for each in found if each.severity is severity]


def refused(data, name):
    """The rule and field of each error of a group, which must then have no telegram."""
    assert coding(data, name).emissions == ()
    return [(rule, field) for rule, label, field in remarks(data) if label == name]
