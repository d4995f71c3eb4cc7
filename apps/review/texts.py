"""Checks the text that people type during a review."""

import re

from telegrams.messages import Message, Refusal, msg

LONGEST = 4000
LONGEST_LINE = 200

_UNFIT = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\u2028-\u202e\u2066-\u2069]")


def paragraph(text: str, what: Message, longest: int = LONGEST) -> str:
    text = text.replace("\r\n", "\n").replace("\t", " ").strip()
    if not text:
        raise Refusal(msg("{what}: this must be filled in.", what=what))
    if found := _UNFIT.search(text):
        code = f"{ord(found[0]):04X}"
        raise Refusal(
            msg("{what}: the control character U+{code} is not allowed.", what=what, code=code)
        )
    if len(text) > longest:
        raise Refusal(msg("{what}: {longest} characters at most.", what=what, longest=longest))
    return text


def line(text: str, what: Message) -> str:
    return paragraph(" ".join(text.split()), what, LONGEST_LINE)
