"""TRVINFRA-00301 14.3 to 14.5, on the documents of a change."""

from telegrams.messages import msg
from telegrams.rules.trace.requirements import Requirement
from telegrams.rules.trace.trvinfra_review import ARCHIVE

_PROJECT = msg("A matter of how the project is run, which Balisverk does not follow.")
DRAWINGS = msg("It concerns the plant's drawings, which are made outside Balisverk.")
_FIELD = msg("It is done at the plant, after commissioning.")
_OTHER_FILES = msg("Balisverk makes no files for interlockings or control systems.")
_FRAME = msg(
    "Printouts have a title block of Balisverk's own, with facility, main number, change "
    "note and signatures."
)
_NO_FRAME = msg(
    "Trafikverket's frame, table of changes, sub-numbers and sheet numbers are not produced."
)
_NOTE = msg("A revision needs a change note, and its printouts carry it.")
_STATUS = msg(
    "A release marks each file NÄ, Ä or U. The other statuses are accepted in the change note."
)
_ONE_VERSION = msg("No separate removal version is printed, and no text ALLT NYTT.")
_COLOURS = msg("The review and the line plan show what goes in red, and what comes in green.")
_SIGNED = msg("The reviewer and the approver sign electronically, and the printouts name them.")
_BY_HAND = msg("Signing by hand is done on paper.")
_CHANGES = msg(
    "A release lists this change and all approved before it in Balisverk, in order of "
    "commissioning."
)
_FILES = msg(
    "A release lists every code file with its latest change note, and the status of those"
    " that change."
)
_TTL = msg("A TTL is reviewed and released as any change is, under a TTL mark that must be unique.")

CONSTRUCTION = (
    Requirement("K161553", msg("An approved basis for each change"), outside=_PROJECT),
    Requirement("K161554", msg("Originals are ordered from the archive"), outside=ARCHIVE),
    Requirement(
        "K161555",
        msg("Documents that describe the change"),
        product=msg("A revision shows every changed value and file."),
        outside=DRAWINGS,
    ),
    Requirement(
        "K161556",
        msg("Each stage is a change of its own"),
        product=msg("Each revision is compared with the one last approved."),
        outside=_PROJECT,
    ),
    Requirement("K161558", msg("Projects in one plant consult each other"), outside=_PROJECT),
    Requirement("K161559", msg("What projects must coordinate"), outside=_PROJECT),
    Requirement("K161562", msg("Changed documents keep their form"), outside=DRAWINGS),
    Requirement("K161563", msg("When to redraw"), outside=DRAWINGS),
    Requirement("K161565", msg("What a redrawn drawing keeps"), outside=DRAWINGS),
    Requirement("K161567", msg("The frame of a new drawing"), outside=_NO_FRAME),
    Requirement("K161568", msg("What the frame holds"), product=_FRAME, outside=_NO_FRAME),
    Requirement(
        "K161569",
        msg("The status of a drawing"),
        product=msg("A printout is marked as a draft until it is signed."),
        outside=DRAWINGS,
    ),
    Requirement("K161570", msg("The date of a wholly new plant"), outside=_NO_FRAME),
    Requirement("K161572", msg("Data lists of interlocking 85 are replaced"), outside=DRAWINGS),
    Requirement("K161573", msg("Sub-numbers of those drawings"), outside=DRAWINGS),
    Requirement("K161574", msg("Drawings when ELC is brought in"), outside=DRAWINGS),
    Requirement("K161576", msg("Parts of the plant are not mixed"), outside=DRAWINGS),
    Requirement("K161577", msg("The size of circuit drawings"), outside=DRAWINGS),
    Requirement(
        "K161578",
        msg("The size of plans"),
        outside=msg("Balisverk's line plan is printed on A3, and not on A32."),
    ),
    Requirement("K161579", msg("Copies keep the scale"), outside=DRAWINGS),
    Requirement(
        "K161580",
        msg("Designations and symbols"),
        product=msg("The line plan draws balises after the descriptions in 15.3.3.9."),
        outside=DRAWINGS,
    ),
    Requirement("K161581", msg("Standard drawings are the basis"), outside=DRAWINGS),
    Requirement("K161582", msg("A changed standard drawing"), outside=DRAWINGS),
    Requirement(
        "K161584", msg("Main number, sub-number and sheet"), product=_FRAME, outside=_NO_FRAME
    ),
    Requirement("K161585", msg("Sheet numbers"), outside=_NO_FRAME),
    Requirement(
        "K161586",
        msg("The form of the main number"),
        outside=msg("The archive gives out the number. Balisverk prints it as entered, unchecked."),
    ),
    Requirement("K161587", msg("A new main number for a large change"), outside=ARCHIVE),
    Requirement("K161589", msg("Uniform sub-numbers"), outside=_NO_FRAME),
    Requirement("K161592", msg("Documents carry a change note"), product=_NOTE),
    Requirement(
        "K161593",
        msg("The change note is year and week"),
        product=msg(
            "Another form is refused, and so is a planned day outside that week, unless the note "
            "has an added letter."
        ),
    ),
    Requirement("K161594", msg("Where the change note stands"), product=_NOTE, outside=_NO_FRAME),
    Requirement("K161596", msg("Lists give note and status"), product=_FILES, outside=DRAWINGS),
    Requirement("K161597", msg("The change note is confirmed"), outside=ARCHIVE),
    Requirement(
        "K161598", msg("Notes in order of commissioning"), product=_CHANGES, outside=_NO_FRAME
    ),
    Requirement(
        "K161599", msg("An earlier note is put in its place"), product=_CHANGES, outside=_NO_FRAME
    ),
    Requirement("K161601", msg("Status B"), product=_STATUS, outside=_ONE_VERSION),
    Requirement("K161602", msg("Status Ä"), product=_STATUS),
    Requirement("K161603", msg("Status BÄ"), product=_STATUS),
    Requirement("K161605", msg("Status NÄ"), product=_STATUS, outside=_ONE_VERSION),
    Requirement("K161606", msg("Status U"), product=_STATUS),
    Requirement(
        "K161607",
        msg("An added letter for an amendment"),
        product=msg(
            "A change note that is approved cannot be submitted again without a new letter."
        ),
    ),
    Requirement("K161608", msg("Red for what is removed"), product=_COLOURS, outside=DRAWINGS),
    Requirement("K161609", msg("Green for what is added"), product=_COLOURS, outside=DRAWINGS),
    Requirement("K161611", msg("Each document is signed after review"), product=_SIGNED),
    Requirement(
        "K161612",
        msg("One of several reviewers signs"),
        product=msg("Reviewers may share the ticking, and one of them signs."),
    ),
    Requirement("K161613", msg("The approver's name"), product=_SIGNED),
    Requirement("K161615", msg("Signing by hand"), product=_SIGNED, outside=_BY_HAND),
    Requirement("K161618", msg("A list of changes"), product=_CHANGES),
    Requirement(
        "K161619",
        msg("What the list of changes holds"),
        product=msg("The list has all nine items."),
    ),
    Requirement("K161622", msg("A list of drawings"), product=_FILES, outside=DRAWINGS),
)

