"""TRVINFRA-00301 on circuits, coders and cables."""

from telegrams.messages import joined, msg
from telegrams.rules.trace.requirements import Requirement

WIRING = msg("A matter of the circuit drawings, which the plan does not hold.")
_PARALLEL = msg("It concerns parallel ATC equipment; the plan holds serial equipment only.")
MOUNTING = msg("A matter of mounting, which the plan does not hold.")
_SUPPLY = msg("Is the voltage given, the ripple at most 1 V, and the fuse a slow 2 A?")
_LIGHTNING = msg("Are the input and supply cables protected too, and all as the figures show?")
_CABLE_TYPE = msg("The plan holds neither cable types nor how cables are laid.")
_FROM_TABLE = msg("Those that are not entered are taken from the table.")
FAIL_SAFE_CIRCUITS = msg("Are the circuits fail-safe?")
DISTANCES_HOLD = msg(
    "Does each raising distance reach the point where the speed may rise, and does each distance"
    " to a board, level crossing or landslide stop light end at or before its target?"
)

CIRCUITS = (
    Requirement(
        "K161022",
        msg("A single fault gives no more dangerous state"),
        product=msg(
            "Speeds and target distances are rounded down, and raising distances up. K161096,"
            " K161158 and BV/distance check the telegrams."
        ),
        reviewer=joined([FAIL_SAFE_CIRCUITS, DISTANCES_HOLD], " "),
    ),
    Requirement("K161024", msg("A break in a fail-safe circuit is found soon"), outside=WIRING),
    Requirement(
        "K161048", msg("A parallel coder's control signals do not swap at once"), outside=_PARALLEL
    ),
    Requirement("K161050", msg("Control signals are handled like green lamps"), outside=WIRING),
    Requirement(
        "K161051",
        msg("Higher speeds and longer distances add control signals"),
        reviewer=msg(
            "Do the control signals step up? The plan does not tell them from lamp inputs; "
            "K161096 proves that losing any input is safe."
        ),
    ),
    Requirement("K161052", msg("Point positions choose the speed level"), outside=WIRING),
    Requirement("K161053", msg("Inputs for a higher point speed are in series"), outside=WIRING),
)

