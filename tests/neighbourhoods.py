"""Holds the neighbourhood of each object against the whole plan."""

from collections import defaultdict

from telegrams.derive.design import derive
from telegrams.neighbourhood.objects import neighbourhood
from telegrams.neighbourhood.ties import ties
from telegrams.plan.model import SECTIONS
from telegrams.rules.engine import check
from telegrams.rules.registry import all_rules

MOST_HELD = 4
"""Objects of one plan, which keeps the rules' tests quick."""


class PlanSource:
    """A numbered plan in memory, as the source of neighbourhoods."""

    def __init__(self, plan):
        self.settings, self.index = plan.settings, defaultdict(list)
        for section in SECTIONS:
            for position, item in enumerate(plan.of(section)):
                for key, at in ties(item).items():
                    self.index[key].append((at, (section, position), item))

    def having(self, keys):
        return {place: item for key in keys for _, place, item in self.index[key]}

    def some(self, key, count):
        return {place: item for _, place, item in self.index[key][:count]}

    def between(self, key, low, high):
        return {place: item for at, place, item in self.index[key] if low <= at <= high}

    def nearest(self, key, start, direction):
        step = 1 if direction == "rising" else -1
        ahead = [step * at for at, _, _ in self.index[key] if step * at >= step * start]
        return self.between(key, step * min(ahead), step * min(ahead)) if ahead else {}


def objects_of(plan):
    return list(dict.fromkeys((item.section, item.label) for item in (plan, *plan.items())))


def by_object(design, judge=check):
    """The findings, and the codings with the origins of their packets."""
    found = defaultdict(list)
    for finding in judge(design):
        found[finding.section, finding.object].append(finding)
    for coding in design.codings:
        origins = [emission.origins for emission in coding.emissions]
        found[coding.group.section, coding.group.label].append((coding, origins))
    return found


def require_rule_holds_nearby(design, rule_id):
    """The helpers of the rules' tests call this, so a new rule that looks beyond a neighbourhood
    fails its own test. Without `rule_id`, all rules are held."""
    rules = [each for each in all_rules() if rule_id in ("", each.id, each.clause, each.abroad)]

    def judge(design):
        return [remark.under(rule.id) for rule in rules for remark in rule.check(design)]

    if faulted := {(each.section, each.object) for each in judge(design)}:
        require_same_nearby(design, judge, sorted(faulted)[:MOST_HELD])


def require_same_nearby(design, judge=check, objects=None):
    """`judge` gives the findings of a design."""
    plan = design.plan
    source, whole = PlanSource(plan), by_object(design, judge)
    judged = {}
    for key in objects_of(plan) if objects is None else objects:
        if (near := neighbourhood(source, [key])) is None:
            continue
        members = tuple(map(id, near.items()))
        if members not in judged:
            judged[members] = by_object(derive(near, design.elsewhere), judge)
        assert judged[members][key] == whole[key], (
            f"{key} depends on something outside its neighbourhood: see telegrams/neighbourhood. "
            f"Nearby {judged[members][key]}, in the whole plan {whole[key]}."
        )
