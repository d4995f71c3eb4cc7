from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.facilities.immutable import Immutable
from apps.facilities.rows import LocatedRow, NamedRow, PlacedRow, Row, number_column, text_column
from apps.waiting import wait_for
from telegrams.plan import model, route_choices, signals, topology, track


class Facility(models.Model):
    """`version` rises with every change to the draft. A removed facility keeps its history."""

    name = models.CharField(max_length=200)
    main_number = text_column(60)
    national_rules = models.BooleanField(default=True)
    interlocking = text_column(10)
    etcs = models.JSONField(null=True, blank=True)
    placing = models.JSONField(default=dict, blank=True)
    last_serials = models.JSONField(default=dict, blank=True)
    version = models.PositiveIntegerField(default=0)
    settings_version = models.PositiveIntegerField(default=0)
    changed = models.DateTimeField(default=timezone.now)
    removed = models.BooleanField(default=False)

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("facility", args=[self.pk])

    def lock(self, refresh: bool = True) -> None:
        """Inside a transaction, keeps other writers of the facility waiting until it ends, or
        raises Busy. On SQLite the transaction itself does that: see `apps/waiting.py`."""
        # Without the key, so that a job can still add rows that point at the facility.
        free = Facility.objects.select_for_update(no_key=True, skip_locked=True)

        def take() -> bool:
            try:
                if refresh:
                    self.refresh_from_db(from_queryset=free)
                else:
                    free.values("pk").get(pk=self.pk)
            except Facility.DoesNotExist:
                return False
            return True

        wait_for(f"facility {self.pk}", take)

    def settings(self) -> model.Settings:
        return model.Settings(
            format=model.FORMAT,
            name=self.name,
            main_number=self.main_number or None,
            national_rules=self.national_rules,
            interlocking=self.interlocking or None,
            etcs=self.etcs,
            placing=self.placing,
        )

    def set_settings(self, new: model.Settings) -> None:
        self.name, self.main_number = new.name, new.main_number or ""
        self.national_rules, self.etcs = new.national_rules, new.data().get("etcs")
        self.interlocking = new.interlocking or ""
        self.placing = new.placing.data()
        self.settings_version = self.version


class Upload(models.Model):
    """The plan file as it came, handed back for as long as the draft says the same."""

    facility = models.OneToOneField(Facility, models.PROTECT, related_name="upload")
    content = models.BinaryField()

    def __str__(self) -> str:
        return str(self.facility)


class RetiredSerial(models.Model):
    """A running number whose group is gone. No other group may take it (K161151)."""

    facility = models.ForeignKey(Facility, models.PROTECT, related_name="retired_serials")
    place = models.CharField(max_length=60)
    serial = models.PositiveIntegerField()
    label = models.CharField(max_length=200)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["facility", "place", "serial"], name="retired_once")
        ]

    def __str__(self) -> str:
        return f"{self.place} {self.serial}"


class AuditEntry(Immutable):
    """`before` and `after` are the object as the plan file has it. `person` is the user's name at
    the time. `number` counts within the facility; `seals.py` explains `previous` and the seals.
    The entries without a facility are the installation's own trail. There, one without a user was
    made by a command or by the server itself."""

    alterable = ("later_seal",)

    class Action(models.TextChoices):
        CREATED = "created", _("Created")
        CHANGED = "changed", _("Changed")
        REMOVED = "removed", _("Removed")
        SUBMITTED = "submitted", _("Submitted")
        ENCLOSED = "enclosed", _("Enclosure added")
        SIMULATED = "simulated", _("Simulated")
        CASE_ADDED = "case_added", _("Simulation case added")
        CASE_WITHDRAWN = "case_withdrawn", _("Simulation case withdrawn")
        SCOPE_SETTLED = "scope_settled", _("Scope of the simulation settled")
        COMMENTED = "commented", _("Commented")
        RETURNED = "returned", _("Returned")
        RECALLED = "recalled", _("Recalled")
        OUTDATED = "outdated", _("Outdated")
        REVIEWED = "reviewed", _("Reviewed")
        APPROVED = "approved", _("Approved")
        PACKED = "packed", _("Release packed")
        IN_SERVICE = "in_service", _("Put in service")
        SUPERSEDED = "superseded", _("Superseded")
        RESTORED = "restored", _("Restored")
        ACCEPTED = "accepted", _("Accepted")

    facility = models.ForeignKey(Facility, models.PROTECT, related_name="audit_trail", null=True)
    version = models.PositiveIntegerField()
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", null=True)
    time = models.DateTimeField(default=timezone.now)
    action = models.CharField(max_length=20, choices=Action)
    section = models.CharField(max_length=40)
    label = models.CharField(max_length=200)
    before = models.JSONField(null=True, blank=True)
    after = models.JSONField(null=True, blank=True)
    person = models.TextField()
    number = models.PositiveIntegerField()
    previous = models.CharField(max_length=64, blank=True)
    seal = models.CharField(max_length=64)
    later_seal = models.CharField(max_length=64, blank=True, default="")

    class Meta(Immutable.Meta):
        constraints = [
            models.UniqueConstraint(fields=["facility", "number"], name="entry_once"),
            models.UniqueConstraint(
                fields=["number"], condition=models.Q(facility=None), name="installation_entry_once"
            ),
        ]
        indexes = [
            models.Index(fields=["facility", "version"]),
            models.Index(fields=["facility", "section", "label"]),
        ]

    def __str__(self) -> str:
        return f"{self.get_action_display()}: {self.label}"


