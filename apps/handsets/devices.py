"""Registering and revoking devices, and what each may reach."""

import logging
from datetime import timedelta

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils import timezone

from apps.accounts.models import Role, User
from apps.facilities.access import require
from apps.facilities.models import Facility
from apps.handsets.models import Device
from apps.review.texts import paragraph
from telegrams.messages import Refusal, msg

MOST_DAYS = 365
LONGEST_NAME = 100

log = logging.getLogger(__name__)


def field_facilities(user: User) -> QuerySet[Facility]:
    held = user.memberships.filter(role=Role.FIELD).values("facility")
    return Facility.objects.filter(removed=False, pk__in=held).order_by("name", "pk")


def reached(device: Device, facility_id: int) -> Facility:
    facility = get_object_or_404(Facility, pk=facility_id)
    require(device.user, facility, Role.FIELD)
    return facility


def devices_seen_by(user: User) -> QuerySet[Device]:
    devices = Device.objects.all() if user.is_superuser else user.devices.all()
    return devices.select_related("user").order_by("-pk")


def register(user: User, name: str, days: int) -> tuple[Device, str]:
    """Gives the device and its secret, which cannot be read again."""
    if not field_facilities(user).exists():
        raise Refusal(msg("Only field staff can register a device."))
    if not 1 <= days <= MOST_DAYS:
        raise Refusal(msg("A device is valid for 1 to {most} days.", most=MOST_DAYS))
    device = Device(
        user=user,
        name=paragraph(" ".join(name.split()), msg("Name"), LONGEST_NAME),
        expires=timezone.now() + timedelta(days=days),
    )
    secret = device.issue()
    log.info("%s registered device %s", user.username, device.pk)
    return device, secret


def revoke(user: User, pk: int) -> Device:
    device = get_object_or_404(devices_seen_by(user), pk=pk)
    device.revoke(user)
    log.info("%s revoked device %s", user.username, device.pk)
    return device
