"""The states of switchable Eurobalises. Files hold the English names; pages translate them."""

from telegrams.messages import Message, joined, msg

_TITLES = (
    msg("Stop"),
    msg("Proceed"),
    msg("Track ahead not free"),
    msg("Track ahead free"),
    msg("Shunting stops"),
    msg("Shunting may pass"),
    msg("No route over the border"),
    msg("Route over the border"),
)
STOP, PROCEED, NOT_FREE, FREE, SHUNTING_STOPS, SHUNTING_PASSES, NOT_OVER, OVER = (
    t.template for t in _TITLES
)

_BY_NAME = {
    name: title
    for each in _TITLES
    for name, title in (
        (each.template, each),
        (f"{each.template} (rising)", msg("{aspect} (rising)", aspect=each)),
        (f"{each.template} (falling)", msg("{aspect} (falling)", aspect=each)),
    )
}


def aspect_title(name: str) -> Message:
    """A state's name has one part for each switched role. An unknown part stays as it is."""
    return joined(_BY_NAME.get(part, part) for part in name.split(", "))
