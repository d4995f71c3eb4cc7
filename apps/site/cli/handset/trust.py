"""Decides whether what the server offers may enter the folder."""

from collections import Counter
from dataclasses import dataclass

from apps.handsets.payloads import HandsetManifest
from apps.site.cli.handset.folder import NAME, Ledger
from telegrams.messages import Message, Refusal, msg
from telegrams.release.archive import FILES, binding_faults, read_manifest
from telegrams.release.keys import PublicKey
from telegrams.release.records import FileRecord, Manifest, RevisionRecord

SHORT_HASH = 12


@dataclass(frozen=True)
class Verified:
    manifest: Manifest
    files: dict[str, FileRecord]
    key: str
    """The installation's present key. A former one may have signed the manifest."""

    def size(self, name: str) -> int:
        return self.manifest.members[FILES + name].size


def verified(
    proof: HandsetManifest, key: PublicKey | None, facility: int, awaiting: int | None
) -> Verified:
    """Without a key, the server's own is believed."""
    try:
        signature = bytes.fromhex(proof.signature)
    except ValueError:
        signature = b""
    if key is None and proof.keys:
        key = PublicKey.parse(proof.keys.key)
    manifest = read_manifest(proof.manifest.encode(), signature, key, proof.keys)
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
    return Verified(manifest, {file.name: file for file in files}, str(key or manifest.key))


def trusted_key(
    proof: HandsetManifest, given: PublicKey | None, new: PublicKey | None, ledger: Ledger | None
) -> PublicKey | None:
    """Return where the server's signed handovers lead, from the pinned key and the given one."""
    pinned = new or (PublicKey.parse(ledger.key) if ledger else None)
    if (key := pinned or given) and proof.keys:
        try:
            key = proof.keys.follow(key)
        except Refusal as refusal:
            if ledger is None or new:
                raise
            raise Refusal(
                msg(
                    "{cause} If the installation's administrator confirms that key by another "
                    "way than this server, run again with --new-key and the key.",
                    cause=refusal.message,
                )
            ) from None
    if given and pinned and given != key and not _leads_on(proof, given):
        raise Refusal(msg("The folder is pinned to another key: {key}.", key=str(pinned)))
    return key


def _leads_on(proof: HandsetManifest, key: PublicKey) -> bool:
    try:
        return bool(proof.keys and proof.keys.follow(key))
    except Refusal:
        return False


def check_purpose(ledger: Ledger, facility: int, awaiting: int | None) -> None:
    if facility != ledger.facility:
        raise Refusal(
            msg("The folder holds facility {id}. Use one folder for each.", id=ledger.facility)
        )
    if awaiting and not ledger.awaiting:
        raise Refusal(
            msg("The folder holds the files in service. Use another folder with --awaiting.")
        )


def is_accepted(manifest: Manifest, accepted: str | None) -> bool:
    """Whether the user has named this very release, by the start of its hash."""
    return len(accepted or "") >= SHORT_HASH and manifest.revision.startswith(accepted or "")


def check_succession(
    ledger: Ledger, manifest: Manifest, earlier: list[str] | None, awaiting: int | None
) -> None:
    """A folder that awaited a day follows its release into service, and never goes back."""
    if fault := _break_in_succession(ledger, manifest, earlier, awaiting):
        raise Refusal(
            msg(
                "{fault} Nothing was changed. If the server has been restored from a backup, ask "
                "the approver which release applies, and what must be programmed again. To take "
                "the server's, run again with --accept {hash}",
                fault=fault,
                hash=manifest.revision[:SHORT_HASH],
            )
        )


def _break_in_succession(
    ledger: Ledger, manifest: Manifest, earlier: list[str] | None, awaiting: int | None
) -> Message | None:
    names = {"held": ledger.note, "offered": manifest.note}
    if manifest.number < ledger.number and ledger.awaiting and not awaiting:
        return msg(
            "The folder holds {held}, which awaits its day. Give --awaiting {number}, or use "
            "another folder for {offered}, which is in service.",
            number=ledger.number,
            **names,
        )
    if manifest.number < ledger.number:
        return msg("The server offers {offered}, which is older than the folder's {held}.", **names)
    if manifest.number == ledger.number and manifest.revision != ledger.revision:
        return msg(
            "The server's {offered} has the number of the folder's {held}, but differs.", **names
        )
    if manifest.number > ledger.number and earlier is not None and ledger.revision not in earlier:
        return msg("The server offers {offered}, but does not know the folder's {held}.", **names)
    return None
