"""What the templates ask about a job."""

from django import template

from apps.jobs.kinds import kinds
from apps.jobs.models import Job

register = template.Library()


@register.filter
def cancellable_with(job: Job, roles: frozenset[str]) -> bool:
    return not roles.isdisjoint(kinds()[job.kind].roles)
