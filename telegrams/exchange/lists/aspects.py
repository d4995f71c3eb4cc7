"""The name of an aspect, apart from how it is spelt."""

import re
import unicodedata

_SAME = {
    "stop": "stopp halt",
    "proceed": "kor koer kjør kjor fahrt",
    "expect": "vanta vaenta vent forvent erwarten",
}
_WORDS = {other: word for word, others in _SAME.items() for other in others.split()}


def aspect_key(name: str) -> tuple[str, ...]:
    """The same for "Kör 80", "KÖR80", "kjør 80 km/h" and "Proceed 80"."""
    bare = re.sub(r"km/?h|km/t(im)?\b|(?<![\d.,])0+(?=[1-9]\d)", "", name.casefold())
    letters = unicodedata.normalize("NFKD", bare)
    plain = "".join(c for c in letters if not unicodedata.combining(c))
    return tuple(
        _WORDS.get(w, w) for w in re.findall(r"[^\W\d_]+|\d+|[^\w\s,.;:/“”„\"()–-]", plain)
    )