TEMPORARY = (
    Requirement("K161625", msg("A TTL within a project"), outside=_PROJECT),
    Requirement(
        "K161626",
        msg("A TTL in a plant in service has no change note"),
        product=_TTL,
        outside=msg("Balisverk does not check that it builds on the release in service."),
    ),
    Requirement("K161627", msg("The documents of a TTL are kept at the plant"), outside=_FIELD),
    Requirement("K161628", msg("The TTL mark"), product=_TTL),
    Requirement("K161629", msg("Coloured documents of a TTL"), product=_COLOURS, outside=DRAWINGS),
    Requirement("K161630", msg("The colours of a TTL"), product=_COLOURS, outside=DRAWINGS),
    Requirement("K161632", msg("Signing a TTL"), product=_TTL, outside=_BY_HAND),
)

IN_SERVICE = (
    Requirement(
        "K161635",
        msg("Documents and files for maintenance"),
        product=msg("A release holds the code files, and its download says if it is superseded."),
        outside=_FIELD,
    ),
    Requirement(
        "K161636",
        msg("Old files are withdrawn"),
        product=msg("A release lists the files that must go."),
        outside=ARCHIVE,
    ),
    Requirement(
        "K161637",
        msg("Code files keep format and name"),
        product=msg("A release holds the reviewed bytes under their exact names."),
        outside=ARCHIVE,
    ),
    Requirement("K161638", msg("PLC files"), outside=_OTHER_FILES),
    Requirement("K161640", msg("IP-EBISAT files"), outside=_OTHER_FILES),
    Requirement("K161642", msg("Documents of computer interlockings"), outside=_OTHER_FILES),
    Requirement("K161645", msg("Drawings are brought up to date"), outside=DRAWINGS),
    Requirement("K161646", msg("Functional requirements are brought up to date"), outside=_PROJECT),
    Requirement("K161647", msg("The check of that is documented"), outside=DRAWINGS),
    Requirement("K161648", msg("Inspection drawings are handed over"), outside=_PROJECT),
    Requirement("K161650", msg("Originals go to the archive"), outside=ARCHIVE),
    Requirement("K161651", msg("Originals are signed by hand"), outside=_BY_HAND),
    Requirement(
        "K161654", msg("All changes since the plant was new"), product=_CHANGES, outside=ARCHIVE
    ),
    Requirement(
        "K161655", msg("All drawings with their latest note"), product=_FILES, outside=DRAWINGS
    ),
    Requirement("K161656", msg("The archive's lists"), outside=ARCHIVE),
    Requirement("K161659", msg("Copies are placed at the plant"), outside=_FIELD),
    Requirement("K161660", msg("The project delivers the copies"), outside=_FIELD),
    Requirement("K161662", msg("Replaced documents are looked through"), outside=_FIELD),
    Requirement("K161663", msg("The plant's binder"), outside=_FIELD),
    Requirement("K161665", msg("Inspection papers are kept for five years"), outside=ARCHIVE),
    Requirement("K161666", msg("Model files are handed over"), outside=ARCHIVE),
    Requirement("K161668", msg("The safety case is archived"), outside=ARCHIVE),
    Requirement(
        "K161669",
        msg("The name of the safety case's zip"),
        outside=msg("A release is not the safety case, and its zip is not named as one."),
    ),
)
