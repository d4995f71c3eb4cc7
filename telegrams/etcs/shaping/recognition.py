"""Tells user data from a shaped telegram, where either may be given."""

from collections.abc import Sequence

import numpy as np

from telegrams.etcs.shaping.alphabet import is_valid
from telegrams.etcs.shaping.deshaper import BadTelegram, Deshaped, deshape_all
from telegrams.etcs.shaping.formats import LONG, SHORT
from telegrams.etcs.shaping.text import parse_value
from telegrams.messages import Refusal, msg

# In user data about half the 11-bit words are valid, in a shaped telegram all. Fewer words than
# this are all valid by chance too often to tell anything.
_FEWEST_WORDS = 22
_DAMAGED_WORDS = 6
_WORDS_LOST_IN_A_SLIP = 2


def user_data_of(text: str | bytes) -> tuple[bytes, Deshaped | None]:
    """The user data in bytes, hex or base64, and how it was shaped if it was. Raises `Refusal`."""
    (result,) = user_data_of_all([text])
    if isinstance(result, Refusal):
        raise result
    return result


def user_data_of_all(texts: Sequence[str | bytes]) -> list[tuple[bytes, Deshaped | None] | Refusal]:
    """The same for many values, with the refusals among the results."""
    results: dict[int, tuple[bytes, Deshaped | None] | Refusal] = {}
    shaped: dict[int, bytes] = {}
    for place, text in enumerate(texts):
        try:
            value = parse_value(text) if isinstance(text, str) else text
        except Refusal as refusal:
            results[place] = refusal
            continue
        if len(value) in (LONG.shaped_bytes, SHORT.shaped_bytes):
            shaped[place] = value
        else:
            results[place] = _as_user_data(value)
    for (place, value), read in zip(shaped.items(), deshape_all([*shaped.values()]), strict=True):
        if isinstance(read, Deshaped):
            results[place] = read.user, read
        elif len(value) == SHORT.shaped_bytes and _has_no_check_bits(read):
            results[place] = _as_user_data(value)  # User data may happen to have this length.
        else:
            results[place] = read
    return [results[place] for place in range(len(texts))]


def _has_no_check_bits(refusal: Refusal) -> bool:
    return isinstance(refusal, BadTelegram) and "checkbits" in refusal.failed


def _as_user_data(value: bytes) -> tuple[bytes, None] | Refusal:
    if len(value) > LONG.user_bytes:
        return Refusal(
            msg(
                "{size} bytes is too long for user data (at most 104) "
                "and is not the length of a shaped telegram (128 or 43).",
                size=len(value),
            )
        )
    return _damaged(value) if looks_shaped(value) else (value, None)


def _damaged(value: bytes) -> Refusal:
    if len(value) == SHORT.shaped_bytes:
        return Refusal(
            msg(
                "This looks like a damaged shaped telegram: its check bits are wrong. "
                "If it is user data, add FF bytes to it until it has 104."
            )
        )
    return Refusal(
        msg(
            "This looks like a damaged shaped telegram: it has {size} bytes, not 128 or 43. "
            "If it is user data, add FF bytes to it until it has 104.",
            size=len(value),
        )
    )


def looks_shaped(value: bytes) -> bool:
    """Whether nearly all words are valid, wherever they begin, even if they slip at one place."""
    count = (8 * len(value) - 10) // 11
    if count < _FEWEST_WORDS:
        return False
    bits = np.unpackbits(np.frombuffer(value, np.uint8)).astype(np.intp)
    windows = np.convolve(bits, 1 << np.arange(11), "valid")
    invalid = ~is_valid()[windows[: 11 * count]].reshape(count, 11)
    before = invalid.cumsum(axis=0)
    after = before[-1] - before
    if len(value) == SHORT.shaped_bytes and before[-1].min() <= _DAMAGED_WORDS:
        return True
    allowed = min(_WORDS_LOST_IN_A_SLIP, (count - _FEWEST_WORDS) // 3)
    return bool((before.min(axis=1) + after.min(axis=1)).min() <= allowed)
