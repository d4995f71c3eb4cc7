"""Reads RBCs, and the ETCS settings that they and the groups imply."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import TypeVar

from telegrams.etcs.bcd import bcd_digits
from telegrams.etcs.versions import VERSION_NAMES
from telegrams.exchange.railml.document import ElementFault, Node, RailmlReport
from telegrams.exchange.railml.merging import Found
from telegrams.messages import Refusal, msg
from telegrams.plan.etcs import Etcs
from telegrams.plan.layout import Layout
from telegrams.plan.model import Plan
from telegrams.plan.validation import validated
from telegrams.plan.values import UNKNOWN

T = TypeVar("T")

_COUNTRY = {"isEurobaliseGroup": "countryID", "etcsGeneralData": "nidCountry"}
_VERSIONS = {str(raw): name for raw, name in VERSION_NAMES.items()}


def read_rbc(node: Node) -> Found:
    data = node.first("etcsGeneralData")
    nid_rbc = data.whole("nidRBC") if data else None
    if data is None or nid_rbc is None:
        raise ElementFault(node, msg("The RBC has no etcsGeneralData with nidRBC."))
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
    """A plan has one version and radio network, and one NID_C for what has none of its own.

    A facility keeps those it has. A new one takes the NID_C that the file uses most.
    """

    def __init__(self, owners: Iterable[Node], plan: Plan, report: RailmlReport) -> None:
        self._report = report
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
        countries = _distinct(each for each, _ in Counter(self._country.values()).most_common())
        self.nid_c = _settled(countries, plan)
        ours = [owner for owner in versions if self._country[owner] in (None, self.nid_c)]
        stated = {
            "version": _distinct(versions[owner] for owner in ours),
            "radio_network": _distinct(networks[owner] for owner in ours),
        }
        self.etcs = self._etcs(stated, plan.etcs, report)

    def with_country(self, found: Found) -> Found:
        """A group or an RBC gets the NID_C that the file gives it, unless that is the plan's."""
        nid_c = self._country.get(found.node)
        if nid_c is not None and nid_c != self.nid_c and found.identity:
            found.stated["nid_c"], found.identity = nid_c, (*found.identity, nid_c)
            if "nid_bg" in found.stated and "name" not in found.stated:
                found.label = f"{nid_c}/{found.label}"
            note = msg("These get a NID_C of their own, but the plan's version and radio network.")
            self._report.note(note, found.label)
        return found

    def _etcs(
        self, stated: dict[str, list[str]], old: Etcs | None, report: RailmlReport
    ) -> Etcs | None:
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


def _settled(countries: list[int], plan: Plan) -> int | None:
    """A file that shares no NID_C with the facility is taken to be another's."""
    if plan.etcs is None:
        return next(iter(countries), None)
    own = Layout(plan).countries
    if countries and set(own).isdisjoint(countries):
        raise Refusal(
            msg(
                "The file's NID_C is {found}, but the facility's is {own}.",
                found=tuple(countries[:10]),
                own=own,
            )
        )
    return plan.etcs.nid_c
