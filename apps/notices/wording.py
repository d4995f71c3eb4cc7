"""The text of a notice. It names the facility and the revision, and nothing of their content."""

from django.urls import reverse
from django.utils.translation import gettext as _

from apps.accounts import mail
from apps.review.enclosures import Chore
from apps.review.models import Revision

State = Revision.State


def letter(revision: Revision, chore: Chore | None) -> list[str]:
    """The subject, and then the paragraphs."""
    texts: dict[str, str] = {
        State.SUBMITTED: _("%(revision)s waits for your review"),
        State.REVIEWED: _("%(revision)s waits for your approval"),
        State.RETURNED: _("%(revision)s has been returned with remarks"),
        State.OUTDATED: _("%(revision)s must be submitted again"),
        State.APPROVED: _("%(revision)s waits to be put in service"),
    }
    if chore:
        text, page = _("%(revision)s waits for you"), chore.url
    elif revision.state == State.APPROVED:
        text = texts[revision.state]
        page = reverse("release", args=[revision.facility_id, revision.number])
    else:
        text, page = texts[revision.state], revision.get_absolute_url()
    name = f"{revision.facility.name}, {revision.note} (revision {revision.number})"
    subject = text % {"revision": mail.one_line(name)}
    return [
        subject,
        f"{subject}: {chore.text}." if chore else f"{subject}.",
        mail.link_to(page),
        _("You can turn these letters off at %(link)s")
        % {"link": mail.link_to(reverse("account"))},
    ]
