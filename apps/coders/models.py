from django.db import models

from apps.facilities.rows import NamedRow, number_column, text_column
from telegrams.plan import atc, track


class Room(NamedRow):
    part_type = track.Room

    km = models.PositiveIntegerField(null=True, blank=True)
    km_mm = models.PositiveIntegerField(null=True, blank=True)
    description = text_column(60)
    proposed = models.JSONField(null=True, blank=True)


class Coder(NamedRow):
    part_type = atc.Coder

    type = models.CharField(max_length=10)
    revision = text_column(60)
    room = text_column()
    supply_volts = number_column()
    shared_inputs = models.JSONField(null=True, blank=True)
    proposed = models.JSONField(null=True, blank=True)
