"""One packet being edited: as fields, or as its line of text."""

import re

from django.http import QueryDict

from telegrams.etcs.entry import Sheet, values_of, with_element, without_element
from telegrams.etcs.packets import END, PACKETS
from telegrams.etcs.text import packet_text, parse_packet
from telegrams.messages import Message, Refusal, msg

_KEY = re.compile(r"p[0-9]{1,3}\.[-.:\w]+", re.ASCII)


class PacketForm:
    """`shown` is the line that the fields last gave. A `text` that differs from it has been
    typed, and takes the place of the fields; until it can be read, it has a `problem`."""

    def __init__(self, version: str) -> None:
        self.version = version
        self.layouts = {number: each for number, each in PACKETS[version].items() if number != END}
        self.number: int | None = None
        self.values: dict[str, str] = {}
        self.text = self.shown = ""
        self.problem: Message | None = None
        self.sheet: Sheet | None = None

    @classmethod
    def opened(cls, version: str, text: str = "") -> "PacketForm":
        form = cls(version)
        if text:
            form._read(text)
        return form

    @classmethod
    def posted(cls, version: str, data: QueryDict) -> "PacketForm":
        form = cls(version)
        form.number = next((n for n in form.layouts if str(n) == data.get("number")), None)
        form.values = {key: str(data[key]) for key in data if _KEY.fullmatch(key)}
        text, form.shown, orders = data.get("text", ""), data.get("shown", ""), data.getlist("do")
        if text.split() != form.shown.split() and "fields" not in orders:
            form._read(text)
            return form
        for order in orders:
            match order.split():
                case ["add", key, *before] if _KEY.fullmatch(key):
                    form.values = with_element(form.values, key, *before[:1])
                case ["remove", key, element] if _KEY.fullmatch(key):
                    form.values = without_element(form.values, key, element)
        if form.number is not None:
            form.sheet = Sheet(version, form.number, form.values)
            form.text = form.shown = form.sheet.text
        elif data.get("number") and "fields" not in orders:
            form.shown = ""  # The facility's version has changed, and lacks this packet.
            form._read(text)
        else:
            form.shown = ""
        return form

    @property
    def kept(self) -> dict[str, str]:
        """What has been entered in fields that are not on the page."""
        return self.sheet.dormant if self.sheet else self.values

    def line(self) -> str:
        """The packet as it is stored. Raises `Refusal`."""
        if self.problem:
            raise Refusal(msg("Correct the marked fields."))
        if self.sheet is None:
            raise Refusal(msg("Choose a packet, or paste its text."))
        return packet_text(self.sheet.packet())

    def _read(self, text: str) -> None:
        self.text = text
        try:
            packet = parse_packet(text, self.version)
        except Refusal as refusal:
            self.problem = refusal.message
            if self.number is None:
                self.number = next((n for n in self.layouts if [f"P{n}"] == text.split()[:1]), None)
        else:
            self.number, self.values, self.shown = packet.number, values_of(packet), text
            self.sheet = Sheet(self.version, packet.number, self.values)
