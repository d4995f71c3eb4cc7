import errno
import io
import random

import pyrage
import pytest

from apps.site.backup import encryption
from telegrams.messages import Refusal

CONTENT = random.Random(1).randbytes(300_000)


@pytest.fixture
def keys(tmp_path):
    """Three pairs of a public key and the file with its private key."""
    return [(encryption.new_identity(tmp_path / name), tmp_path / name) for name in "abc"]


def encrypted(target, *publics, content=CONTENT):
    with encryption.encrypting(target, list(map(encryption.recipient, publics))) as stream:
        stream.write(content)
    return target


def opened(content, path):
    identities = encryption.identities_in(path) if path.is_file() else []
    with encryption.decrypted(io.BytesIO(content), identities, path.parent) as file:
        return file.read()


def test_each_recipient_and_nobody_else_can_read_it(keys, tmp_path):
    (first, a), (second, b), (_, other) = keys
    whole = encrypted(io.BytesIO(), first, second).getvalue()
    assert CONTENT[:32] not in whole
    assert opened(whole, a) == opened(whole, b) == CONTENT
    assert pyrage.decrypt(whole, encryption.identities_in(a)) == CONTENT
    assert a.stat().st_mode & 0o777 == 0o600
    flipped = whole[:-99] + bytes([whole[-99] ^ 1]) + whole[-98:]
    for content, path, cause in [
        (whole, other, "another key"),
        (whole[:-1], a, "cut short"),
        (whole[:40], a, "cut short"),
        (flipped, a, "damaged"),
        (whole, tmp_path / "none", "Give its private key"),
        (b"PK", a, "is not encrypted"),
    ]:
        with pytest.raises(Refusal, match=cause):
            opened(content, path)


def test_a_key_of_the_wrong_kind_is_refused_and_not_repeated(keys):
    public, path = keys[0]
    with pytest.raises(Refusal, match="public age key") as refusal:
        encryption.recipient(path.read_text().splitlines()[1])
    assert "SECRET" not in str(refusal.value)
    with pytest.raises(FileExistsError):
        encryption.new_identity(path)
    path.write_text(public)
    with pytest.raises(Refusal, match="not a private age key"):
        encryption.identities_in(path)


@pytest.mark.parametrize("room", [0, 100_000, len(CONTENT)])
def test_a_full_disk_is_told_as_such(keys, room):
    class Small(io.BytesIO):
        def write(self, content):
            if self.tell() + len(content) > room:
                raise OSError(errno.ENOSPC, "No space left on device")
            return super().write(content)

    with pytest.raises(OSError, match="No space") as failure:
        encrypted(Small(), keys[0][0])
    assert failure.value.errno == errno.ENOSPC
