from django.db import models

from apps.facilities.rows import ChildRow, NamedRow, PlacedRow, number_column, text_column
from telegrams.plan import atc, etcs


class AtcGroup(PlacedRow):
    part_type = atc.AtcGroup

    type = models.CharField(max_length=60)
    place = models.CharField(max_length=20)
    name = models.CharField(max_length=60)
    coder = text_column()
    serial = models.PositiveIntegerField()
    position_id = models.PositiveIntegerField(null=True, blank=True)
    analysis = text_column()
    belongs_to = text_column()
    marker = number_column()
    proposed = models.JSONField(null=True, blank=True)


class AtcBalise(ChildRow):
    part_type = atc.AtcBalise

    parent = models.ForeignKey(AtcGroup, models.CASCADE, related_name="balises")
    name = models.CharField(max_length=1)
    telegram = text_column(8)
    channel = models.PositiveIntegerField(null=True, blank=True)
    error = text_column(8)
    default = text_column(8)
    offset = number_column()
    cable = models.JSONField(null=True, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["parent", "position"], name="balise_order")]


class CodeRow(ChildRow):
    part_type = atc.CodeRow

    parent = models.ForeignKey(AtcGroup, models.CASCADE, related_name="rows")
    aspect = models.CharField(max_length=200)
    inputs = text_column(60)
    telegrams = models.JSONField(null=True, blank=True)
    means = text_column()
    leads_to = models.JSONField(null=True, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["parent", "position"], name="row_order")]


class Rbc(NamedRow):
    part_type = etcs.Rbc

    nid_rbc = models.PositiveIntegerField()
    nid_c = models.PositiveIntegerField(null=True, blank=True)
    phone = models.CharField(max_length=60)


class EtcsGroup(PlacedRow):
    part_type = etcs.EtcsGroup

    nid_bg = models.PositiveIntegerField(db_index=True)
    nid_c = models.PositiveIntegerField(null=True, blank=True)
    name = text_column()
    balises = models.PositiveIntegerField()
    spacing = number_column()
    linked = models.BooleanField()
    rbc = text_column()
    coder = text_column()
    channel = models.PositiveIntegerField(null=True, blank=True)
    position_id = models.PositiveIntegerField(null=True, blank=True)
    proposed = models.JSONField(null=True, blank=True)


class GroupRole(ChildRow):
    part_type = etcs.Role

    parent = models.ForeignKey(EtcsGroup, models.CASCADE, related_name="roles")
    role = models.CharField(max_length=20)
    inbound = text_column(7)
    border = text_column()
    options = models.JSONField(default=dict, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["parent", "position"], name="role_order")]


class MetalMass(NamedRow):
    part_type = etcs.MetalMass

    track = models.CharField(max_length=200)
    start = models.PositiveIntegerField()
    start_mm = models.PositiveIntegerField()
    end = models.PositiveIntegerField()
    end_mm = models.PositiveIntegerField()


class SpeedRestriction(NamedRow):
    part_type = etcs.SpeedRestriction

    track = models.CharField(max_length=200)
    start = models.PositiveIntegerField()
    start_mm = models.PositiveIntegerField()
    end = models.PositiveIntegerField()
    end_mm = models.PositiveIntegerField()
    speed = number_column()
    first_day = models.DateField()
    last_day = models.DateField()
    direction = text_column(7)
    front_only = models.BooleanField()
    nid_tsr = models.PositiveIntegerField(null=True, blank=True)


class Cover(NamedRow):
    part_type = etcs.Cover

    code = models.PositiveIntegerField()
    first_day = models.DateField()
    last_day = models.DateField()
    days = models.PositiveIntegerField()
    legs = models.JSONField(null=True, blank=True)
    renew_at = models.JSONField(null=True, blank=True)
