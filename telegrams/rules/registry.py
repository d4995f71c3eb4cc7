"""How a rule is declared."""

import importlib
import pkgutil
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from typing import Literal, TypeAlias, get_args

import telegrams.rules
from telegrams.derive.design import Design
from telegrams.findings import Remark
from telegrams.messages import Message

Check = Callable[[Design], Iterable[Remark]]

RuleSet: TypeAlias = Literal["ATC proof", "ATC", "layout", "ERTMS"]
"""Rules that need much the same indexes. Each set can be applied in a process of its own."""
RULE_SETS: tuple[RuleSet, ...] = get_args(RuleSet)
_BY_PACKAGE: dict[str, RuleSet] = {"telegrams.rules.atc": "ATC", "telegrams.rules.etcs": "ERTMS"}

_RULES: list["Rule"] = []


def is_national(rule_id: str) -> bool:
    return rule_id.startswith(("K", "0630/", "0624/"))


@dataclass(frozen=True)
class Rule:
    id: str
    title: Message
    check: Check
    abroad: str | None
    firm: bool = False
    modelled: bool = False
    rule_set: RuleSet = "layout"

    @property
    def clause(self) -> str:
        return self.id.partition(":")[0]

    @property
    def waivable(self) -> bool:
        national = is_national(self.id) and self.abroad is None and not self.firm
        return national or self.modelled


def rule(
    rule_id: str,
    title: Message,
    *,
    abroad: str | None = None,
    firm: bool = False,
    modelled: bool = False,
    rule_set: RuleSet | None = None,
) -> Callable[[Check], Check]:
    """Declare a rule under the id of its clause.

    A national rule is off in a plan without national rules, and can be waived. One without
    which a file would be wrong or ambiguous gives `abroad`, the id to report in such a plan;
    it is never off and never waived. One that is `firm` is off in such a plan, but never waived.
    One that is `modelled` rests on our model of a train, and can be waived whatever its id.
    Without a `rule_set`, it is in that of its package.
    """

    def declare(check: Check) -> Check:
        own = rule_set or _BY_PACKAGE.get(check.__module__.rpartition(".")[0], "layout")
        _RULES.append(Rule(rule_id, title, check, abroad, firm, modelled, own))
        return check

    return declare


@cache
def all_rules() -> tuple[Rule, ...]:
    """Every rule of every module in this package, so that none can be forgotten."""
    for module in pkgutil.walk_packages(telegrams.rules.__path__, "telegrams.rules."):
        importlib.import_module(module.name)
    return tuple(sorted(_RULES, key=lambda each: (each.id, each.check.__name__, each.rule_set)))
