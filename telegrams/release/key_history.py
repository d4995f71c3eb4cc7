"""How trust passes between an installation's signing keys. It takes nothing but public keys.

Forwards, the old key signs a handover to the new one. Backwards, the new key endorses each old
manifest by its hash, so that whoever steals a retired key can add nothing.
"""

from collections.abc import Iterable
from typing import Literal, Self

from pydantic import ValidationError

from telegrams.hashing import canonical, sha256
from telegrams.messages import Refusal, msg
from telegrams.release.keys import PublicKey, SigningKey
from telegrams.release.records import Record


class Handover(Record):
    """A retired key's word that `key` takes its place. `proof` is its Ed25519 signature, in hex."""

    retired: str
    key: str
    proof: str

    @classmethod
    def signed(cls, retired: SigningKey, key: PublicKey) -> Self:
        proof = retired.sign(_handing_over(str(retired.public), str(key)))
        return cls(retired=str(retired.public), key=str(key), proof=proof.hex())


class KeyHistory(Record):
    """The present key, the handovers in order, and the hashes of the manifests that it endorses."""

    format: Literal["balisverk-keys/1"] = "balisverk-keys/1"
    key: str
    handovers: tuple[Handover, ...]
    endorsed: tuple[str, ...]
    proof: str

    @classmethod
    def signed(
        cls, key: SigningKey, handovers: Iterable[Handover], manifests: Iterable[str]
    ) -> Self:
        endorsed = tuple(sorted(manifests))
        proof = key.sign(_endorsing(endorsed)).hex()
        return cls(key=str(key.public), handovers=tuple(handovers), endorsed=endorsed, proof=proof)

    @classmethod
    def parse(cls, content: bytes) -> Self:
        try:
            return cls.model_validate_json(content)
        except ValidationError:
            raise Refusal(msg("This is not a key history, or it is damaged.")) from None

    def follow(self, trusted: PublicKey) -> PublicKey:
        """Return the present key. Refuses unless signed handovers lead there from `trusted`."""
        key = trusted
        for each in self.handovers:
            if key.signed(_handing_over(str(key), each.key), each.proof):
                key = PublicKey.parse(each.key)
        if str(key) != self.key:
            raise Refusal(
                msg(
                    "The installation has another key than the trusted one, and no signed "
                    "handover leads to it: {key}.",
                    key=self.key[:64],
                )
            )
        return key

    def signer_of(self, manifest: bytes, trusted: PublicKey) -> PublicKey | None:
        """Return the key that must have signed the manifest, or None if it is endorsed as it is."""
        key = self.follow(trusted)
        if not key.signed(_endorsing(self.endorsed), self.proof):
            raise Refusal(msg("The key history does not fit its signature."))
        return None if sha256(manifest) in self.endorsed else key


def _handing_over(retired: str, key: str) -> bytes:
    return canonical({"format": "balisverk-handover/1", "retired": retired, "key": key})


def _endorsing(manifests: tuple[str, ...]) -> bytes:
    return canonical({"format": "balisverk-endorsement/1", "manifests": manifests})
