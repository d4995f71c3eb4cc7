"""One-time codes from an authenticator app (RFC 6238), and recovery codes for a lost phone."""

import logging

from django.db import transaction
from django_otp.plugins.otp_static.models import StaticDevice, StaticToken
from django_otp.plugins.otp_totp.models import TOTPDevice

from apps.accounts import history
from apps.accounts.models import User
from telegrams.messages import Refusal, msg

log = logging.getLogger(__name__)

RECOVERY_CODES = 10


class WrongCode(Refusal):
    pass


def is_set_up(account: User) -> bool:
    return bool(TOTPDevice.objects.filter(user=account, confirmed=True).exists())


def recovery_codes_left(account: User) -> int:
    return int(StaticToken.objects.filter(device__user=account).count())


def begin(account: User) -> TOTPDevice:
    """A new secret, which counts for nothing until `finish`."""
    TOTPDevice.objects.filter(user=account, confirmed=False).delete()
    device: TOTPDevice = TOTPDevice.objects.create(user=account, name="app", confirmed=False)
    return device


def finish(account: User, device: TOTPDevice, code: str) -> list[str]:
    """Turn the second factor on, given a code made from its secret. Gives the recovery codes."""
    _verify(account, TOTPDevice, _bare(code), pk=device.pk, confirmed=False)
    codes = [StaticToken.random_token() for _ in range(RECOVERY_CODES)]
    with history.changing(account, account):
        TOTPDevice.objects.filter(pk=device.pk).update(confirmed=True)
        recovery = StaticDevice.objects.create(user=account, name="recovery")
        StaticToken.objects.bulk_create(StaticToken(device=recovery, token=each) for each in codes)
    return codes


def remove(actor: history.Actor, account: User) -> None:
    with history.changing(actor, account):
        for model in (TOTPDevice, StaticDevice):
            model.objects.filter(user=account).delete()


def require_code(account: User, code: str) -> None:
    """Use the code up. Call it outside any transaction, so that a wrong one stays counted."""
    if not (code := _bare(code)):
        raise WrongCode(msg("Give the code from your authenticator app."))
    if len(code) <= 6:
        _verify(account, TOTPDevice, code, confirmed=True)
    else:
        _verify(account, StaticDevice, code, confirmed=True)
        log.warning("%s used a recovery code", account.username)


def _bare(code: str) -> str:
    return "".join(code.split()).lower()


def _verify(
    account: User, model: type[TOTPDevice | StaticDevice], code: str, **which: object
) -> None:
    """Each wrong code doubles the wait before the next is looked at."""
    with transaction.atomic():
        device = model.objects.select_for_update().filter(user=account, **which).last()
        waiting = device is not None and not device.verify_is_allowed()[0]
        if device and code.isascii() and code.isalnum() and device.verify_token(code):
            return
    log.warning("Refused a one-time code of %s", account.username)
    if waiting:
        raise WrongCode(msg("Too many wrong codes. Wait a while, and try again."))
    raise WrongCode(msg("The code is wrong or already used. Wait for the next one."))
