from telegrams.diagram.drawing import draw
from telegrams.diagram.lit_routes import ROUTE_PEN, STRETCH_PEN, choices, lit_route, offered
from telegrams.diagram.shapes import Path
from telegrams.diagram.window import Window
from tests.diagrams import METRE, scheme_of, texts
from tests.layouts import motesby

WINDOW = Window(19900 * METRE, 2 * METRE, 1000, 520)


def lit(name, speeds=()):
    scheme = scheme_of(motesby())
    choice = choices(scheme.design.network)[name]
    places = [(choice.way.heading_at(at * METRE), speed) for at, speed in speeds]
    route = lit_route(scheme.design.network, choice, places)
    return route, draw(scheme, 0, WINDOW, None, route)


def drawn_with(picture, pen):
    lines = [each for each in picture.ground if isinstance(each, Path) and each.stroke == pen[0]]
    return [each.points for each in lines]


def test_the_light_follows_the_rails_from_signal_to_signal():
    _, picture = lit("Möb 101 – Möb 133")
    main, turnout, loop = drawn_with(picture, ROUTE_PEN)
    assert (main[0][0], main[1], turnout[1], loop[1][0]) == (50, turnout[0], loop[0], 670)
    assert turnout[0][0] == 200
    assert main[0][1] == main[1][1] < loop[0][1] == loop[1][1]


def test_the_protection_begins_at_the_exit_signal():
    route, picture = lit("Möb 101 – Möb 131")
    [(start, end)] = drawn_with(picture, STRETCH_PEN)
    assert (start[0], end[0]) == (670, 670 + route.stretches[0].length / WINDOW.scale)
    assert start < end
    assert route.barriers


def test_the_supervised_speed_is_drawn_with_its_levels():
    _, picture = lit("Möb 101 – Möb 131", [(0, 123), (600, 123), (900, 45), (1240, 45)])
    assert {"Supervised speed, km/h", "123", "45"} <= set(texts(picture))


def test_of_many_routes_those_that_begin_in_view_are_offered():
    scheme = scheme_of(motesby())
    assert len(offered(scheme, 0, WINDOW, 100)) == 10
    entry = Window(19900 * METRE, METRE, 200)
    assert offered(scheme, 0, entry, 5) == ["Möb 101 – Möb 131", "Möb 101 – Möb 133"]
