"""Decides whether what the server offers may enter the folder."""

from collections import Counter
from dataclasses import dataclass

from apps.site.cli.handset.answers import Proof
from apps.site.cli.handset.folder import NAME, Ledger
from telegrams.messages import Refusal, msg
from telegrams.release.archive import FILES, binding_faults, read_manifest
from telegrams.release.keys import PublicKey
from telegrams.release.records import FileRecord, Manifest, RevisionRecord


@dataclass(frozen=True)
class Verified:
    manifest: Manifest
    files: dict[str, FileRecord]

    def size(self, name: str) -> int:
        return self.manifest.members[FILES + name].size


def verified(proof: Proof, key: PublicKey | None, facility: int, awaiting: int | None) -> Verified:
    """Without a key, the manifest's own is believed."""
    try:
        signature = bytes.fromhex(proof.signature)
    except ValueError:
        signature = b""
    manifest = read_manifest(proof.manifest.encode(), signature, key)
    for fault in binding_faults(manifest, proof.revision.encode()):
        raise Refusal(fault)
    asked = facility, awaiting or proof.release.number, "approved" if awaiting else "in_service"
    if (manifest.facility, manifest.number, proof.release.state) != asked:
        raise Refusal(msg("The server answered with another release than the one asked for."))
    files = RevisionRecord.model_validate_json(proof.revision).files
    spellings = Counter(file.name.casefold() for file in files)
    for file in files:
        if not NAME.fullmatch(file.name) or spellings[file.name.casefold()] > 1:
            raise Refusal(msg("The name {name} is not safe in a folder.", name=file.name[:200]))
    return Verified(manifest, {file.name: file for file in files})


def trusted_key(given: PublicKey | None, ledger: Ledger | None) -> PublicKey | None:
    pinned = PublicKey.parse(ledger.key) if ledger else None
    if given and pinned and given != pinned:
        raise Refusal(msg("The folder is pinned to another key: {key}.", key=str(pinned)))
    return given or pinned


def check_purpose(ledger: Ledger, facility: int, awaiting: int | None) -> None:
    if facility != ledger.facility:
        raise Refusal(
            msg("The folder holds facility {id}. Use one folder for each.", id=ledger.facility)
        )
    if awaiting and not ledger.awaiting:
        raise Refusal(
            msg("The folder holds the files in service. Use another folder with --awaiting.")
        )


def check_succession(ledger: Ledger, manifest: Manifest, awaiting: int | None) -> None:
    """A folder that awaited a day follows its release into service, and never goes back."""
    names = {"held": ledger.note, "offered": manifest.note}
    if manifest.number < ledger.number and ledger.awaiting and not awaiting:
        raise Refusal(
            msg(
                "The folder holds {held}, which awaits its day. Give --awaiting {number}, or use "
                "another folder for {offered}, which is in service.",
                number=ledger.number,
                **names,
            )
        )
    if manifest.number < ledger.number:
        raise Refusal(
            msg("The server offers {offered}, which is older than the folder's {held}.", **names)
        )
    if manifest.number == ledger.number and manifest.revision != ledger.revision:
        raise Refusal(
            msg(
                "The server's {offered} has the number of the folder's {held}, but differs.",
                **names,
            )
        )
