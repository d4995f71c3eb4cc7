import json
from urllib.parse import urlencode

from django.http import QueryDict
from django.template.loader import render_to_string
from django.utils import translation

from apps.packets.forms import PacketForm
from apps.packets.telegram_space import TelegramSpace, Usage
from telegrams.etcs.codec import encode, from_fields
from telegrams.etcs.packets import END, PACKETS
from telegrams.etcs.telegram import Telegram
from telegrams.etcs.text import packet_text, parse_packet
from telegrams.messages import speaking
from tests.shared import ROOT


def test_every_generated_packet_keeps_its_bits_through_the_rendered_form(controls):
    def through_the_form(packet):
        form = PacketForm.opened(packet.version, packet_text(packet))
        context = {"packet": form, "usage": Usage(TelegramSpace(0, 0, 0), 0, True)}
        data = controls(render_to_string("packets/sheet.html", context)).data
        del data["text"], data["shown"]
        posted = PacketForm.posted(packet.version, QueryDict(urlencode(data)))
        assert posted.sheet.bits == packet.bits
        return parse_packet(posted.line(), packet.version)

    seen = set()
    lines = (ROOT / "tests/data/etcs/generated.jsonl").read_text("utf-8").splitlines()
    for at, vector in enumerate(map(json.loads, lines)):
        telegram, language = from_fields(vector["fields"]), ("en", "sv")[at % 2]
        with translation.override(language), speaking(language):
            packets = tuple(map(through_the_form, telegram.packets))
        bits = f"{int(vector['hex'], 16):0{4 * len(vector['hex'])}b}"[: vector["used_bits"]]
        assert encode(Telegram(telegram.header, packets)).bin == bits, vector["source"]
        seen |= {packet.number for packet in packets}
    assert seen == {number for layouts in PACKETS.values() for number in layouts} - {END}
