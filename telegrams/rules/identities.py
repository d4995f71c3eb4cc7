"""Names, file names and balise group identities are unique, and what is named exists."""

from collections.abc import Iterator

from telegrams.derive.design import Design
from telegrams.findings import Remark, error, info, warning
from telegrams.messages import msg
from telegrams.plan.etcs import EtcsGroup, Rbc
from telegrams.plan.model import SECTIONS
from telegrams.plan.references import references
from telegrams.plan.serials import place_key
from telegrams.plan.values import Item
from telegrams.rules.clashes import clashes
from telegrams.rules.registry import rule


@rule("BV/national-rules", msg("A plan without national rules says so"))
def national_rules(design: Design) -> Iterator[Remark]:
    if not design.plan.national_rules:
        yield info(
            design.plan,
            "national_rules",
            msg(
                "Trafikverket's national rules are turned off for this plan, except the "
                "fail-safe proof."
            ),
        )


@rule("K161683", msg("Every object has a designation of its own"), abroad="BV/unique-name")
def unique_names(design: Design) -> Iterator[Remark]:
    def key(item: Item) -> tuple[str, str]:
        kind = "groups" if item.section in ("atc_groups", "etcs_groups") else item.section
        return kind, " ".join(item.label.casefold().split())

    for item, _ in clashes(design.plan.items(), key):
        yield error(item, "name", msg("Another object is also called {name}.", name=item.label))


@rule("BV/reference", msg("What an object names exists"))
def names_exist(design: Design) -> Iterator[Remark]:
    known = {section: {item.label for item in design.plan.of(section)} for section in SECTIONS}
    for item in design.plan.items():
        for reference in references(item):
            if reference.loose or reference.name in known[reference.sections[0]]:
                continue
            if not any(reference.name in known[section] for section in reference.sections[1:]):
                yield error(
                    item,
                    reference.field,
                    msg("The plan has no “{name}” of that kind.", name=reference.name),
                )


@rule("K161151", msg("Every code file has a name of its own"), abroad="BV/file-name")
def unique_file_names(design: Design) -> Iterator[Remark]:
    for coding, other in clashes(design.codings, lambda each: each.stem.lower()):
        yield error(
            coding.group,
            "serial" if coding.group.section == "atc_groups" else "nid_bg",
            msg(
                "Its files would be named {stem}, like those of {other}.",
                stem=coding.stem,
                other=other.group.label,
            ),
        )
    for atc in design.atc:
        if (place_key(atc.group.place), atc.group.serial) in design.elsewhere.serials:
            yield warning(
                atc.group,
                "serial",
                msg("Another facility also has files named {stem}.", stem=atc.stem),
            )


@rule("026/3.18.4.4.2", msg("Every balise group has an identity of its own"))
def unique_identities(design: Design) -> Iterator[Remark]:
    groups, layout = design.plan.etcs_groups, design.layout
    for group, other in clashes(groups, layout.identity):
        if group.linked or other.linked:
            yield error(
                group,
                "nid_bg",
                msg("{other} also has NID_BG {nid_bg}.", other=other.label, nid_bg=group.nid_bg),
            )
    etcs = design.plan.etcs
    for group in groups:
        if etcs and layout.identity(group) in design.elsewhere.groups:
            yield warning(
                group,
                "nid_bg",
                msg(
                    "Another facility also has NID_C {nid_c}, NID_BG {nid_bg}. Only one of them "
                    "may be put in the track.",
                    nid_c=layout.nid_c(group),
                    nid_bg=group.nid_bg,
                ),
            )


@rule("026/7.5.1.85", msg("NID_BG is 0 to 16382"))
def nid_bg_in_range(design: Design) -> Iterator[Remark]:
    for group in design.plan.etcs_groups:
        if group.nid_bg > 16382:
            yield error(
                group,
                "nid_bg",
                msg("NID_BG is {nid_bg}; a group's is 0 to 16382.", nid_bg=group.nid_bg),
            )


@rule("026/7.5.1.86", msg("NID_C is given, and 0 to 1023"))
def nid_c_in_range(design: Design) -> Iterator[Remark]:
    plan = design.plan
    if plan.etcs is None and plan.etcs_groups:
        yield error(
            plan, "etcs.nid_c", msg("The plan has Eurobalises, but no ETCS version and NID_C.")
        )
    if plan.etcs and plan.etcs.nid_c > 1023:
        yield error(
            plan, "etcs.nid_c", msg("NID_C is {nid_c}; it is 0 to 1023.", nid_c=plan.etcs.nid_c)
        )
    owners: list[EtcsGroup | Rbc] = [*plan.etcs_groups, *plan.rbcs]
    for item in owners:
        if item.nid_c is not None and item.nid_c > 1023:
            yield error(item, "nid_c", msg("NID_C is {nid_c}; it is 0 to 1023.", nid_c=item.nid_c))
