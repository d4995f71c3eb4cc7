"""The bytes of a file that someone saved, as text."""

import codecs

from telegrams.messages import Refusal, msg

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode_text(data: bytes) -> str:
    """Read UTF-8, UTF-16 or UTF-32. A code page leaves no mark, so it is refused, not guessed."""
    encoding = encoding_of(data)
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise Refusal(
            msg(
                "Line {line} is not valid {encoding}. Save the file as UTF-8.",
                line=line,
                encoding=encoding.upper(),
            )
        ) from None


def encoding_of(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if data[1:4:2] == b"\0\0" and all(data[0:4:2]):
        return "utf-16-le"
    if data[0:4:2] == b"\0\0" and all(data[1:4:2]):
        return "utf-16-be"
    return "utf-8"
