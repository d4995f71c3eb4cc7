"""TRVINFRA-00301 on review, programming and simulation."""

from telegrams.messages import msg
from telegrams.rules.trace.requirements import Requirement

_PRINTOUT = msg("Does the printout agree with the drawings?")
_CHECKLIST = msg("Each point must be ticked for each changed file before the review is signed.")
ARCHIVE = msg("Trafikverket's archive lies outside Balisverk.")

REVIEW = (
    Requirement(
        "K161163",
        msg("Complete documents before the review"),
        reviewer=msg("Are the written documents complete?"),
    ),
    Requirement(
        "K161164",
        msg("Drawings and printed code files are reviewed"),
        product=msg("The fixed parameters are written into each file."),
        reviewer=_PRINTOUT,
    ),
    Requirement(
        "K161165",
        msg("A track file for the simulator"),
        product=msg("Each run writes one, in a layout of Balisverk's own."),
    ),
    Requirement(
        "K161166",
        msg("Drawing and printout are signed"),
        product=msg("A release's printouts carry the electronic signatures."),
        reviewer=msg("Will the drawings be signed once the review is done?"),
    ),
    Requirement("K161168", msg("What to review in a .il file"), _CHECKLIST, _PRINTOUT),
    Requirement("K161171", msg("What to review in a .leu file"), _CHECKLIST, _PRINTOUT),
    Requirement(
        "K161174",
        msg("Programming with PTE or PTE 2000"),
        outside=msg("It is done in the field. That TED700 reads these files has not been tried."),
    ),
    Requirement("K161175", msg("The approved file comes from the archive"), outside=ARCHIVE),
    Requirement(
        "K161179",
        msg("A file name is never changed"),
        product=msg("Each file holds its own name under its checksum."),
    ),
    Requirement("K161180", msg("Code files are registered in the archive"), outside=ARCHIVE),
)

SIMULATION = (
    Requirement(
        "K161185",
        msg("The reviewer does not simulate"),
        product=msg("Whoever ran a simulation of a revision is barred from reviewing it."),
    ),
    Requirement(
        "K161188",
        msg("The designer proposes the scope"),
        product=msg("The plan's routes, aspects and trains are the proposal, and are submitted."),
    ),
    Requirement(
        "K161189",
        msg("All routes and lines are run at the least restrictive aspects"),
        product=msg(
            "Submitting runs every route, and an error stops it. The report names the groups "
            "that no run has read."
        ),
        reviewer=msg("Does the plan have a route for every train route and line?"),
    ),
    Requirement(
        "K161190",
        msg("Routes that need closer simulation"),
        product=msg("The report lists what could not be judged, such as displaced targets."),
        reviewer=msg(
            "Do the cases cover raising, displaced targets, gradients, short protection "
            "stretches and release speed 10, where these occur?"
        ),
    ),
    Requirement(
        "K161191",
        msg("The reviewer settles the scope beforehand"),
        product=msg(
            "The reviewer adds cases and settles the scope, and cannot sign until they are run. "
            "The standard scope is run before it is settled."
        ),
    ),
    Requirement(
        "K161194",
        msg("Access to the ATC simulator"),
        outside=msg("It is applied for at Trafikverket."),
    ),
    Requirement(
        "K161196",
        msg("Trains and parameters to simulate"),
        product=msg(
            "The standard scope runs the fastest train as fast as it may, and A, curve and PT "
            "trains where boards call for them."
        ),
        reviewer=msg("Are the trains' figures those of real trains?"),
    ),
    Requirement(
        "K161198",
        msg("Track files, logs and a test record are kept"),
        product=msg(
            "Each run gets a track file and a log. A revision's protocol gives each the name of "
            "who ran it, and the time."
        ),
    ),
    Requirement(
        "K161199",
        msg("A simulation report"),
        product=msg("The report has a heading for each of the seven items."),
        reviewer=msg("Are people, assignment, versions, limits and statement filled in?"),
    ),
    Requirement(
        "K161200",
        msg("The report is part of what is reviewed"),
        product=msg("Report, protocol and files are enclosures, which the reviewer must tick."),
    ),
    Requirement(
        "K161201",
        msg("The report is archived with the safety case"),
        product=msg("The release holds the simulation's documents, bound by the signatures."),
        outside=ARCHIVE,
    ),
)
