"""Where the balises of an ATC group lie."""

from decimal import Decimal
from functools import lru_cache

from telegrams.atc.words import BALISE_ORDER, BaliseName
from telegrams.plan.atc import AtcGroup

STEP = Decimal(3)
MARKER = "M"


def offsets(group: AtcGroup) -> dict[BaliseName, Decimal]:
    """Metres from A in the direction of travel, in the order P, A, B, C, N.

    A balise without an offset lies as it would if all stood 3 m apart.
    """
    return dict(_offsets(tuple([(balise.name, balise.offset) for balise in group.balises])))


def places(group: AtcGroup) -> dict[str, Decimal]:
    """As `offsets`, and last the markör."""
    found: dict[str, Decimal] = {str(name): at for name, at in offsets(group).items()}
    return found if group.marker is None else found | {MARKER: group.marker}


@lru_cache(maxsize=256)
def _offsets(balises: tuple[tuple[BaliseName, Decimal | None], ...]) -> dict[BaliseName, Decimal]:
    given = dict(reversed(balises))
    names = [name for name in BALISE_ORDER if name in given or name == "A"]
    return {
        name: STEP * (index - names.index("A")) if (offset := given[name]) is None else offset
        for index, name in enumerate(names)
        if name in given
    }
