"""Ed25519 keys. A key is written as 64 hexadecimal digits; a public one may also come as PEM."""

from dataclasses import dataclass

from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

from telegrams.messages import Refusal, msg


@dataclass(frozen=True)
class PublicKey:
    raw: bytes

    def __str__(self) -> str:
        return self.raw.hex()

    @classmethod
    def parse(cls, text: str) -> "PublicKey":
        try:
            key = (
                serialization.load_pem_public_key(text.encode())
                if "-----BEGIN" in text
                else Ed25519PublicKey.from_public_bytes(bytes.fromhex(text))
            )
        except (ValueError, UnsupportedAlgorithm):
            key = None
        if not isinstance(key, Ed25519PublicKey):
            raise Refusal(msg("This is not a public Ed25519 key, as 64 hex digits or as PEM."))
        return cls(key.public_bytes_raw())

    def pem(self) -> bytes:
        return Ed25519PublicKey.from_public_bytes(self.raw).public_bytes(
            serialization.Encoding.PEM, serialization.PublicFormat.SubjectPublicKeyInfo
        )

    def signed(self, content: bytes, signature: bytes | str) -> bool:
        """A signature given as text is in hex."""
        try:
            raw = bytes.fromhex(signature) if isinstance(signature, str) else signature
            Ed25519PublicKey.from_public_bytes(self.raw).verify(raw, content)
        except (InvalidSignature, ValueError):
            return False
        return True


class SigningKey:
    def __init__(self, seed: str) -> None:
        self._key = Ed25519PrivateKey.from_private_bytes(bytes.fromhex(seed))
        self.public = PublicKey(self._key.public_key().public_bytes_raw())

    def sign(self, content: bytes) -> bytes:
        return self._key.sign(content)
