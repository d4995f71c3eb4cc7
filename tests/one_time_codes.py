"""An authenticator app, written from RFC 6238 and not with the product's library."""

import base64
import hmac
import time


def code_of(secret, steps_ahead=0, at=None):
    """`secret` is in base32, as the page shows it."""
    counter = int((at or time.time()) // 30) + steps_ahead
    digest = hmac.digest(base64.b32decode(secret), counter.to_bytes(8), "sha1")
    return f"{int.from_bytes(digest[digest[-1] & 15 :][:4]) % 2**31 % 10**6:06}"


def give_second_factor(account):
    """Gives the secret and the recovery codes. The present step's code is used up."""
    from apps.accounts import second_factor

    device = second_factor.begin(account)
    secret = base64.b32encode(device.bin_key).decode()
    return secret, second_factor.finish(account, device, code_of(secret))
