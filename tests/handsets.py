"""Read-backs for tests. The telegrams are those that Hillared's plan spells out."""

from datetime import UTC, datetime, timedelta
from itertools import count

_ticks = count()

K1 = {f"error{k}": "4,14,0" for k in (1, 2, 3, 4)} | {
    "Vänta stopp": "4,14,0",
    "Vänta kör 40": "4,14,1",
    "Vänta kör 80": "4,14,12",
}
K2_ASPECTS = ("Stopp", "Kör 40", "Kör 80, vänta stopp", "Kör 80, vänta kör 80")
K2 = {
    1: {f"error{k}": f"4,0,{k}" for k in (1, 2, 3, 4)}
    | dict(zip(K2_ASPECTS, ("4,0,0", "4,1,0", "4,12,0", "4,12,12"), strict=True)),
    2: {f"error{k}": f"9,{k},0" for k in (1, 2, 3, 4)}
    | dict(zip(K2_ASPECTS, ("9,4,4", "9,4,2", "9,4,4", "9,4,4"), strict=True)),
}


def now(**later):
    """Each call gives a later instant than the last."""
    return (datetime.now(UTC) + timedelta(microseconds=next(_ticks), **later)).isoformat()


def balise(telegram="7,2,2", file="Hil_004.bal", name="A", **more):
    """By default the right one for HT Hil 14+000, A."""
    return {
        "file": file,
        "balise": name,
        "serial": "B-1",
        "time": now(),
        "telegram": telegram,
    } | more


def channel(states=K1, file="Hil_001.il", number=1, **more):
    """By default the right one for the only channel of K1."""
    telegrams = [{"state": state, "telegram": text} for state, text in states.items()]
    reading = {"file": file, "channel": number, "serial": f"K-{number}", "time": now()}
    return reading | {"telegrams": telegrams} | more


def change(life):
    """An approved release that changes Hil_001.il, withdraws Hil_004.bal and adds Åsä_004.bal."""
    life.edit("atc_groups.0.balises.1.telegram", "9,4,11")
    life.edit("atc_groups.3.place", "Åsä")
    return life.approve()


def approved_files(release):
    return {
        row.name: row.content.read() for row in release.revision.files.select_related("content")
    }


def files_in(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}
