"""The page of every id under which a finding is reported."""

from collections.abc import Iterator

from apps.manual.topics import rule_anchor
from apps.rulebook.chapters import Chapter, Way, chapters
from scripts.reference.markdown import code, table
from telegrams.rules.proofs import refutable
from telegrams.rules.registry import Rule

_HEAD = """# Rules

Every finding names its rule. The id is the clause that the rule comes from, and a word after a
colon tells the rules of one clause apart. The page **Traceability** in the product also lists
the requirements that no rule checks. See [findings and dispensations](../designer/rules.md) for
what to do with a finding, and [the proof](../designer/proof.md) for the rules that are marked
as claims."""

_WITHOUT_A_RULE = ("026/", "0624/", "0630/", "BV/")
"""The sources under whose bare clauses deriving, a build or a simulation may report."""


def blocks() -> Iterator[str]:
    yield _HEAD
    anchored: set[str] = set()
    for chapter in chapters():
        rows = []
        for rule_id, text, waivable in _rows(chapter):
            names = dict.fromkeys(map(rule_anchor, (rule_id.partition(":")[0], rule_id)))
            anchors = "".join(f'<a id="{name}"></a>' for name in names if name not in anchored)
            anchored.update(names)
            rows.append((anchors + code(rule_id), text, waivable))
        if rows:
            yield f"## {chapter.name}"
            yield str(chapter.scope)
            yield table(("Rule", "What it requires", "Can be waived"), rows)


def _rows(chapter: Chapter) -> Iterator[tuple[str, str, str]]:
    """The rules under their own clause, and the clauses that report without a declared rule."""
    for entry in chapter.entries:
        rules = {each.id: each for each in entry.rules if each.clause == entry.clause}
        abroad = [each for each in entry.rules if _clause_abroad(each) == entry.clause]
        note = dict(entry.notes).get(Way.PRODUCT)
        if note and entry.clause not in rules and entry.clause.startswith(_WITHOUT_A_RULE):
            yield entry.clause, f"{entry.subject}. {note}", "no"
        for rule_id, rule in rules.items():
            same = (each for each in entry.rules if each.id == rule_id)
            text = " ".join(dict.fromkeys(map(_requirement, same)))
            yield rule_id, text, "yes" if rule.waivable else "no"
        for rule in abroad:
            text = f"{rule.title}. This is {code(rule.id)} in a plan without national rules."
            yield str(rule.abroad), text, "yes" if rule.modelled else "no"


def _clause_abroad(rule: Rule) -> str:
    return (rule.abroad or "").partition(":")[0]


def _requirement(rule: Rule) -> str:
    remark = "This is a claim of the proof." if rule.id in refutable() else rule.check.__doc__
    return f"{rule.title}. {remark or ''}"
