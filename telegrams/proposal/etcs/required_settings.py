"""The ETCS settings and the RBC that no telegram can do without, with stand-ins where the plan
lacks what must be allotted."""

from typing import NamedTuple

from telegrams.findings import Finding, warning
from telegrams.messages import msg
from telegrams.plan.etcs import STAND_IN_DIGITS, STAND_IN_NID_C, Etcs, Rbc
from telegrams.plan.model import Plan
from telegrams.plan.trains import trains_of
from telegrams.proposal.changes import ProposedChange

_VERSION = "2.1"
_STAND_IN = msg("A stand-in. It must be allotted, and replaced before any balise is programmed.")
_REASONS = {
    "etcs.version": msg("Baseline 3, so that boards can stop trains in staff responsible (7.13)."),
    "etcs.nid_c": _STAND_IN,
    "etcs.radio_network": _STAND_IN,
    "etcs.national_values": msg("The defaults of Subset-026, which are not Trafikverket's values."),
    "etcs.max_train_length": msg("The longest of the plan's trains."),
}


class Basis(NamedTuple):
    etcs: Etcs
    changes: list[ProposedChange]
    notes: list[Finding]


def basis(plan: Plan, has_border: bool) -> Basis:
    """Only what is absent is given."""
    etcs = plan.etcs or Etcs.model_validate({"version": _VERSION, "nid_c": STAND_IN_NID_C})
    for_borders = {
        "radio_network": STAND_IN_DIGITS,
        "national_values": {},
        "max_train_length": max(train.length for train in trains_of(plan)),
    }
    lacking = {k: v for k, v in for_borders.items() if has_border and getattr(etcs, k) is None}
    etcs = etcs.model_copy(update=lacking)
    changes, notes = [], []
    if etcs != plan.etcs:
        before, why = plan.settings, msg("Eurobalise groups need ETCS settings.")
        after = before.model_copy(update={"etcs": etcs})
        changes.append(ProposedChange(before, after, why, _REASONS, index=0))
        stand_ins = [*["nid_c"] * (not plan.etcs), *lacking.keys() & {"radio_network"}]
        for field in (f"etcs.{key}" for key in (*stand_ins, *sorted(lacking.keys() - stand_ins))):
            message = msg("{key}: {reason}", key=field, reason=_REASONS[field])
            notes.append(warning(plan, field, message).under("BV/placeholder:etcs"))
    if not plan.rbcs:
        rbc = Rbc(name="RBC", nid_rbc=0, phone=STAND_IN_DIGITS)
        why = msg("Position groups order a session with an RBC (7.4.1).")
        changes.append(ProposedChange(None, rbc, why, {"nid_rbc": _STAND_IN, "phone": _STAND_IN}))
        message = msg("{key}: {reason}", key="NID_RBC, NID_RADIO", reason=_STAND_IN)
        notes.append(warning(rbc, "phone", message).under("BV/placeholder:etcs"))
    return Basis(etcs, changes, notes)
