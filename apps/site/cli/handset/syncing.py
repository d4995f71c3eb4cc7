"""Brings a folder to a release: all of the change, or none of it."""

import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from apps.handsets.payloads import HandsetBundle, HandsetDevice, HandsetManifest
from apps.site.cli.handset import trust
from apps.site.cli.handset.connection import Connection, route
from apps.site.cli.handset.folder import Folder, Ledger, digest_at
from telegrams.hashing import sha256
from telegrams.messages import Message, Refusal, msg
from telegrams.release.keys import PublicKey
from telegrams.release.records import FileRecord

BUNDLE_FILES = 250
BUNDLE_BYTES = 2**20

Say = Callable[[Message], None]


@dataclass(frozen=True)
class Wish:
    facility: str | None = None
    """Its id or its name."""
    awaiting: int | None = None
    key: PublicKey | None = None
    new_key: PublicKey | None = None
    """Takes the place of the pinned key."""
    accept: str | None = None
    """The hash of a release to take although it does not follow the folder's."""
    places: Sequence[str] = ()
    coders: Sequence[str] = ()

    def selects(self, file: FileRecord) -> bool:
        return all(
            not asked or _composed(has) in map(_composed, asked)
            for asked, has in ((self.places, file.place), (self.coders, file.coder))
        )


def sync(folder: Folder, connect: Callable[[], Connection], wish: Wish, say: Say) -> bool:
    """False if a withdrawn file is left in the folder."""
    with folder.locked():
        ledger = folder.ledger()
        if ledger and ledger.unfinished and not (ledger := folder.finish(ledger)).unfinished:
            say(msg("The interrupted change to {note} is now complete.", note=ledger.note))
        connection = connect()
        facility = _facility(connection, wish.facility, ledger)
        if ledger and ledger.number:
            trust.check_purpose(ledger, facility, wish.awaiting)
        proof = connection.ask(route(facility, wish.awaiting, "manifest"), HandsetManifest)
        key = trust.trusted_key(proof, wish.key, wish.new_key, ledger)
        release = trust.verified(proof, key, facility, wish.awaiting)
        if ledger and ledger.number and not trust.is_accepted(release.manifest, wish.accept):
            trust.check_succession(ledger, release.manifest, proof.earlier, wish.awaiting)
        run = _Run(folder, connection, release, wish, say)
        return run.update(ledger or run.pin())


