"""Shapes as SVG. All text is escaped, so the result can stand in a page as it is."""

from collections.abc import Iterable
from html import escape

from telegrams.diagram.picture import ClickSpot, Picture
from telegrams.diagram.shapes import Box, Disc, Ink, Label, Path, Shape
from telegrams.printouts.lettering import lettered

_FONTS = "Helvetica, Arial, 'Liberation Sans', sans-serif"


def svg(picture: Picture) -> str:
    body = _shapes([*picture.ground, *picture.lines, *picture.front])
    rails = (f'<rect {_box(box)} data-track="{escape(track)}"/>' for box, track in picture.rails)
    spots = "".join((*rails, *map(_spot, picture.spots)))
    axis = f'<g class="axis">{_shapes(picture.axis)}</g>'
    content = f'{body}<g fill="none" pointer-events="all">{spots}</g>{axis}'
    return _document(picture.window.width, picture.height, content)


def small_svg(shapes: Iterable[Shape], width: float, height: float) -> str:
    return _document(width, height, _shapes(shapes))


def _document(width: float, height: float, content: str) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}" '
        f'font-family="{_FONTS}" aria-hidden="true">{content}</svg>'
    )


def _shapes(shapes: Iterable[Shape]) -> str:
    return "".join(map(_shape, shapes))


def _shape(shape: Shape) -> str:
    match shape:
        case Path():
            points = " ".join(f"{x:.1f},{y:.1f}" for x, y in shape.points)
            dashes = ' stroke-dasharray="4 3"' if shape.dashed else ""
            return (
                f'<{"polygon" if shape.fill else "polyline"} points="{points}" '
                f'fill="{shape.fill or "none"}" stroke="{shape.stroke or "none"}" '
                f'stroke-width="{shape.weight:g}"{dashes}/>'
            )
        case Disc():
            return (
                f'<circle cx="{shape.x:.1f}" cy="{shape.y:.1f}" r="{shape.radius:g}" '
                f'fill="{shape.fill}" stroke="{shape.stroke}"/>'
            )
        case Label():
            return _label(shape)


def _label(label: Label) -> str:
    """`textLength` holds it to the measured width, whatever font the browser has."""
    backing = f'<rect {_box(label.box)} fill="{Ink.PAPER}"/>' if label.backed else ""
    length = "" if lettered(label.text)[1] else f' textLength="{label.width:.1f}"'
    bold = ' font-weight="bold"' if label.bold else ""
    return (
        f'{backing}<text x="{label.x:.1f}" y="{label.baseline:.1f}" font-size="{label.size:g}" '
        f'fill="{label.ink}"{length}{bold}>{escape(label.text)}</text>'
    )


def _spot(spot: ClickSpot) -> str:
    crowd = f' data-low="{spot.low}" data-high="{spot.high}"' if spot.crowd else ""
    return (
        f'<rect {_box(spot.box.grown(1, 1))} data-key="{escape(spot.key)}"{crowd}>'
        f"<title>{escape(spot.title)}</title></rect>"
    )


def _box(box: Box) -> str:
    width, height = box.right - box.left, box.bottom - box.top
    return f'x="{box.left:.1f}" y="{box.top:.1f}" width="{width:.1f}" height="{height:.1f}"'
