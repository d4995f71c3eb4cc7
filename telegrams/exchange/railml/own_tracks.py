"""What a track that Balisverk wrote says in designators, since railML has no field for it."""

import json
from collections.abc import Mapping
from decimal import Decimal
from itertools import accumulate, pairwise

from telegrams.exchange.railml import terms
from telegrams.exchange.railml.document import Node
from telegrams.exchange.railml.kilometres import System
from telegrams.exchange.railml.merging import Data
from telegrams.exchange.railml.net_elements import NetElement, PieceEnd
from telegrams.plan.km import Km
from telegrams.plan.track import Track
from telegrams.plan.validation import InvalidPlan, validated


def mark_ends(track: Node, known: Mapping[str, NetElement], systems: Mapping[str, System]) -> None:
    """Gives the km to the ends of its net elements that lie beyond metre 1000 of a long
    kilometre, where a measure cannot."""
    parts = track.all("linearLocation/associatedNetElement")
    elements = [each.target("netElementRef", known) for each in parts]
    lengths = [(each.node.number("length") or Decimal(0)) * 1000 for each in elements]
    if not sum(lengths) or not (holder := elements[0].node.first("associatedPositioningSystem")):
        return
    system = elements[0].system or holder.target("positioningSystemRef", systems)
    entries = (track.entry(register) for register in terms.ENDS.values())
    low, high = (system.chainage.position(Km.parse(each)) if each else None for each in entries)
    first = PieceEnd(elements[0].pieces[0], 0)
    if first.known:
        low = first.position
    if low is None:
        return
    scale = Decimal(1) if high is None else (high - low) / sum(lengths, Decimal(0))
    runs = pairwise(accumulate(lengths, initial=Decimal(0)))
    for element, length, ends in zip(elements, lengths, runs, strict=True):
        element.length, element.system = length, system
        for end, run in enumerate(ends):
            own = PieceEnd(element.pieces[-end], end)
            own.piece.rising = own.piece.rising or 1
            if not own.known:
                own.settle(low + round(run * scale))


def as_written(track: Node, data: Data) -> Track | None:
    """The track with its speeds and gradients as the plan had them. They are only a wording:
    where they do not say the same as the file's sections and curves, those count."""
    try:
        steps = json.loads(track.entry(terms.STEPS), parse_float=Decimal)
        return validated(Track, data | {key: steps.get(key, ()) for key in terms.STEP_KEYS})
    except (ValueError, RecursionError, AttributeError, InvalidPlan):
        return None
