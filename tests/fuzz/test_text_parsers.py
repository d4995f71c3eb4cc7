"""What people type and paste."""

import base64
import json

from telegrams.atc.entry import enter, spell
from telegrams.atc.meanings import summary
from telegrams.atc.words import ErrorCoding, Xyz
from telegrams.etcs import codec
from telegrams.etcs.inspection import inspect_telegram
from telegrams.etcs.meanings import explain
from telegrams.etcs.shaping import deshape, parse_value, shape
from telegrams.etcs.text import packet_text, parse_packet
from telegrams.etcs.versions import ALL
from telegrams.messages import LANGUAGES
from telegrams.plan.km import Km
from telegrams.release.notes import parse_note
from tests.fuzz.fuzzing import fuzz, said
from tests.plans import plan_of
from tests.shared import ROOT

DATA = ROOT / "tests" / "data"
VECTORS = list(map(json.loads, (DATA / "etcs" / "generated.jsonl").read_text().splitlines()))
SHAPED = [
    line.split(",")[:2]
    for size in ("short", "long")
    for line in (DATA / "shaping" / f"peer-{size}.csv").read_text().splitlines()[1:20]
]


def test_user_data():
    def target(chance):
        data = chance.binary(bytes.fromhex(chance.choice(VECTORS)["hex"]))
        decoded = codec.decode(data)
        said(
            *decoded.problems, *(f.meaning for s in explain(decoded) for f in s.fields if f.meaning)
        )
        if not decoded.problems:
            assert codec.decode(codec.encode(decoded.telegram).to_bytes()).fields == decoded.fields

    fuzz(500, target)


def test_fields():
    def target(chance):
        telegram = codec.from_fields(chance.tree(chance.choice(VECTORS)["fields"]))
        assert codec.decode(codec.user_data(telegram)).telegram == telegram

    fuzz(500, target)


def test_pasted_telegrams():
    def target(chance):
        text = chance.choice([*chance.choice(SHAPED), chance.choice(VECTORS)["hex"]])
        data = chance.binary(bytes.fromhex(text))
        texts = (data.hex(), base64.b64encode(data).decode(), chance.text(text))
        said(*inspect_telegram(chance.choice(texts)).problems)

    fuzz(40, target)


def test_shaping_and_deshaping():
    def target(chance):
        user, shaped = map(parse_value, chance.choice(SHAPED))
        if chance.random() < 0.5:
            assert deshape(chance.binary(shaped)).user == user
        else:
            user = chance.binary(user)
            assert deshape(shape(user)).user == user

    fuzz(60, target)


def test_packet_text():
    def target(chance):
        vector = chance.choice(VECTORS)
        packets = codec.decode(bytes.fromhex(vector["hex"])).telegram.packets
        text = " ".join(packet_text(packet) for packet in packets[:1])
        version = chance.choice((vector["version"], *ALL))
        packet = parse_packet(chance.text(text), version)
        assert parse_packet(packet_text(packet), version) == packet

    fuzz(1000, target)


def test_km_addresses_words_and_change_notes():
    samples = [
        *((Km.parse, text) for text in ("12+345", "0+000.5", "1234+1500.125")),
        (Xyz.parse, "9,4,12"),
        (ErrorCoding.parse, "4,0,K"),
        *((parse_note, text) for text in ("BÄ2712A", "2701", "TTL270324 Eslöv")),
    ]

    def target(chance):
        parse, text = chance.choice(samples)
        value = parse(chance.text(text))
        assert parse(str(value)) == value

    fuzz(3000, target)


def test_atc_engineering_text():
    rows, texts = [], []
    for path in sorted((ROOT / "fixtures").glob("*.json")):
        for group in plan_of(json.loads(path.read_bytes())).atc_groups:
            fixed = {each.name: each.telegram for each in group.balises if each.fixed}
            for sent in [fixed | row.telegrams for row in group.rows] or [fixed]:
                rows.append((group.type, sent, list(fixed)))
                texts += [spell(sent, group.type).render(language) for language in LANGUAGES]

    def target(chance):
        kind, sent, fixed = chance.choice(rows)
        text = chance.text(", ".join(chance.sample(texts, chance.choice((1, 1, 2)))))
        words = {name: Xyz(*chance.choices(range(15), k=3)) for name in sent}
        present, kept = chance.choice(((sent, fixed), (sent, ()), (None, ()), (words, ())))
        entered = enter(text, list(sent), present, kind=kind, fixed=kept)
        said(*entered.roundings, *entered.remarks)
        if entered.words:
            said(spell(entered.words, kind), summary(entered.words).text)

    fuzz(1500, target)
