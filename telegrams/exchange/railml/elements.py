"""Small builders for the XML that is written."""

from decimal import Decimal
from xml.etree.ElementTree import Element, SubElement

from telegrams.plan.km import metres

Value = str | int | Decimal | None


def add(parent: Element, tag: str, /, **attributes: Value) -> Element:
    """An attribute that is None is left out."""
    given = {key: _text(value) for key, value in attributes.items() if value is not None}
    return SubElement(parent, tag, given)


def add_named(parent: Element, tag: str, name: str, /, **attributes: Value) -> Element:
    element = add(parent, tag, **attributes)
    add(element, "name", name=name, language="sv")
    return element


def designate(element: Element, entries: dict[str, Value]) -> None:
    for register, entry in entries.items():
        if entry is not None:
            add(element, "designator", register=register, entry=entry)


def length(millimetres: int) -> str:
    return _text(metres(millimetres))


def _text(value: str | int | Decimal) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:f}" if isinstance(value, Decimal) else str(value)
