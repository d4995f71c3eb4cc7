"""Reads one value written in hex or base64."""

import binascii
import re

from telegrams.messages import Refusal, msg

# Short user data in base64 needs no "=", and its last character is the six zero pad bits.
_SHORT_BASE64 = 36
# Short user data in hex, without the last digit, which is all padding.
_SHORT_DIGITS = 53

_NOT_HEX = re.compile(r"[^0-9A-Fa-f]")
_NOT_BASE64 = re.compile(r"[^0-9A-Za-z+/]")


def parse_value(text: str) -> bytes:
    """The bytes of a hex or base64 value of any length. Raises `Refusal`.

    Hex may be in either case, begin with 0x, and have white space between bytes. Whether the
    length and the pad bits suit is for the function that takes the bytes to say.
    """
    try:
        value = bytes.fromhex(text)
    except ValueError:
        return _parse_slowly(text)
    return value if len(value) not in (0, _SHORT_BASE64 // 2) else _parse_slowly(text)


def _parse_slowly(text: str) -> bytes:
    groups = text.split()
    if not groups:
        raise Refusal(msg("The value is empty."))
    bare = [group[2:] if group[:2] in ("0x", "0X") else group for group in groups]
    whole, digits = "".join(groups), "".join(bare)
    stray = _NOT_HEX.search(digits)
    short_base64 = len(whole) == _SHORT_BASE64 and whole.endswith("A") and len(groups[0]) > 2
    # In practice only base64 that is nearly all zeros is made of hex digits. It begins with AAAA,
    # which no telegram header in hex does.
    if short_base64 and not stray and not whole.startswith("AAAA"):
        raise Refusal(
            msg(
                "These 36 characters can be read both as hex and as base64. "
                "Write the value in hex, with spaces between the bytes."
            )
        )
    if digits and not stray and not short_base64:
        return _from_hex(bare)
    # Two characters in three of base64 are no hex digits. With far fewer, this is mistyped hex.
    if stray and not short_base64 and not whole.endswith("=") and _mostly_hex(whole):
        raise Refusal(
            msg(
                "{character} is not a hex digit (digit {place}).",
                character=_shown(stray[0]),
                place=stray.end(),
            )
        )
    return _from_base64(whole)


def _mostly_hex(text: str) -> bool:
    return 4 * len(_NOT_HEX.findall(text)) < len(text)


def _from_hex(groups: list[str]) -> bytes:
    count = sum(map(len, groups))
    if count == _SHORT_DIGITS:
        if groups[-1].endswith("0"):
            raise Refusal(
                msg(
                    "53 hex digits that end in 0 may be short user data that has lost a digit. "
                    "Write all 54."
                )
            )
        groups = [*groups[:-1], groups[-1] + "0"]
    elif count % 2:
        raise Refusal(msg("{count} hex digits do not make whole bytes.", count=count))
    if any(len(group) % 2 for group in groups):
        raise Refusal(msg("A space splits a byte. Each byte needs two hex digits side by side."))
    return bytes.fromhex("".join(groups))


def _from_base64(text: str) -> bytes:
    body = text.rstrip("=")
    if stray := _NOT_BASE64.search(body):
        raise Refusal(
            msg(
                "The value is neither hex nor base64: it holds {character}.",
                character=_shown(stray[0]),
            )
        )
    if body and len(body) % 4 != 1:
        value = binascii.a2b_base64(body + "==")
        # The "=" is required: without it, a value that has lost a character would pass.
        if binascii.b2a_base64(value, newline=False).decode() == text:
            return value
    raise Refusal(msg("The value is neither hex nor complete base64."))


def _shown(character: str) -> str:
    return f"'{character}'" if character.isprintable() else f"U+{ord(character):04X}"
