"""Gives an object of the file its track, km and direction."""

from telegrams.exchange.railml.merging import Found
from telegrams.exchange.railml.network import Spot
from telegrams.messages import msg

UNKNOWN = "?"
NOWHERE = "0+99999"
"""An address that does not exist, so that the checks stop at it."""


def place(found: Found, spot: Spot) -> None:
    """An object that the file cannot place keeps the place it has."""
    if spot.position is None:
        found.assume(
            msg(
                "The file does not say at which km these lie. They stand at {km}, which does not "
                "exist, until you place them.",
                km=NOWHERE,
            ),
            track=spot.way.name,
            km=NOWHERE,
        )
    else:
        address = spot.way.system.chainage.address(spot.position)
        found.stated |= {"track": spot.way.name, "km": str(address)}
    if spot.facing:
        found.stated["direction"] = "rising" if spot.facing > 0 else "falling"
    else:
        doubt = msg("The file gives no direction. They face rising km until you change that.")
        found.assume(doubt, direction="rising")
