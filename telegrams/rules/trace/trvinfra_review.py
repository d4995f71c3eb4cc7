"""TRVINFRA-00301 on review, programming and simulation."""

from telegrams.messages import msg
from telegrams.rules.trace.requirements import Requirement

_PRINTOUT = msg("Does the printout agree with the drawings?")
_SCOPE = msg("A standard scope is proposed, and cases can be added to it.")
_ENOUGH = msg("Is the scope of the simulation sufficient?")
_ARCHIVE = msg("Trafikverket's archive lies outside Balisverk.")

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
        reviewer=msg("Are both signed once the review is done?"),
    ),
    Requirement("K161168", msg("What to review in a .il file"), reviewer=_PRINTOUT),
    Requirement("K161171", msg("What to review in a .leu file"), reviewer=_PRINTOUT),
    Requirement(
        "K161174",
        msg("Programming with PTE or PTE 2000"),
        outside=msg("It is done in the field. That TED700 reads these files has not been tried."),
    ),
    Requirement("K161175", msg("The approved file comes from the archive"), outside=_ARCHIVE),
    Requirement(
        "K161179",
        msg("A file name is never changed"),
        product=msg("Each file holds its own name under its checksum."),
    ),
    Requirement("K161180", msg("Code files are registered in the archive"), outside=_ARCHIVE),
)

SIMULATION = (
    Requirement(
        "K161185",
        msg("The reviewer does not simulate"),
        product=msg("The report names who ran the simulation."),
        reviewer=msg("Did someone other than you run the simulation?"),
    ),
    Requirement(
        "K161188", msg("The designer proposes the scope"), product=_SCOPE, reviewer=_ENOUGH
    ),
    Requirement(
        "K161189",
        msg("All routes and lines are run at the least restrictive aspects"),
        product=msg(
            "The standard scope runs every route. The report names routes and groups left out."
        ),
        reviewer=msg("Does the plan have a route for every train route and line?"),
    ),
    Requirement(
        "K161190",
        msg("Routes that need closer simulation"),
        product=msg("The report lists what could not be judged, such as displaced targets."),
        reviewer=msg(
            "Do raising, displaced targets, gradients, short protection stretches or "
            "release speed 10 call for more cases?"
        ),
    ),
    Requirement(
        "K161191",
        msg("The reviewer settles the scope beforehand"),
        product=_SCOPE,
        reviewer=_ENOUGH,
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
        product=msg("Each run gets a track file and a log, and a line to sign in the protocol."),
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
        reviewer=msg("Have you read the simulation report, its protocol and its files?"),
    ),
    Requirement("K161201", msg("The report is archived with the safety case"), outside=_ARCHIVE),
)
