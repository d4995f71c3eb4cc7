"""The installation's Ed25519 key, which lies in the data folder."""

from apps.facilities import keyring
from apps.facilities.key_files import SIGNING, KeysForeign, path_of
from apps.review.models import Signature
from telegrams.release.keys import PublicKey, SigningKey


def signing_key() -> SigningKey:
    """Return the present key. It stays so until the transaction ends."""
    keys = keyring.own_keys()
    # Version 0.1 did not name its keys in the trail, but its first signatures show them.
    if keys.statement is None:
        first = Signature.objects.order_by("pk")[:2]
        if first and not any(keys.signed(s.signed().signature.spelled(), s.proof) for s in first):
            raise KeysForeign(f"The key {path_of(SIGNING)} did not sign this database.")
    return keys.signing


def public_key() -> PublicKey:
    return signing_key().public
