"""The track file (spårfil): all that one run met, in the layout of docs/designer/simulation.md."""

from collections.abc import Iterator

from telegrams.atc.words import BALISE_ORDER, Xyz
from telegrams.etcs.codec import user_data
from telegrams.network.typed_routes import stretch_of
from telegrams.plan.km import Km
from telegrams.simulation.staging import Stage
from telegrams.simulation.trackside import Station

FIRST_LINE = "Balisverk track file: 1"

_Line = tuple[str | float | Km, ...]


def track_file(stage: Stage) -> str:
    """A plan's text holds no tab or line break, so none needs escaping."""
    lines = ("\t".join(map(_text, line)) for line in _lines(stage))
    return "\n".join([FIRST_LINE, *lines, ""])


def _text(value: str | float | Km) -> str:
    return f"{value + 0:.3f}".rstrip("0").rstrip(".") if isinstance(value, float) else str(value)


def _lines(stage: Stage) -> Iterator[_Line]:
    course = stage.course
    yield "FACILITY", course.layout.plan.name
    yield "ROUTE", course.route.name, course.length
    run = 0
    for leg in course.route.legs:
        yield "LEG", run / 1000, leg.track, leg.start, leg.end
        stretch = stretch_of(course.network, leg.track, leg.start, leg.end)
        run += stretch.length if stretch else 0
    yield from (("SPEED", *piece) for piece in course.speeds.pieces)
    yield from (("GRADIENT", *piece) for piece in course.gradients.pieces)
    for station in stage.stations:
        yield from _group(station)


def _group(station: Station) -> Iterator[_Line]:
    yield (
        "GROUP",
        station.distance,
        station.group.km,
        "ATC" if station.is_atc else "ETCS",
        "nominal" if station.facing else "reverse",
        station.label,
        station.state or "-",
    )
    yield from (("FILE", *file) for file in station.programme.files.items())
    names = station.programme.balises
    in_order: list[str] = [each for each in BALISE_ORDER if each in names]
    for name in in_order or sorted(names):
        sent = station.sent.get(name)
        if sent is None or isinstance(sent, Xyz):
            yield "BALISE", name, str(sent or "-")
        else:
            yield "BALISE", name, user_data(sent).hex().upper()
