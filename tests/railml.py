"""railML for tests: exports of plans, and small files written as another program would."""

from xml.etree import ElementTree

from telegrams.exchange.railml.reader import read_railml
from telegrams.exchange.railml.writer import write_railml
from telegrams.exchange.transfer import Options
from tests.plans import plan_of
from tests.shared import ROOT

FILES = ROOT / "tests/data/faults/files"


def exported(data):
    return write_railml(plan_of(data)).content.decode()


def elements(data, tag):
    return ElementTree.fromstring(exported(data)).findall(f".//{{*}}{tag}")


def imported(text, base=None):
    content = text if isinstance(text, bytes) else text.encode()
    return read_railml(content, Options(), plan_of(base) if base else None)


def notes(result):
    return "\n".join(map(str, (*getattr(result, "left_out", ()), *result.notes)))


def post(share, measure):
    return (
        f'<intrinsicCoordinate intrinsicCoord="{share}">'
        f'<linearCoordinate positioningSystemRef="km" measure="{measure}"/></intrinsicCoordinate>'
    )


def spot(share, direction="normal"):
    return (
        f'<spotLocation netElementRef="ne" intrinsicCoord="{share}" '
        f'applicationDirection="{direction}"/>'
    )


def foreign(objects="", posts=((0, 10000), (1, 12000)), length=2000, anchors="", geometry=""):
    """One track, by default from km 10 to km 12. `objects` stand on line 12."""
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<railML xmlns="https://www.railml.org/schemas/3.2" version="3.2">
<common><positioning><linearPositioningSystems>
<linearPositioningSystem id="km" units="m"><name name="Banan"/>{anchors}</linearPositioningSystem>
</linearPositioningSystems></positioning></common>
<infrastructure><topology><netElements><netElement id="ne" length="{length}">
<associatedPositioningSystem>{"".join(post(*each) for each in posts)}</associatedPositioningSystem>
</netElement></netElements></topology><geometry>{geometry}</geometry>
<functionalInfrastructure><tracks><track id="t"><name name="Spår 1"/><linearLocation>
<associatedNetElement netElementRef="ne"/></linearLocation></track></tracks>

{objects}
</functionalInfrastructure></infrastructure></railML>"""


def eurobalise_group(shares=(0.5, 0.5015), nid_bg=7, nid_c=999, more="", direction="nominal"):
    balises = "".join(
        f'<balise id="b{nid_bg}-{n}" belongsToBaliseGroup="g{nid_bg}">{spot(share)}'
        f'<isEurobalise positionInGroup="{n}"/></balise>'
        for n, share in enumerate(shares)
    )
    return (
        f'<balises>{balises}</balises><baliseGroups><baliseGroup id="g{nid_bg}" '
        f'mileageDirection="{direction}"><name name="{nid_bg}"/>{spot(shares[0])}'
        f'<applicationType value="ETCS"/>{more}<isEurobaliseGroup countryID="{nid_c}" '
        f'groupID="{nid_bg}" isLinked="true" mVersion="33"/></baliseGroup></baliseGroups>'
    )
