"""What a release offers a device. All of it comes from the signed manifest, never from a draft."""

import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

from django.http import Http404

from apps.facilities.models import Facility
from apps.review import contents, releasing
from apps.review.integrity import own_manifest, refuse_faults, require_intact
from apps.review.keys import public_key
from apps.review.models import Package, Release, RevisionFile
from telegrams.messages import Refusal, msg
from telegrams.release.archive import FILES, REVISION, binding_faults
from telegrams.release.records import FileRecord, RevisionRecord


class Withdrawn(Refusal):
    """It was approved once, and must not be used any more."""


class File(FileRecord):
    size: int


@dataclass(frozen=True)
class Change:
    """`file` is the old one if it is withdrawn, and else the new."""

    change: str
    file: File


@dataclass(frozen=True)
class Selection:
    """An empty value selects all."""

    place: str = ""
    coder: str = ""

    def holds(self, file: FileRecord | None) -> bool:
        return file is not None and all(
            not asked or _composed(asked) == _composed(has)
            for asked, has in ((self.place, file.place), (self.coder, file.coder))
        )


@dataclass(frozen=True)
class Offer:
    release: Release
    package: Package
    files: dict[str, File]

    def file(self, name: str) -> File:
        if found := self.files.get(name := _composed(name)):
            return found
        revision = self.release.revision
        earlier = self.release.facility.releases.filter(revision__number__lt=revision.number)
        released = RevisionFile.objects.filter(revision__in=earlier.values("revision"))
        if name.isprintable() and released.filter(name=name).exists():
            raise Withdrawn(
                msg("{name} has been withdrawn: {note} lacks it.", name=name, note=revision.note)
            )
        raise Http404

    def contents(self, files: Iterable[File]) -> Iterator[bytes]:
        """Each is hashed, and refused unless the manifest has that hash."""
        return contents.fetch(file.sha256 for file in files)

    def listed(self, selection: Selection) -> list[File]:
        return [file for file in self.files.values() if selection.holds(file)]

    def changes(self, since: int, selection: Selection) -> list[Change]:
        """A file counts if it is in the selection now, or was then."""
        releases = self.release.facility.releases.select_related("revision")
        earlier = releases.filter(revision__number=since).first()
        if earlier is None or since > self.release.revision.number:
            raise Refusal(
                msg(
                    "Revision {number} is not a release that came before {note}.",
                    number=since,
                    note=self.release.revision.note,
                )
            )
        before, found = offer_of(earlier).files, []
        for name, file in sorted((before | self.files).items()):
            old, new = before.get(name), self.files.get(name)
            held, holds = selection.holds(old), selection.holds(new)
            if held and not new:
                found.append(Change("withdrawn", file))
            elif holds and not held:
                found.append(Change("added", file))
            elif held and old and old.sha256 != file.sha256:
                found.append(Change("changed", file))
        return found

    def proof(self) -> dict[str, str]:
        """The signed texts, with which a client checks the files for itself."""
        require_intact(self.release.revision)
        [revision] = contents.fetch([self.release.revision.digest])
        return {
            "manifest": self.package.manifest.read().decode(),
            "signature": self.package.signature,
            "revision": revision.decode(),
        }


def offered(facility: Facility, awaiting: int | None = None) -> Offer:
    """The release in service, or the one of that number for as long as it awaits its day."""
    if awaiting is None:
        if release := releasing.in_service(facility):
            return offer_of(release)
        raise Refusal(msg("{name} has no release in service.", name=facility.name))
    releases = facility.releases.select_related("revision")
    if (release := releases.filter(revision__number=awaiting).first()) is None:
        raise Http404
    note = release.revision.note
    if release.state == Release.State.SUPERSEDED:
        raise Withdrawn(msg("{note} is superseded. Its files must not be used.", note=note))
    if release.state == Release.State.IN_SERVICE:
        raise Refusal(
            msg("{note} no longer awaits its day. Ask for the release in service.", note=note)
        )
    return offer_of(release)


def offer_of(release: Release) -> Offer:
    package = releasing.package_of(release)
    vouched = release.state, release.revision.digest, package.manifest_id, package.signature
    return Offer(release, package, _signed_files(package, *vouched, str(public_key())))


@lru_cache(maxsize=8)
def _signed_files(package: Package, *_vouched: str) -> dict[str, File]:
    """Checking is linear in the release, so it is repeated only when one of `_vouched` changes."""
    require_intact(package.release.revision)
    manifest = own_manifest(package)
    [record] = contents.fetch([manifest.members[REVISION].sha256])
    refuse_faults(binding_faults(manifest, record))
    return {
        file.name: File(**dict(file), size=manifest.members[FILES + file.name].size)
        for file in sorted(RevisionRecord.model_validate_json(record).files, key=lambda f: f.name)
    }


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)
