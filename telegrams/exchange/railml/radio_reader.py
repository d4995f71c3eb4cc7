"""Reads RBCs, and the ETCS settings that they and the groups imply."""

import re
from collections.abc import Iterable
from typing import TypeVar

from telegrams.etcs.bcd import bcd_digits
from telegrams.etcs.versions import VERSION_NAMES
from telegrams.exchange.railml.document import Fault, Node, Report
from telegrams.exchange.railml.merging import Found
from telegrams.messages import Refusal, msg
from telegrams.plan.etcs import Etcs
from telegrams.plan.validation import validated
from telegrams.plan.values import UNKNOWN

T = TypeVar("T")

_COUNTRY = {"isEurobaliseGroup": "countryID", "etcsGeneralData": "nidCountry"}
_VERSIONS = {str(raw): name for raw, name in VERSION_NAMES.items()}


def read_rbc(node: Node) -> Found:
    data = node.first("etcsGeneralData")
    nid_rbc = data.whole("nidRBC") if data else None
    if data is None or nid_rbc is None:
        raise Fault(node, msg("The RBC has no etcsGeneralData with nidRBC."))
    name = node.name or f"RBC {nid_rbc}"
    found = Found(node, name, {"nid_rbc": nid_rbc}, {"name": name}, identity=(nid_rbc,))
    if node.name:
        found.stated["name"] = name
    if phone := _digits(data, "nidRadio", 64):
        found.stated["phone"] = phone
    else:
        found.assume(msg("The file gives no phone number. Fill in each “?”."), phone=UNKNOWN)
    return found


def _digits(node: Node, key: str, bits: int) -> str | None:
    """BCD in hexadecimal, as the schema has it, or the digits as they are dialled."""
    text, places = node.get(key), bits // 4
    if not text or re.fullmatch(f"[0-9]{{1,{places}}}", text):
        return text or None
    if re.fullmatch(f"0x[0-9]{{1,{places}}}F*", text, re.IGNORECASE) and len(text) <= places + 2:
        return bcd_digits(int(text[2:].ljust(places, "F"), 16), bits)
    raise node.bad(key, msg("0x and 1 to {places} digits, filled up with F", places=places))


class Settings:
    """A plan has one NID_C, version and radio network. A facility keeps those it has."""

    def __init__(self, owners: Iterable[Node], old: Etcs | None, report: Report) -> None:
        self._country: dict[Node, int | None] = {}
        self.unread: set[Node] = set()
        """The groups and RBCs that are left out, for a fault in what they say of the settings."""
        versions: dict[Node, str | None] = {}
        networks: dict[Node, str | None] = {}
        for owner in owners:
            for data in (each for each in owner.children if each.tag in _COUNTRY):
                self.unread.add(owner)
                with report.trying(data):
                    self._country[owner], versions[owner], networks[owner] = (
                        data.whole(_COUNTRY[data.tag]),
                        data.choice("mVersion", _VERSIONS),
                        _digits(data, "nidRadioNetwork", 24),
                    )
                    self.unread.remove(owner)
        countries = _distinct(self._country.values())
        self.nid_c = _settled(countries, old.nid_c if old else None)
        ours = [owner for owner in versions if self.covers(owner)]
        stated = {
            "version": _distinct(versions[owner] for owner in ours),
            "radio_network": _distinct(networks[owner] for owner in ours),
        }
        self.etcs = self._etcs(stated, old, report)

    def covers(self, owner: Node) -> bool:
        return self._country.get(owner) in (None, self.nid_c)

    def _etcs(self, stated: dict[str, list[str]], old: Etcs | None, report: Report) -> Etcs | None:
        data = old.data() if old else {"nid_c": self.nid_c}
        for key, values in stated.items():
            if len(values) == 1:
                data.setdefault(key, values[0])
            if values and values != [data.get(key)]:
                note = msg(
                    "The file's {key} is {values}, which is not taken over into the settings.",
                    key=key,
                    values=tuple(values[:10]),
                )
                report.note(note)
        if self.nid_c is None:
            return None
        if "version" not in data:
            note = msg(
                "The file gives no single ETCS version. Enter one in the settings, with NID_C "
                "{nid_c}.",
                nid_c=self.nid_c,
            )
            report.note(note)
            return None
        if old is None:
            report.note(
                msg(
                    "The file gives no ETCS level, other system, train length or national values. "
                    "Check the settings."
                )
            )
        return validated(Etcs, data)


def _distinct(values: Iterable[T | None]) -> list[T]:
    return [value for value in dict.fromkeys(values) if value is not None]


def _settled(countries: list[int], own: int | None) -> int | None:
    if own is not None and countries and own not in countries:
        raise Refusal(
            msg(
                "The file's NID_C is {found}, but the facility's is {own}.",
                found=tuple(countries[:10]),
                own=own,
            )
        )
    if own is None and len(countries) > 1:
        raise Refusal(
            msg(
                "The file has several values of NID_C: {found}. A plan has one, so import the file "
                "into a facility whose settings say which.",
                found=tuple(countries[:10]),
            )
        )
    return next(iter(countries), None) if own is None else own
