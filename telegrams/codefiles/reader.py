"""Reads code files, and refuses one that is not exactly what the writer would have made."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from telegrams.atc import coders
from telegrams.atc.words import Xyz
from telegrams.codefiles.content import Balise, CodeFile
from telegrams.codefiles.envelope import Block, unseal
from telegrams.codefiles.writer import IL_OFF, render
from telegrams.derive.coding import Emission, Occasion
from telegrams.etcs.codec import decode, user_data
from telegrams.etcs.shaping import Deshaped, deshape_all
from telegrams.etcs.telegram import Telegram
from telegrams.messages import Refusal, msg

_SHAPED_DIGITS = 256
_SHAPED = re.compile(r"[0-9A-F]+")
_STATES = {"Flash": coders.FLASHING, "Steady": coders.ON, "Off": coders.OFF, IL_OFF: coders.OFF}


@dataclass(frozen=True)
class ReadFile:
    file: CodeFile
    blocks: list[Block]
    """The lines as they stand, for a printout."""
    shaped: dict[Telegram, bytes]


def read_file(name: str, content: bytes) -> ReadFile:
    [result] = read_files([(name, content)])
    if isinstance(result, Refusal):
        raise result
    return result


def read_files(files: Sequence[tuple[str, bytes]]) -> list[ReadFile | Refusal]:
    """Deshaping is much faster in batches, so give many files at once."""
    opened: list[list[Block] | Refusal] = []
    for name, content in files:
        try:
            opened.append(unseal(name, content))
        except Refusal as refusal:
            opened.append(refusal)
    texts = {
        value: None
        for blocks in opened
        if not isinstance(blocks, Refusal)
        for block in blocks[1:]
        for label, value in block
        if len(value) == _SHAPED_DIGITS and "Telegram" in label and _SHAPED.fullmatch(value)
    }
    deshaped = dict(zip(texts, deshape_all([bytes.fromhex(text) for text in texts]), strict=True))
    return [
        blocks if isinstance(blocks, Refusal) else _Reading(blocks, deshaped).result(content)
        for blocks, (_, content) in zip(opened, files, strict=True)
    ]


class _Reading:
    def __init__(self, blocks: list[Block], deshaped: dict[str, Deshaped | Refusal]) -> None:
        self.blocks = blocks
        self.general = _by_label(blocks[0])
        self.deshaped = deshaped
        self.shaped: dict[Telegram, bytes] = {}
        self.telegrams: dict[str, Telegram] = {}

    def result(self, content: bytes) -> ReadFile | Refusal:
        try:
            file = self._file()
            if file.balises and render(file, self.shaped) == content:
                return ReadFile(file, self.blocks, self.shaped)
        except Refusal as refusal:
            return refusal
        except (LookupError, ValueError):
            pass
        return Refusal(msg("The file is damaged: its lines do not follow the layout."))

    def _file(self) -> CodeFile:
        general = self.general
        labelled = [_by_label(block) for block in self.blocks[1:]]
        t1 = general.get("t1") or labelled[0].get("t1")
        return CodeFile(
            name=general["file name"],
            group=general["group"],
            identity=general.get("il name") or general["balise group name"],
            system=general["system"],
            coder=general.get("coder"),
            t1=int(t1) if t1 else None,
            balises=tuple(map(self._balise, self.blocks[1:], labelled)),
        )

    def _balise(self, block: Block, lines: dict[str, str]) -> Balise:
        name = lines["balis name"]
        channel = None if lines["channel number"] == "-" else int(lines["channel number"])
        board = None
        if "board position id" in lines:
            nid_c, nid_bg, n_pig = map(int, re.findall(r"=([0-9]+)", lines["board position id"]))
            board = (nid_c, nid_bg, n_pig)
        emissions: list[Emission[Xyz | Telegram]] = []
        emission = _atc_emission if self.general["system"] == "ATC" else self._etcs_emission
        aspect, inputs = "", None
        for label, value in block:
            if label == "Aspect":
                aspect, inputs = value, None
            elif label == "Inputs":
                inputs = _pattern(value)
            elif "Telegram" in label:
                emissions.append(emission(name, channel, label, aspect, inputs, value))
        return Balise(name, channel, tuple(emissions), board)

    def _etcs_emission(
        self, name: str, channel: int | None, label: str, aspect: str, inputs: str | None, text: str
    ) -> Emission[Telegram]:
        return Emission(name, *_state(label, channel, aspect), self._telegram(text), inputs)

    def _telegram(self, text: str) -> Telegram:
        if text in self.telegrams:
            return self.telegrams[text]
        deshaped = self.deshaped[text]
        if isinstance(deshaped, Refusal):
            raise deshaped
        telegram = decode(deshaped.user).telegram
        if deshaped.rotation or deshaped.inverted or user_data(telegram) != deshaped.user:
            raise Refusal(msg("A telegram is rotated, inverted or not filled with ones."))
        self.shaped[telegram] = bytes.fromhex(text)
        self.telegrams[text] = telegram
        return telegram


def _by_label(block: Block) -> dict[str, str]:
    return {label.lower(): value for label, value in block}


@lru_cache(maxsize=4096)
def _atc_emission(
    name: str, channel: int | None, label: str, aspect: str, inputs: str | None, text: str
) -> Emission[Xyz]:
    return Emission(name, *_state(label, channel, aspect), Xyz.parse(text), inputs)


def _state(label: str, channel: int | None, aspect: str) -> tuple[Occasion, str]:
    if label == "Balise Default Telegram":
        return (Occasion.FIXED, "fixed") if channel == 0 else (Occasion.DEFAULT, "default")
    if label.startswith("Error Telegram "):
        return Occasion.ERROR, f"error{label.removeprefix('Error Telegram ')}"
    return Occasion.ROW, aspect


@lru_cache(maxsize=1024)
def _pattern(text: str) -> str:
    states = [coders.UNUSED] * coders.INPUTS
    for part in text.split(", "):
        number, word = part.split("=")
        states[int(number) - 1] = _STATES[word]
    return "".join(states)
