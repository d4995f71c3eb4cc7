"""The same railway written down in another way: cut at other places, or with its km reversed."""

import copy
import re
from collections import Counter

from telegrams.derive.design import derive
from telegrams.etcs.telegram import Telegram
from telegrams.network.editing.splitting import split_track
from telegrams.network.network import network_of
from telegrams.plan.km import Chainage, Km
from telegrams.plan.layout import Layout
from telegrams.rules.engine import check
from tests.plans import plan_of

LAST_KM = 199
ADDRESS = re.compile(r"[0-9]+\+[0-9]{3}(\.[0-9]+)?")
TURNED = {"rising": "falling", "falling": "rising", "from": "to", "to": "from"}
NAMED_BY_KM = ("0630/7.8:display", "K161742", "K161746", "K161711")


def cut(plan, rng, times=3):
    """Every track in pieces. Half of the cuts fall at an object, or within 8 m of one."""
    for name in [track.name for track in plan.tracks]:
        network = network_of(Layout(plan))
        low, high = network.extent(name)
        placed = ("atc_groups", "etcs_groups", "signal_points", "insulated_joints", "derailers")
        objects = [
            network.heading(item).at
            for section in placed
            for item in plan.of(section)
            if item.track == name
        ]
        places = {
            rng.choice(objects) + rng.choice([0, rng.randint(-8000, 8000)])
            if objects and rng.random() < 0.5
            else rng.randint(low, high)
            for _ in range(times)
        }
        for number, at in enumerate(sorted(places, reverse=True)):
            if low < at < high:
                plan = split_track(plan, name, network.rulers[name].address(at), f"{name}~{number}")
    return plan


def mirrored(plan):
    """Kilometre k becomes kilometre 199 - k, and keeps its length."""
    data = copy.deepcopy(plan.data())
    chainages = {track.name: Layout(plan).chainage(track.name) for track in plan.tracks}
    for line in data["lines"]:
        irregular = line.get("irregular_km", {})
        line["irregular_km"] = {str(LAST_KM - int(km)): length for km, length in irregular.items()}
        line["up_direction"] = TURNED[line.get("up_direction", "rising")]
    for track in data["tracks"]:
        _mirror_track(track, chainages[track["name"]])
    for section, items in data.items():
        if isinstance(items, list) and section not in ("lines", "tracks"):
            _mirror(items, chainages, None)
    return plan_of(data)


def _address(text, chainage: Chainage):
    km = Km.parse(text)
    if not km.mm:
        return str(Km(LAST_KM - km.km + 1, 0))
    return str(Km(LAST_KM - km.km, chainage.length(km.km) - km.mm))


def _mirror_track(track, chainage):
    ends = {
        TURNED[key]: _address(track.pop(key), chainage) for key in ("from", "to") if key in track
    }
    track |= ends
    for section in track.get("speed_sections", ()):
        _mirror(section, {track["name"]: chainage}, track["name"])
        section["from"], section["to"] = section["to"], section["from"]
    for kind, factor in (("speeds", 1), ("gradients", -1)):
        if steps := track.get(kind):
            starts = [_address(km, chainage) for km, _ in steps[1:]] + ["0+000"]
            track[kind] = [[km, factor * step[1]] for km, step in zip(starts, steps, strict=True)]
            track[kind].reverse()


def _mirror(data, chainages, track):
    if isinstance(data, list):
        for each in data:
            _mirror(each, chainages, track)
    elif isinstance(data, dict):
        track = data.get("track", track)
        for key, value in data.items():
            if key in ("km", "from", "to", "until") and track:
                data[key] = _address(value, chainages[track])
            elif key in ("direction", "inbound", "end"):
                data[key] = TURNED[value]
            else:
                _mirror(value, chainages, track)
        if "rbc_rising" in data:
            data["rbc_rising"], data["rbc_falling"] = data["rbc_falling"], data["rbc_rising"]


def outcome(plan, with_km=True):
    """The findings and telegrams, without what names a track, a direction or a piece of one.

    Without `with_km`, also without addresses, and with packet 79, which holds them, as a number.
    """
    design = derive(plan)
    findings = {
        (each.rule, each.severity, _plain(each.object, with_km), _plain(str(each.message), with_km))
        for each in check(design)
        if with_km or each.rule not in NAMED_BY_KM
    }
    telegrams = Counter(
        (coding.stem, each.balise, each.state, _sent(each.telegram, with_km))
        for coding in design.codings
        for each in coding.emissions
    )
    return findings, telegrams


def _plain(text, with_km):
    text = re.sub(r"~[0-9]+| \([0-9]+\)", "", text)
    return text if with_km else re.sub("rising|falling", "", ADDRESS.sub("", text))


def _sent(telegram, with_km):
    if not isinstance(telegram, Telegram) or with_km:
        return telegram
    packets = (79 if each.number == 79 else each for each in telegram.packets)
    return telegram.header, frozenset(packets)
