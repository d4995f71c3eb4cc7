"""Reads finished files back and compares them with what was derived and with the plan itself."""

from collections.abc import Mapping, Sequence

from telegrams.atc.words import Xyz
from telegrams.codefiles.content import CodeFile, files_of
from telegrams.codefiles.reader import read_files
from telegrams.derive.coding import AnyCoding, Emission, Occasion
from telegrams.etcs.telegram import Telegram
from telegrams.etcs.text import parse_packet
from telegrams.messages import Refusal, msg
from telegrams.plan.atc import AtcGroup
from telegrams.plan.etcs import Etcs, EtcsGroup

Emissions = list[Emission[Xyz | Telegram]]


def verify(
    codings: Sequence[AnyCoding],
    etcs: Etcs | None,
    files: Mapping[str, bytes],
    wanted: Sequence[list[CodeFile]] = (),
) -> None:
    """`wanted` is `files_of` each coding, for a caller that has them already."""
    read: dict[str, CodeFile] = {}
    for name, result in zip(files, read_files(list(files.items())), strict=True):
        if isinstance(result, Refusal):
            raise Refusal(msg("{file}: {cause}", file=name, cause=result.message))
        read[name] = result.file
    for coding, expected in zip(codings, wanted or map(files_of, codings), strict=True):
        found = [read[file.name] for file in expected if file.name in read]
        sent = [emission for file in found for emission in file.emissions()]
        group = coding.group
        as_planned = (
            _atc_as_planned(group, sent)
            if isinstance(group, AtcGroup)
            else etcs is not None and _etcs_as_planned(group, etcs, sent)
        )
        if found != expected or not as_planned:
            raise Refusal(
                msg("The files of {group} do not read back as its plan.", group=group.label)
            )


def _atc_as_planned(group: AtcGroup, sent: Emissions) -> bool:
    for balise in group.balises:
        own = [each for each in sent if each.balise == balise.name]
        ordinary = [
            (each.state, each.inputs, each.telegram)
            for each in own
            if each.occasion in (Occasion.FIXED, Occasion.ROW)
        ]
        if balise.fixed:
            if ordinary != [("fixed", None, balise.telegram)]:
                return False
        elif not any(each.occasion is Occasion.DEFAULT for each in own) or ordinary != [
            (row.aspect, row.inputs, row.telegrams.get(balise.name)) for row in group.rows
        ]:
            return False
    return bool(sent)


def _etcs_as_planned(group: EtcsGroup, etcs: Etcs, sent: Emissions) -> bool:
    telegrams = [(each.balise, t) for each in sent if isinstance(t := each.telegram, Telegram)]
    identities = {
        (balise, h.n_pig, h.n_total, h.version, h.nid_c, h.nid_bg, h.q_link)
        for balise, telegram in telegrams
        for h in [telegram.header]
    }
    nid_c = etcs.nid_c_of(group)
    planned = {
        (str(n), n, group.balises - 1, etcs.version, nid_c, group.nid_bg, int(group.linked))
        for n in range(group.balises)
    }
    by_hand = tuple(parse_packet(text, etcs.version) for text in group.packets)
    return identities == planned and all(
        telegram.packets[len(telegram.packets) - len(by_hand) :] == by_hand
        for balise, telegram in telegrams
        if balise == "0"
    )