CODERS = (
    Requirement(
        "K161081",
        msg("Many telegrams are weighed against the review they need"),
        reviewer=msg("Is every row worth its review and inspection?"),
    ),
    Requirement("K161084", msg("Documentation uses the standard drawing sets"), outside=WIRING),
    Requirement("K161087", msg("Temperature in the coder's room"), outside=MOUNTING),
    Requirement("K161088", msg("The coder stands in a cabinet or equipment room")),
    Requirement("K161089", msg("Revision R6A or later")),
    Requirement("K161090", msg("Use of revision R4A")),
    Requirement("K161092", msg("Supply of a JGN30104"), reviewer=_SUPPLY),
    Requirement("K161093", msg("Stable supply with a battery"), outside=WIRING),
    Requirement(
        "K161096",
        msg("Loss of inputs"),
        reviewer=msg("Is each case that the proof leaves open acceptable?"),
    ),
    Requirement("K161098", msg("A control signal draws more than 5 W"), outside=WIRING),
    Requirement("K161100", msg("Earthing of control signals"), outside=WIRING),
    Requirement("K161101", msg("Cable length from the signal transformer"), outside=WIRING),
    Requirement(
        "K161103",
        msg("Inputs from balanced green lamps"),
        reviewer=msg("Are the inputs wired as the code table assumes?"),
    ),
    Requirement("K161106", msg("One balise on each output; output 4 of an R4A is sealed")),
    Requirement("K161110", msg("Lightning protection of a JGN30104"), reviewer=_LIGHTNING),
    Requirement("K161112", msg("Temperature in the coder's room"), outside=MOUNTING),
    Requirement("K161113", msg("The coder stands in a cabinet or equipment room")),
    Requirement("K161115", msg("Supply of a JGN30105"), reviewer=_SUPPLY),
    Requirement("K161117", msg("Stable supply"), outside=WIRING),
    Requirement(
        "K161120",
        msg("The inputs of a JGN30105 follow 6.1.2.2"),
        product=msg("K161096 is proven for both types of coder."),
        outside=WIRING,
    ),
    Requirement("K161122", msg("One balise on each driver board")),
    Requirement("K161125", msg("Lightning protection of a JGN30105"), reviewer=_LIGHTNING),
    Requirement("K161127", msg("Insulation of terminals"), outside=MOUNTING),
    Requirement("K161129", msg("Lightning protection as plug-in modules"), outside=MOUNTING),
    Requirement("K161131", msg("Conductors at one terminal have one diameter"), outside=MOUNTING),
    Requirement("K161132", msg("End plates between terminal blocks"), outside=MOUNTING),
    Requirement("K161133", msg("Twisted jumper wire"), outside=MOUNTING),
    Requirement(
        "K161136",
        msg("Transmission from coder to balise"),
        reviewer=msg("Is every cable given, and screened, with conductors of at least 0.9 mm?"),
    ),
    Requirement("K161138", msg("Laying of the balise cable"), outside=_CABLE_TYPE),
    Requirement("K161140", msg("ELALV joined to an existing cable"), outside=_CABLE_TYPE),
    Requirement(
        "K161141",
        msg("Crosstalk"),
        reviewer=msg("Do all balises that share a cable name it alike?"),
    ),
    Requirement(
        "K161143",
        msg("Groups are entered in PATCY 2"),
        reviewer=msg("Balisverk is not PATCY 2. Has Trafikverket accepted it for this project?"),
    ),
    Requirement(
        "K161145",
        msg("Every possible aspect is entered"),
        reviewer=msg("Has every aspect that the signal can show a row?"),
    ),
    Requirement(
        "K161146",
        msg("Parameters of a group on a serial coder"),
        product=msg("T1 and the position ID are derived."),
        reviewer=msg("Is the place right: the signature of its station, else of the one before?"),
    ),
    Requirement(
        "K161148",
        msg("Coder type DS under a computer interlocking"),
        product=msg("The types DS and OCS950 have no inputs or channels."),
    ),
    Requirement("K161149", msg("Groups that share a coder share out its channels")),
    Requirement(
        "K161151",
        msg("A unique file name, shown on the drawing"),
        reviewer=msg("Does the signal drawing give the file name?"),
    ),
    Requirement(
        "K161155",
        msg("Position IDs in a shared room"),
        reviewer=msg("Do the position IDs differ from those of all other coders in the room?"),
    ),
    Requirement(
        "K161158",
        msg("Error and default telegrams"),
        product=_FROM_TABLE,
        reviewer=msg("Are the choices under notes 2 to 4 sound?"),
    ),
    Requirement(
        "K161160",
        msg("Default telegrams under an OCS950"),
        product=_FROM_TABLE,
        reviewer=msg(
            "Do a distant signal's default distance and gradient agree with the signalling plan?"
        ),
    ),
)

CABLES = (
    Requirement("K161409", msg("TOIFI cable where the ground moves"), outside=_CABLE_TYPE),
    Requirement("K161410", msg("TOIFI carries balise information only"), outside=_CABLE_TYPE),
    Requirement("K161411", msg("Splicing TOIFI to the balise"), outside=MOUNTING),
    Requirement("K161412", msg("A loop over an expansion joint"), outside=MOUNTING),
    Requirement("K161414", msg("Radius of the loop"), outside=MOUNTING),
    Requirement("K161415", msg("Spliced length of TOIFI"), outside=_CABLE_TYPE),
    Requirement("K161418", msg("Cables for parallel balises"), outside=_PARALLEL),
    Requirement("K161420", msg("Use of FLLAL"), outside=_PARALLEL),
    Requirement("K161421", msg("Flame-retardant cable in place of FLLAL"), outside=_PARALLEL),
    Requirement("K161422", msg("Laying of FLLAL"), outside=_PARALLEL),
    Requirement("K161423", msg("Length of FLLAL"), outside=_PARALLEL),
    Requirement("K161425", msg("ELALE as serial balise cable"), outside=_CABLE_TYPE),
    Requirement("K161427", msg("Laying of ELALE"), outside=_CABLE_TYPE),
    Requirement("K161438", msg("Transmission cable types"), outside=_CABLE_TYPE),
    Requirement("K161440", msg("Use of ELALV"), outside=_CABLE_TYPE),
    Requirement("K161441", msg("Flame-retardant transmission cable"), outside=_CABLE_TYPE),
    Requirement("K161442", msg("Laying of transmission cable"), outside=_CABLE_TYPE),
)
