"""Which page of the manual helps with each page of the product, and with each finding."""

import re
from functools import cache

from django.urls import reverse

from apps.manual.reading import site_name
from apps.resources import RESOURCES

RULES = "reference/rules.md"

TOPICS = {
    "designer/first-project.md": "facilities facility facility_*",
    "designer/layout.md": """lines:* tracks:* points:* joins:* buffer_stops:* level_crossings:*
        track_crossings:* derailers:* distant_signals:*""",
    "designer/line-plan.md": "line_plan* revision_line_plan",
    "designer/routes.md": "train_route* forbidden_routes:* simultaneous_routes:* print_routes",
    "designer/track-circuits.md": "track_sections insulated_joints:* track_circuits:*",
    "designer/proposal.md": "*_proposal proposal_* placing consequences",
    "designer/atc.md": "atc_groups:* coders:* rooms:* cables:*",
    "designer/ertms.md": """etcs_settings etcs_groups:* rbcs:* metal_masses:* covers:*
        speed_restrictions:*""",
    "designer/packets.md": "packets:* inspector",
    "designer/protection.md": "signal_points:* shunting_areas:*",
    "designer/rules.md": "traceability dispensations:* job* *_job",
    "designer/proof.md": "*counter_example",
    "designer/simulation.md": "simulation* routes:* trains:* revision_simulation revision_*_case*",
    "designer/printouts.md": "print*",
    "designer/import.md": "exchange export import_* upload workbook_template plan_download",
    "designer/editing.md": "search find names history* object_history change undo revert reset",
    "review-and-field/submitting.md": "revisions submit submission drawing* revision_recall",
    "review-and-field/review.md": "inbox revision*",
    "review-and-field/field-work.md": "commissioning board* work_* read_back release_paper",
    "review-and-field/releases.md": "release* public_key",
    "review-and-field/handsets.md": "handset*",
    "operator/people.md": """login* logout provider_* password* account* second_factor
        authenticator user* roles all_roles""",
    "reference/api.md": "token* all_tokens api_docs",
}
"""The names of views, by page. A star stands for anything, and the longest match counts."""


@cache
def topic_of(view: str) -> str | None:
    matches = [
        (len(pattern.replace("*", "")), source)
        for source, patterns in TOPICS.items()
        for pattern in patterns.split()
        if re.fullmatch(pattern.replace("*", ".*"), view)
    ]
    return max(matches)[1] if matches else None


@cache
def page_help(view: str, language: str) -> str:
    """The address of the manual's page for a view, in the reader's language if there is one."""
    source = topic_of(view)
    if source is None:
        return reverse("manual")
    translated = source.replace(".md", f".{language}.md")
    exists = (RESOURCES / "docs" / translated).exists()
    return reverse("manual", args=[site_name(translated if exists else source)])


def rule_anchor(rule_id: str) -> str:
    return re.sub(r"[^a-z0-9]+", "-", rule_id.lower())


@cache
def rule_help(rule_id: str) -> str:
    """The address of a rule's entry, else of its clause's. A stored finding may have neither."""
    page = reverse("manual", args=[site_name(RULES)])
    for anchor in map(rule_anchor, (rule_id, rule_id.partition(":")[0])):
        if anchor in _rule_anchors():
            return f"{page}#{anchor}"
    return page


@cache
def _rule_anchors() -> frozenset[str]:
    return frozenset(re.findall(r'<a id="(.+?)">', (RESOURCES / "docs" / RULES).read_text("utf-8")))
