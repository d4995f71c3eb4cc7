"""Stable ids: a hash of what identifies an object for life, in the form of a version 4 UUID."""

import hashlib
import json
import re
from collections import Counter
from uuid import UUID

from telegrams.plan.atc import AtcGroup
from telegrams.plan.etcs import EtcsGroup, Rbc
from telegrams.plan.model import Plan
from telegrams.plan.serials import place_key
from telegrams.plan.values import Item

_UUID = re.compile(
    r"(?:i[sl]:)?(?:urn:uuid:)?\{?([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})\}?", re.IGNORECASE
)


def new_id(*parts: str | int | None, domain: str = "IS") -> str:
    digest = hashlib.sha256(json.dumps(["balisverk", *parts]).encode()).digest()
    return f"{domain}:{UUID(bytes=digest[:16], version=4)}"


def bare(text: str) -> str:
    """The same for every spelling of one id."""
    match = _UUID.fullmatch(text.strip())
    return match[1].lower() if match else text.strip()


def ids_of(plan: Plan, section: str) -> list[str]:
    """One for each object, in plan order. Of two that share an identity, the later is told
    apart by its label."""
    nid_c = plan.etcs.nid_c if plan.etcs else None
    domain = "IL" if section == Rbc.section else "IS"
    seen: Counter[tuple[str | int, ...]] = Counter()
    ids = []
    for item in plan.of(section):
        key = identity(item, plan) or (item.label,)
        if seen[key]:
            key = (*key, item.label, "again")
        country = nid_c if isinstance(item, EtcsGroup | Rbc) else None
        ids.append(new_id(section, country, *key, seen[key], domain=domain))
        seen[key] += 1
    return ids


def identity(item: Item, plan: Plan) -> tuple[str | int, ...] | None:
    """What outlives the object's name, if it has such a thing."""
    if isinstance(item, EtcsGroup | Rbc):
        number = item.nid_bg if isinstance(item, EtcsGroup) else item.nid_rbc
        if item.nid_c is None or (plan.etcs and item.nid_c == plan.etcs.nid_c):
            return (number,)
        return number, item.nid_c
    if isinstance(item, AtcGroup) and item.serial is not None:
        return (place_key(item.place), item.serial)
    return None
