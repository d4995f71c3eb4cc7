import pytest

from telegrams.hashing import canonical
from telegrams.messages import Refusal
from telegrams.release.keys import PublicKey, SigningKey


def test_ed25519_as_in_rfc_8032_test_1():
    key = SigningKey("9d61b19deffd5a60ba844af492ec2cc44449c5697b326919703bac031cae7f60")
    assert str(key.public) == "d75a980182b10ab7d54bfed3c964073a0ee172f3daa62325af021a68f707511a"
    signature = key.sign(b"")
    assert signature.hex().startswith("e5564300c360ac729086e2cc806e828a")
    assert PublicKey.parse(key.public.pem().decode()).signed(b"", signature)
    assert not key.public.signed(b"x", signature)
    assert not key.public.signed(b"", "no hex")


@pytest.mark.parametrize("text", ["", "abcd", "z" * 64, "-----BEGIN PUBLIC KEY-----"])
def test_what_is_no_key_is_refused(text):
    with pytest.raises(Refusal):
        PublicKey.parse(text)


def test_the_spelling_does_not_depend_on_the_database():
    assert canonical({"b": [1.0, -0.0, 1e16, 2.5], "aa": "Ä"}) == (
        b'{"aa":"\\u00c4","b":[1,0,10000000000000000,2.5]}'
    )
