"""The installation's Ed25519 key, which lies in the data folder."""

from django.conf import settings

from telegrams.release.keys import PublicKey, SigningKey


def signing_key() -> SigningKey:
    return SigningKey(str(settings.SIGNING_KEY))


def public_key() -> PublicKey:
    return signing_key().public