class Line(NamedRow):
    part_type = track.Line

    up_direction = models.CharField(max_length=7)
    high_speed = models.BooleanField(default=False)
    irregular_km = models.JSONField(null=True, blank=True)


class Track(NamedRow):
    part_type = track.Track

    line = models.CharField(max_length=200)
    speeds = models.JSONField(null=True, blank=True)
    gradients = models.JSONField(null=True, blank=True)
    start = models.PositiveIntegerField(null=True, blank=True)
    start_mm = models.PositiveIntegerField(null=True, blank=True)
    end = models.PositiveIntegerField(null=True, blank=True)
    end_mm = models.PositiveIntegerField(null=True, blank=True)
    length = number_column()
    speed_sections = models.JSONField(null=True, blank=True)


class Points(PlacedRow):
    part_type = topology.Points

    place = models.CharField(max_length=20)
    name = models.CharField(max_length=60)
    branch = models.JSONField()
    side = models.CharField(max_length=5)
    fouling = number_column()
    speed = number_column()
    operation = text_column(10)
    throw_time = number_column()
    blocking = models.JSONField(null=True, blank=True)


class TrackCrossing(LocatedRow):
    part_type = topology.TrackCrossing

    place = models.CharField(max_length=20)
    name = models.CharField(max_length=60)
    kind = models.CharField(max_length=20)
    other = models.JSONField()
    side = models.CharField(max_length=5)
    turn = text_column(7)
    fouling = number_column()
    speed = number_column()


class Join(NamedRow):
    part_type = topology.Join

    ends = models.JSONField()


class BufferStop(NamedRow):
    part_type = topology.BufferStop

    track = models.CharField(max_length=200)
    end = models.CharField(max_length=4)


class Derailer(PlacedRow):
    part_type = topology.Derailer

    place = models.CharField(max_length=20)
    name = models.CharField(max_length=60)
    operation = text_column(10)
    blocking = models.JSONField(null=True, blank=True)


class InsulatedJoint(LocatedRow):
    part_type = topology.InsulatedJoint

    name = models.CharField(max_length=200)


class TrackCircuit(LocatedRow):
    part_type = topology.TrackCircuit

    place = models.CharField(max_length=20)
    name = models.CharField(max_length=60)
    kind = models.CharField(max_length=20)
    feed = models.JSONField(null=True, blank=True)
    relays = models.JSONField(null=True, blank=True)


class LevelCrossing(LocatedRow):
    part_type = topology.LevelCrossing

    place = models.CharField(max_length=20)
    name = models.CharField(max_length=60)


class Route(NamedRow):
    part_type = track.Route

    legs = models.JSONField(null=True, blank=True)
    aspects = models.JSONField(null=True, blank=True)


class ForbiddenRoute(NamedRow):
    part_type = route_choices.ForbiddenRoute

    route = models.JSONField()
    reason = models.TextField(blank=True)


class SimultaneousRoutes(NamedRow):
    part_type = route_choices.SimultaneousRoutes

    first = models.JSONField()
    second = models.JSONField()


class Train(NamedRow):
    part_type = track.Train

    length = number_column()
    top_speed = number_column()
    braking = number_column()
    delay = number_column()
    category = models.CharField(max_length=1)
    pt = models.BooleanField(default=False)
    acceleration = number_column()
    options = models.JSONField(default=dict, blank=True)


class SignalPoint(PlacedRow):
    part_type = signals.SignalPoint

    place = models.CharField(max_length=20)
    name = models.CharField(max_length=60)
    kind = text_column(20)
    protection = models.JSONField(null=True, blank=True)
    proposed = models.JSONField(null=True, blank=True)


class DistantSignal(PlacedRow):
    part_type = signals.DistantSignal

    place = models.CharField(max_length=20)
    name = models.CharField(max_length=60)
    kind = models.CharField(max_length=20)
    main = text_column()


class ShuntingArea(NamedRow):
    part_type = signals.ShuntingArea

    limits = models.JSONField(null=True, blank=True)
    legs = models.JSONField(null=True, blank=True)


class Dispensation(Row):
    part_type = model.Dispensation

    rule = models.CharField(max_length=60)
    object = models.CharField(max_length=200)
    reference = models.CharField(max_length=200)
    reason = models.TextField()
    fingerprint = models.CharField(max_length=60)
