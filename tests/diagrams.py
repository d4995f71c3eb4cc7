"""Schemes and pictures for tests of the line plan."""

import json

from telegrams.derive.design import derive
from telegrams.diagram.drawing import draw
from telegrams.diagram.scheme import Scheme
from telegrams.diagram.shapes import Label
from telegrams.diagram.window import Window
from telegrams.rules.engine import check
from tests.plans import changed, hillared, plan_of
from tests.shared import ROOT, shared

METRE = 1000


def example(name):
    own = ROOT / "fixtures" / f"{name}.json"
    path = own if own.exists() else shared(f"data/plans/{name}.json")
    return json.loads(path.read_text("utf-8"))


def scheme_of(data, before=None, **options):
    design = derive(plan_of(data))
    return Scheme(design, check(design), derive(plan_of(before)) if before else None, **options)


def mark_of(scheme, label):
    """The one that stands in the plan now."""
    return next(m for m in scheme.order if m.item.label == label and "/-" not in m.key)


def picture_of(scheme, low, high, selected=None, strip=0):
    """1100 by 520 pixels, with these metres 50 pixels in from each edge."""
    window = Window.over(low * METRE, high * METRE, 1100, 520)
    return draw(scheme, strip, window, selected and mark_of(scheme, selected))


def labels(picture):
    return [shape for shape in picture.shapes if isinstance(shape, Label)]


def texts(picture):
    return [label.text for label in labels(picture)]


def names(labelled):
    """A signal's label names its groups too."""
    return {name for text in labelled for name in text.split(" · ")}


def revised():
    """Hillared with one change of each kind. A new number for RBC B changes only telegrams."""
    data = hillared()
    del data["atc_groups"][3]
    changed(data, "atc_groups.1.rows.1.telegrams.B", "9,4,1")
    changed(data, "etcs_groups.0.km", "19+400")
    changed(data, "rbcs.1.phone", "004600000009")
    new = {"nid_bg": 111, "name": "Pos 27", "track": "E", "km": "27+500", "direction": "rising"}
    data["etcs_groups"].append(new | {"roles": [{"role": "Pos"}]})
    return data
