"""Lays out .il, .leu and .bal files under the labels of TRVINFRA-00301 6.2."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from telegrams.atc import coders
from telegrams.atc.coders import InputUse
from telegrams.atc.words import Xyz
from telegrams.codefiles.content import Balise, CodeFile
from telegrams.codefiles.envelope import Block, seal
from telegrams.derive.coding import Occasion
from telegrams.etcs.codec import user_data
from telegrams.etcs.shaping import shape_all
from telegrams.etcs.telegram import Telegram
from telegrams.messages import Refusal, msg

IL_OFF = "- - off - -"

_FIXED_TIMINGS = [("T2", str(coders.T2)), ("Tmin", str(coders.T_MIN)), ("Tmax", str(coders.T_MAX))]

Shaped = Mapping[Telegram, bytes]


def write_files(files: Sequence[CodeFile]) -> dict[str, bytes]:
    """Shaping is much faster in batches, so give many files at once."""
    owners = {
        emission.telegram: file.name
        for file in files
        for emission in file.emissions()
        if isinstance(emission.telegram, Telegram)
    }
    shaped = {}
    for telegram, result in zip(owners, shape_all([user_data(t) for t in owners]), strict=True):
        if isinstance(result, Refusal):
            raise Refusal(msg("{file}: {cause}", file=owners[telegram], cause=result.message))
        shaped[telegram] = result
    return {file.name: render(file, shaped) for file in files}


def render(file: CodeFile, shaped: Shaped) -> bytes:
    general = [("File Name", file.name), ("Group", file.group), ("System", file.system)]
    general += [("Coder", file.coder)] if file.coder else []
    layout = {"il": _il, "leu": _leu, "bal": _bal}[file.extension]
    first, *rest = layout(file, shaped)
    return seal([general + first, *rest])


def _il(file: CodeFile, shaped: Shaped) -> list[Block]:
    general = [
        ("IL Name", file.identity),
        *_timings(file),
        ("Phase timing", "100"),
        ("Telegram Length", "64"),
        ("Input configuration", _configuration(file, IL_OFF)),
        ("Number of balises", str(len(file.balises))),
    ]
    return [general] + [
        [
            ("Balis Name", balise.name),
            ("Channel Number", str(balise.channel)),
            *_telegrams(balise, shaped, IL_OFF),
        ]
        for balise in file.balises
    ]


def _leu(file: CodeFile, shaped: Shaped) -> list[Block]:
    # The constants of K161164 describe an ATC telegram.
    constants = (
        [("L", "64"), ("TL", "128"), ("Mode", "11000010")]
        if file.system == "ATC"
        else [("L", "1023")]
    )
    return [[("Balise group name", file.identity)]] + [
        [
            ("Channel number", str(balise.channel)),
            ("Balis name", balise.name),
            ("Board position ID", "NID_C={}, NID_BG={:03}, N_PIG={}".format(*_board(balise))),
            *_timings(file),
            ("Tread", "100"),
            *constants,
            ("Input pin signal configuration", _configuration(file, "-")),
            *_telegrams(balise, shaped, "Off"),
        ]
        for balise in file.balises
    ]


def _bal(file: CodeFile, shaped: Shaped) -> list[Block]:
    general = [("Balise group name", file.identity), ("Number of balises", str(len(file.balises)))]
    return [general] + [
        [
            ("Balis Name", balise.name),
            ("Channel Number", "-" if balise.channel is None else str(balise.channel)),
            *_telegrams(balise, shaped, IL_OFF),
        ]
        for balise in file.balises
    ]


def _board(balise: Balise) -> tuple[int, int, int]:
    if balise.position_id is None:
        raise Refusal(msg("Balise {name} has no position ID.", name=balise.name))
    return balise.position_id


def _timings(file: CodeFile) -> Block:
    return [("T1", str(file.t1)), *_FIXED_TIMINGS]


def _configuration(file: CodeFile, unused: str) -> str:
    patterns = {each.inputs for balise in file.balises for each in balise.emissions if each.inputs}
    return _uses_text(frozenset(patterns), unused)


@lru_cache(maxsize=1024)
def _uses_text(patterns: frozenset[str], unused: str) -> str:
    words = {InputUse.FLASH: "Flash", InputUse.STEADY: "Steady", InputUse.UNUSED: unused}
    return _numbered(words[use] for use in coders.input_uses(patterns))


@lru_cache(maxsize=1024)
def _inputs_text(pattern: str, off: str) -> str:
    states = {coders.FLASHING: "Flash", coders.ON: "Steady", coders.OFF: off, coders.UNUSED: ""}
    return _numbered(states[state] for state in pattern)


def _telegrams(balise: Balise, shaped: Shaped, off: str) -> Block:
    block = []
    for emission in balise.emissions:
        telegram = emission.telegram
        text = str(telegram) if isinstance(telegram, Xyz) else shaped[telegram].hex().upper()
        if emission.occasion is Occasion.ROW:
            block.append(("Aspect", emission.state))
            if emission.inputs:
                block.append(("Inputs", _inputs_text(emission.inputs, off)))
            block.append(("Telegram" if emission.inputs else "Interlocking Telegram", text))
        elif emission.occasion is Occasion.ERROR:
            block.append((f"Error Telegram {emission.state.removeprefix('error')}", text))
        else:
            block.append(("Balise Default Telegram", text))
    return block


def _numbered(words: Iterable[str]) -> str:
    return ", ".join(f"{number}={word}" for number, word in enumerate(words, 1) if word)
