from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.accounts.history import HANDSET_TOKENS
from apps.api.models import HashedToken
from apps.facilities.immutable import Immutable
from apps.facilities.models import Facility
from apps.review.models import Release


class Device(HashedToken):
    """It reaches the facilities where its user is field staff at the time of each request."""

    prefix = "bvd_"
    section = HANDSET_TOKENS

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="devices")


class PartKind(models.TextChoices):
    BALISE = "balise", _("Balise")
    CODER = "coder", _("Coder")


class ReadBack(Immutable):
    """What one balise or one coder channel held at `time`, and how that compared.

    `file` and `reviewed_in` name the bytes that it was compared with. `position` is the balise's
    name or the channel's number. `points` gives the differences of each thing that was read.
    One that a person entered has no `device`.
    """

    facility = models.ForeignKey(Facility, models.PROTECT, related_name="read_backs")
    digest = models.CharField(max_length=64)
    release = models.ForeignKey(Release, models.PROTECT, related_name="+")
    file = models.CharField(max_length=255)
    reviewed_in = models.PositiveIntegerField()
    kind = models.CharField(max_length=10, choices=PartKind)
    position = models.CharField(max_length=10)
    serial = models.CharField(max_length=100)
    time = models.DateTimeField()
    received = models.DateTimeField(default=timezone.now)
    device = models.ForeignKey(Device, models.PROTECT, null=True, blank=True, related_name="+")
    person = models.TextField()
    report = models.JSONField()
    points = models.JSONField()

    class Meta(Immutable.Meta):
        constraints = [
            models.UniqueConstraint(fields=["facility", "digest"], name="read_back_once")
        ]
        indexes = [models.Index(fields=["facility", "file"], name="read_backs_of_file")]


class WorkMark(Immutable):
    """Someone's word that a group has been moved or taken up, or with `done` false, that it has
    not. The latest for a `work_id` holds. It goes with the release that the work starts from, so it
    also holds in a later release that asks for the same work."""

    since = models.ForeignKey(Release, models.PROTECT, related_name="work_marks")
    work_id = models.CharField(max_length=64)
    done = models.BooleanField()
    time = models.DateTimeField(default=timezone.now)
    person = models.TextField()
