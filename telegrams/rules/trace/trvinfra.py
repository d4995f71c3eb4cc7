"""TRVINFRA-00301: what concerns the plan by requirement, and the rest by section."""

from telegrams.messages import msg
from telegrams.rules.trace import (
    trvinfra_circuits,
    trvinfra_coders,
    trvinfra_documents,
    trvinfra_names,
    trvinfra_review,
    trvinfra_sections,
)
from telegrams.rules.trace.requirements import Regulation

ATC = (
    *trvinfra_coders.CIRCUITS,
    *trvinfra_coders.CODERS,
    *trvinfra_review.REVIEW,
    *trvinfra_review.SIMULATION,
    *trvinfra_coders.CABLES,
    *trvinfra_names.DESIGNATIONS,
)
TRACK_CIRCUITS = (
    *trvinfra_circuits.SEPARATION,
    *trvinfra_circuits.BLOCKING,
    *trvinfra_circuits.NUMBERS,
)
_DOCUMENTS = (
    *trvinfra_documents.CONSTRUCTION,
    *trvinfra_documents.TEMPORARY,
    *trvinfra_documents.IN_SERVICE,
)

REGULATION = Regulation(
    "TRVINFRA-00301",
    msg(
        "Chapters 6 and 7, and 5.3.1, 5.3.4.2, 12.1, 12.4, 14.3 to 14.5, 15.1, 15.2.1, 15.2.2, "
        "15.2.5 and 15.2.8. For a plan that has insulated joints, also 8.1, 8.3, 8.4, 9.1.2, "
        "15.2.3 and 15.2.4."
    ),
    tuple(sorted((*ATC, *TRACK_CIRCUITS, *_DOCUMENTS), key=lambda each: each.clause)),
)
OTHER_SECTIONS = Regulation(
    "TRVINFRA-00301, 1–18",
    msg("The rest of the document, by section. No rule checks it."),
    trvinfra_sections.SECTIONS,
)
