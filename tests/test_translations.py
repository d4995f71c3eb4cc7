import json
import re
from collections import defaultdict
from decimal import Decimal

from scripts.catalogues import SOURCES, read
from scripts.translate import wanted
from telegrams.messages import Message, joined, msg, speaking


def swedish():
    found = defaultdict(set)
    for path in SOURCES.glob("*.po"):
        for message in read(path):
            if message.id and message.string:
                found[message.id, message.context].add(message.string)
    return found


def placeholders(text):
    return set(re.findall(r"\{\w*\}|%\(\w+\)\w", str(text)))


def test_every_text_has_one_swedish_translation_with_the_same_placeholders():
    known = swedish()
    keys = [key for catalogue in wanted().values() for key in catalogue]
    assert [key for key in keys if not known[key]] == []
    assert {key: known[key] for key in keys if len(known[key]) > 1} == {}
    assert [k for k in keys if placeholders(k[0]) != placeholders(*known[k])] == []


def test_a_stored_message_is_read_in_either_language():
    inner = msg("This must be at least {limit}.", limit=Decimal("12.50"))
    stored = json.dumps(joined(["{text}", inner], ": ").to_json())
    message = Message.from_json(json.loads(stored))
    assert str(message) == "{text}: This must be at least 12.5."
    with speaking("sv"):
        assert str(message) == "{text}: Det här ska vara minst 12,5."
