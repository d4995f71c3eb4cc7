"""Answers line_plan/viewer.html for any scheme: with a drawing, with names, or with a file."""

import io
from collections.abc import Callable
from typing import Any

from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.middleware.csrf import get_token
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from apps.facilities.browsing import download_name
from apps.line_plan.forms import ViewForm
from apps.line_plan.panel import panel
from apps.line_plan.routes import ChosenRoute, chosen_route
from apps.line_plan.schemes import schematic
from telegrams.diagram import search
from telegrams.diagram.drawing import draw
from telegrams.diagram.lit_routes import offered, place_of, reach_on
from telegrams.diagram.marks import Mark
from telegrams.diagram.pdf import pdf
from telegrams.diagram.scheme import Scheme
from telegrams.diagram.sheets import TITLE, LineStretch
from telegrams.diagram.strips import Strip
from telegrams.diagram.svg import svg
from telegrams.diagram.window import Window
from telegrams.messages import Refusal
from telegrams.plan.values import Item
from telegrams.printouts.document import TitleBlock

SUGGESTIONS = 12
NAMED_UNPLACED = 5
MOST_ROUTES = 100

Link = Callable[[Item], str]


def _dxf(scheme: Scheme, block: TitleBlock, only: LineStretch | None) -> bytes:
    from telegrams.diagram.dxf import dxf  # ezdxf takes long to load, and is seldom needed

    return dxf(scheme, block, only)


_WRITERS: dict[str, Callable[[Scheme, TitleBlock, LineStretch | None], bytes]] = {
    "pdf": pdf,
    "dxf": _dxf,
}


def serve(
    request: HttpRequest,
    scheme: Scheme,
    title_block: Callable[[], TitleBlock],
    link: Link,
    **for_panel: Any,
) -> HttpResponseBase:
    """`link` gives the address of an object's own page. The panel links to counter-examples if it
    is given the `facility`, with the `revision` if any, and moves objects by the address `mover`.

    The caller has checked the access.
    """
    form = ViewForm(request.GET)
    if not form.is_valid():
        return HttpResponse(form.errors.as_text(), status=400, content_type="text/plain")
    asked = form.cleaned_data
    if asked["spacing"] == "schematic":
        scheme = schematic(scheme)
    if asked["part"] == "km":
        return JsonResponse({"km": str(scheme.address(asked["track"], asked["start"] or 0) or "")})
    if asked["part"] == "search":
        found = search.matching(scheme, asked["q"], SUGGESTIONS)
        return JsonResponse({"names": list(dict.fromkeys(mark.text for mark in found))})
    if asked["part"] in _WRITERS:
        return _printed(scheme, form, title_block())
    route = chosen_route(scheme.design, asked["route"]) if asked["route"] else None
    answer, mark = (
        _drawn(scheme, form, route) if scheme.strips else ({"svg": "", "lines": []}, None)
    )
    if mark and mark.key != asked["shown"]:
        context = panel(scheme, mark) | {"link": link(mark.item)} | for_panel
        token = {"csrf_token": get_token(request)} if "mover" in context else {}
        answer["panel"] = render_to_string("line_plan/panel.html", context | token)
    summary = _summary(scheme, link) | {"route": route}
    answer["summary"] = render_to_string("line_plan/summary.html", summary)
    return JsonResponse(answer)


def _strip(scheme: Scheme, name: str) -> int:
    """The one that is named; else the one with most changes, and then with most on it."""
    for number, strip in enumerate(scheme.strips):
        if strip.name == name:
            return number
    sizes = [(each.changes, len(each.marks.items)) for each in scheme.strips]
    return sizes.index(max(sizes))


def _drawn(
    scheme: Scheme, form: ViewForm, route: ChosenRoute | None
) -> tuple[dict[str, Any], Mark | None]:
    asked = form.cleaned_data
    number = _strip(scheme, asked["line"])
    strip = scheme.strips[number]
    window = wanted = form.window(strip.low, strip.high).within(strip)
    mark, problem = scheme.marks.get(asked["selected"]), ""
    try:
        mark, window = _moved(scheme, number, window, mark, asked["move"], asked["q"])
    except Refusal as refusal:
        problem = str(refusal)
    else:
        if mark and asked["move"]:
            number = scheme.seat(mark).strip
    if route and asked["move"] == "route":
        number = max(place_of(scheme, route.lit.way.start)[0], 0)
        low, high = reach_on(scheme, number, route.lit)
        room = (high - low) // 10
        window = Window.over(low - room, high + room, window.width, window.height)
    strip, moved = scheme.strips[number], window != wanted
    picture = draw(scheme, number, window := window.within(strip), mark, route and route.lit)
    answer = {
        "svg": svg(picture),
        "line": strip.name,
        "lines": [[each.name, _line_title(each)] for each in scheme.strips],
        "start": window.start,
        "scale": window.scale,
        "moved": moved,
        "whole": Window.over(strip.low, strip.high, window.width).scale,
        "selected": mark.key if mark else "",
        "selected_x": mark and window.x(mark.position),
        "selected_y": picture.selected_y,
        "problem": problem,
        "route": route.name if route else "",
        "routes": offered(scheme, number, window, MOST_ROUTES),
    }
    return answer, mark


def _line_title(strip: Strip) -> str:
    if not strip.changes:
        return strip.name
    return _("%(line)s (changes: %(count)s)") % {"line": strip.name, "count": strip.changes}


def _moved(
    scheme: Scheme, strip: int, window: Window, mark: Mark | None, move: str, text: str
) -> tuple[Mark | None, Window]:
    if move == "find":
        found = search.sought(scheme, strip, text)
        if isinstance(found, int):
            return None, search.close_on(window, found)
        mark, move = found, "frame"
    elif move in ("next", "previous", "marked"):
        step = -1 if move == "previous" else 1
        mark = search.neighbour(scheme, strip, window, mark, step, marked=move == "marked")
    if mark is None or not move:
        return mark, window
    if move == "frame" or scheme.seat(mark).strip != strip:
        return mark, search.framing(scheme, window, mark)
    return mark, search.revealing(window, mark)


def _summary(scheme: Scheme, link: Link) -> dict[str, Any]:
    return {
        "empty": not scheme.strips,
        "counts": {severity.value: count for severity, count in scheme.severities.items()},
        "unplaced": [(item.label, link(item)) for item in scheme.unplaced[:NAMED_UNPLACED]],
        "unplaced_count": len(scheme.unplaced),
    }


def _printed(scheme: Scheme, form: ViewForm, block: TitleBlock) -> FileResponse:
    only = None
    if scheme.strips and form.cleaned_data["line"]:
        strip = scheme.strips[_strip(scheme, form.cleaned_data["line"])]
        window = form.window(strip.low, strip.high)
        low, high = (min(max(int(at), strip.low), strip.high) for at in (window.start, window.end))
        only = LineStretch(strip.line, low, high)
    kind = form.cleaned_data["part"]
    name = download_name(f"{block.facility} {block.change_note} {TITLE}", f".{kind}")
    content = io.BytesIO(_WRITERS[kind](scheme, block, only))
    return FileResponse(content, as_attachment=True, filename=name)
