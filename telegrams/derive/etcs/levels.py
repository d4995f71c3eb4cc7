"""Levels as the plan writes them, and packets 41 and 46."""

import re
from collections.abc import Sequence

from telegrams.derive.etcs.orders import Content, Pairs, Scale, Underivable, listed
from telegrams.messages import Refusal, msg
from telegrams.plan.etcs import Etcs
from telegrams.plan.model import Plan

ATC_STM = "NTC:22"
NOW = 32767

_CODES = {"L0": 0, "L1": 2, "L2": 3, "L3": 4}
_NTC = re.compile(r"NTC:(0|[1-9][0-9]{0,2})")


def level_fields(text: str, version: str) -> Pairs:
    """M_LEVELTR, and NID_NTC if it follows."""
    if (ntc := _NTC.fullmatch(text)) and int(ntc[1]) <= 255:
        return ("M_LEVELTR", 1), ("NID_NTC", int(ntc[1]))
    if text not in _CODES:
        raise Refusal(
            msg("“{text}” is not a level: write L0, L1, L2, L3 or NTC:0 to NTC:255.", text=text)
        )
    if text == "L3" and version == "3.0":
        raise Refusal(msg("Version 3.0 has no level 3: write L2."))
    return (("M_LEVELTR", _CODES[text]),)


class Levels:
    """The priority lists of one plan. Each look-up names the clause that needs the list."""

    def __init__(self, plan: Plan, etcs: Etcs) -> None:
        self.plan = plan
        self.etcs = etcs

    def named(self, *texts: str) -> list[Pairs]:
        return [level_fields(text, self.etcs.version) for text in texts]

    def own(self, clause: str) -> list[Pairs]:
        level = self.etcs.level
        if level not in ("L2", "L3"):
            message = msg("System E2/E3 is level L2 or L3, not {level}.", level=level)
            raise Underivable(clause, message, source=(self.plan, "etcs.level"))
        return self._setting(clause, "etcs.level", level)

    def other(self, clause: str) -> list[Pairs]:
        texts = self.etcs.other_system
        if not texts or {"L2", "L3"} & set(texts) or len(set(texts)) < len(texts):
            message = msg("The other system needs one level or more, each once, and not L2 or L3.")
            raise Underivable(clause, message, source=(self.plan, "etcs.other_system"))
        return self._setting(clause, "etcs.other_system", *texts)

    def own_then_atc(self, clause: str) -> list[Pairs]:
        """ATC STM is the other system's first NTC, if it has one."""
        atc = next((text for text in self.etcs.other_system if text.startswith("NTC")), ATC_STM)
        return self.own(clause) + self._setting(clause, "etcs.other_system", atc)

    def _setting(self, clause: str, field: str, *texts: str) -> list[Pairs]:
        try:
            return self.named(*texts)
        except Refusal as refusal:
            raise Underivable(clause, refusal.message, source=(self.plan, field)) from None


def conditional(clause: str, levels: Sequence[Pairs]) -> Content:
    return Content(46, listed(levels), clause, msg("Catches a train that runs in the wrong level"))


def immediate(clause: str, levels: Sequence[Pairs]) -> Content:
    fields = (("Q_SCALE", 1), ("D_LEVELTR", NOW), *_acknowledged(levels, 0))
    return Content(41, fields, clause, msg("Orders the level at once"))


def announced(clause: str, levels: Sequence[Pairs], border: str, to: int, ack: int) -> Content:
    """The transition never comes late, and the driver never gets less time to acknowledge."""
    scale = Scale.fitting(to, ack)
    if not scale.holds(max(to, ack)):
        message = msg("{border} is too far away to be announced.", border=border)
        raise Underivable(clause, message, "border")
    fields = (scale.field, ("D_LEVELTR", scale.down(to)), *_acknowledged(levels, scale.up(ack)))
    return Content(41, fields, clause, msg("Announces the transition at {border}", border=border))


def _acknowledged(levels: Sequence[Pairs], length: int) -> Pairs:
    return listed([(*level, ("L_ACKLEVELTR", length)) for level in levels])
