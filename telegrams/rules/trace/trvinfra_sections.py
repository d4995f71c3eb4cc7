"""The sections of TRVINFRA-00301 whose requirements are not listed one by one."""

from telegrams.messages import msg
from telegrams.rules.trace.requirements import Requirement
from telegrams.rules.trace.trvinfra_coders import WIRING
from telegrams.rules.trace.trvinfra_documents import DRAWINGS
from telegrams.rules.trace.trvinfra_names import NOT_HELD

_NO_REQUIREMENT = msg("It has no numbered requirement.")
_LOGIC = msg("A matter of the interlocking's logic, which the plan does not hold.")
_RAILS = msg("The plan holds a joint as a place on the track, without rails, bonds or polarity.")
_NAMES = msg("Not checked: the plan does not hold these designations as such.")
_OLDER = msg("Not checked: the plan does not say which older system a plant has.")
_WITHHELD = msg("Its text is classified, and left out of the published document.")

SECTIONS = (
    Requirement(
        "00301/1-4", msg("Purpose, scope, terms and abbreviations"), outside=_NO_REQUIREMENT
    ),
    Requirement("00301/5.1-5.2", msg("Relay components and circuits"), outside=WIRING),
    Requirement(
        "00301/5.3.2-5.3.3", msg("Fail-safe components and inner circuits"), outside=WIRING
    ),
    Requirement(
        "00301/5.3.4", msg("Outer circuits, other than ATC control signals"), outside=WIRING
    ),
    Requirement("00301/5.4", msg("Reuse of relays"), outside=NOT_HELD),
    Requirement("00301/8.2", msg("The design of DC track circuits"), outside=WIRING),
    Requirement("00301/8.5", msg("Detecting a faulty joint"), outside=_RAILS),
    Requirement("00301/8.6", msg("Insulated joints"), outside=_RAILS),
    Requirement("00301/8.7", msg("Track circuits in points"), outside=_RAILS),
    Requirement(
        "00301/8.8",
        msg("Points that give protection"),
        outside=msg("Not checked: the plan does not say which points give flank protection."),
    ),
    Requirement(
        "00301/8.9",
        msg("Track circuits in crossings and slips"),
        product=msg("Crossing tracks share one track circuit."),
        outside=_LOGIC,
    ),
    Requirement(
        "00301/9.1", msg("Central throwing, other than the blocking stretch"), outside=_LOGIC
    ),
    Requirement(
        "00301/9.2-9.5", msg("Local release, detection and control of points"), outside=_LOGIC
    ),
    Requirement("00301/9.6", msg("Blade detectors"), outside=NOT_HELD),
    Requirement("00301/10", msg("Key locks and their keys"), outside=NOT_HELD),
    Requirement("00301/11", msg("Rail contacts"), outside=NOT_HELD),
    Requirement("00301/12.2-12.3", msg("Track circuit cables and power cables"), outside=NOT_HELD),
    Requirement("00301/12.5-12.9", msg("Control cables and other cables"), outside=NOT_HELD),
    Requirement("00301/13", msg("Automatic working in interlockings 85 and 95"), outside=_LOGIC),
    Requirement(
        "00301/14.1-14.2",
        msg("General documents, and those of a plant in service"),
        outside=DRAWINGS,
    ),
    Requirement("00301/14.6", msg("Special cases of documents"), outside=DRAWINGS),
    Requirement("00301/15.2.6", msg("Designations of cables"), outside=_NAMES),
    Requirement(
        "00301/15.2.7",
        msg("Track numbers"),
        outside=msg("Not checked: a track's name in the plan need not be its number in traffic."),
    ),
    Requirement(
        "00301/15.2.9-15.2.12",
        msg("Designations of landslide and bridge signals, boards and other objects"),
        outside=_NAMES,
    ),
    Requirement("00301/15.2.13-15.2.19", msg("Earlier designations"), outside=_OLDER),
    Requirement(
        "00301/15.3",
        msg("Symbols"),
        product=msg("The line plan draws balises after the descriptions in 15.3.3.9."),
        outside=DRAWINGS,
    ),
    Requirement("00301/16-17", msg("Standard drawings and IP services"), outside=_WITHHELD),
    Requirement("00301/18", msg("References and annexes"), outside=_NO_REQUIREMENT),
)
