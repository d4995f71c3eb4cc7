"""The bytes of a file that someone saved, as text."""

import codecs
import re

from telegrams.messages import Message, Refusal, msg

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What å, ä and ö of DOS and Mac, and words of other alphabets, become in Windows-1252.
_OTHER_CODE_PAGE = re.compile(
    r"[\ufffd†‡„\u201aƒ\u02c6\u2039\u203aŒœŠšŽžŸ™]|\w”\w|[€…][a-z]|[À-ÿ]{4}"
)
# UTF-8 that some program has read as a code page and saved again.
_GARBLED = re.compile("Ã[¥¤¶…„–]")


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


def decode_saved(data: bytes, encoding: str = "") -> tuple[str, Message | None]:
    """For files that Excel saves: Windows-1252 too, with a note, unless it reads as nonsense."""
    if encoding:
        try:
            return data.decode(encoding).lstrip("\ufeff"), None
        except (LookupError, ValueError):
            raise Refusal(
                msg("The file cannot be read as {encoding}.", encoding=encoding[:40])
            ) from None
    try:
        text, note = decode_text(data), None
    except Refusal:
        if encoding_of(data) != "utf-8" or not data.decode("utf-8", "ignore").isascii():
            raise
        text = data.decode("cp1252", "replace")
        note = msg("The file is not Unicode and was read as Windows-1252. Check å, ä and ö.")
    if odd := (_OTHER_CODE_PAGE if note else _GARBLED).search(text):
        raise Refusal(
            msg(
                "Line {line} reads “{text}”, so the file's encoding is wrong or unknown. Save it "
                "as UTF-8, or name its encoding, such as cp850 or mac-roman.",
                line=text.count("\n", 0, odd.start()) + 1,
                text=" ".join(text[max(odd.start() - 10, 0) : odd.end() + 10].split()),
            )
        )
    return text, note