class _Run:
    def __init__(
        self, folder: Folder, connection: Connection, release: trust.Verified, wish: Wish, say: Say
    ) -> None:
        self.folder, self.connection, self.release = folder, connection, release
        self.wish, self.say, self.manifest = wish, say, release.manifest
        self.empty = Ledger(
            server=connection.address,
            key=release.key,
            facility=self.manifest.facility,
            awaiting=bool(wish.awaiting),
            number=self.manifest.number,
            note=self.manifest.note,
            revision=self.manifest.revision,
        )

    def pin(self) -> Ledger:
        if not (self.wish.key or self.wish.new_key):
            self.say(
                msg(
                    "The server's key is now pinned: {key}. Compare it with the release's page.",
                    key=self.release.key,
                )
            )
        return self.folder.note(self.empty.model_copy(update={"number": 0}))

    def update(self, old: Ledger) -> bool:
        placed = old.placed()
        ours, needed = self._survey(placed)
        self._download([name for name in needed if not self.folder.has_received(name, ours[name])])
        before = set(self.folder.code_files())
        # A withdrawn file is kept among these even if altered, so that every sync names it.
        leaving = {
            name: others
            for name, digests in placed.items()
            if (others := [each for each in digests if each != ours.get(name)])
        }
        ledger = self.empty.model_copy(update={"files": ours, "leaving": leaving})
        if needed or leaving or old.unfinished:
            ledger = self.folder.change(ledger)
        elif ledger != old:
            self.folder.note(ledger)
        if ledger.unfinished:
            raise Refusal(msg("The folder was changed during the sync. Run it again."))
        if ledger.key != old.key:
            self.say(msg("The folder is now pinned to the new key {key}.", key=ledger.key))
        self._summary(ledger, len(needed), before)
        return not ledger.leaving

    def _wanted(self, placed: dict[str, list[str]]) -> list[FileRecord]:
        """What the folder has from before is kept current, whatever is selected today."""
        files = self.release.files.values()
        if not any(map(self.wish.selects, files)) and (self.wish.places or self.wish.coders):
            nothing = msg("{note} has no file for that place and coder.", note=self.manifest.note)
            if not placed:
                raise Refusal(nothing)
            self.say(nothing)
        return [file for file in files if file.name in placed or self.wish.selects(file)]

    def _survey(self, placed: dict[str, list[str]]) -> tuple[dict[str, str], list[str]]:
        """The files that will be the client's own, and those of them that are not in place."""
        # On Windows a name that has changed only its case is still the same file.
        own = {(name.casefold(), each) for name, digests in placed.items() for each in digests}
        ours, needed, foreign = {}, [], []
        for file in self._wanted(placed):
            found = digest_at(self.folder.path / file.name)
            if found is None or (file.name.casefold(), found) in own:
                ours[file.name] = file.sha256
                if found != file.sha256:
                    needed.append(file.name)
            elif found != file.sha256:
                foreign.append(file.name)
        if foreign:
            raise Refusal(
                msg(
                    "Nothing was changed. These files have been altered, or were not placed by "
                    "this command: {names}. Move them away and run it again.",
                    names=tuple(foreign),
                )
            )
        return ours, needed

    def _download(self, names: list[str]) -> None:
        path = route(self.manifest.facility, self.wish.awaiting, "bundle")
        for batch in self._batches(names):
            order = {"release": self.manifest.number, "names": batch}
            files = self.connection.ask(path, HandsetBundle, order).files
            for name in batch:
                if sha256(files.get(name, b"")) != self.release.files[name].sha256:
                    raise Refusal(msg("{name} does not fit the signed manifest.", name=name))
                self.folder.receive(name, files[name])

    def _batches(self, names: list[str]) -> Iterator[list[str]]:
        batch: list[str] = []
        size = 0
        for name in names:
            batch.append(name)
            size += self.release.size(name)
            if len(batch) == BUNDLE_FILES or size >= BUNDLE_BYTES:
                yield batch
                batch, size = [], 0
        if batch:
            yield batch

    def _summary(self, ledger: Ledger, fetched: int, before: set[str]) -> None:
        now = set(self.folder.code_files())
        for name in sorted(before - now):
            self.say(msg("Removed {name}, which is withdrawn.", name=name))
        for name in sorted(now):
            if name in ledger.leaving:
                self.say(
                    msg("{name} is WITHDRAWN, but has been altered. Remove it by hand.", name=name)
                )
            elif name not in ledger.files and not self._approved(name):
                self.say(
                    msg(
                        "{name} is NOT from this release, and was not placed by this command.",
                        name=name,
                    )
                )
        self.say(
            msg(
                "{name}, {note}, {state}. Files: {count}. Fetched: {fetched}. Removed: {removed}.",
                name=self.manifest.name,
                note=self.manifest.note,
                state=state_text(ledger.awaiting),
                count=len(now & self.release.files.keys()),
                fetched=fetched,
                removed=len(before - now),
            )
        )

    def _approved(self, name: str) -> bool:
        file = self.release.files.get(_composed(name))
        return file is not None and digest_at(self.folder.path / name) == file.sha256


def state_text(awaiting: bool) -> Message:
    return msg("approved but NOT IN SERVICE") if awaiting else msg("in service")


def _facility(connection: Connection, asked: str | None, ledger: Ledger | None) -> int:
    if asked is None and ledger:
        return ledger.facility
    reached = connection.ask("", HandsetDevice).facilities
    found = [each for each in reached if asked in (None, str(each.id))] or [
        each for each in reached if _composed(each.name) == _composed(asked or "")
    ]
    if len(found) == 1:
        return found[0].id
    raise Refusal(
        msg(
            "Name one facility with --facility. The device reaches: {names}.",
            names=tuple(f"{each.id} ({each.name})" for each in reached) or "–",
        )
    )


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)
