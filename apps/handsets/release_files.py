"""What a release offers a device. All of it comes from the signed manifest, never from a draft."""

import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

from django.db.models import QuerySet
from django.http import Http404

from apps.facilities.models import Facility
from apps.review import contents, releasing, restores
from apps.review.integrity import own_manifest, refuse_faults, require_intact
from apps.review.keys import public_key
from apps.review.models import Package, Release, RevisionFile
from telegrams.messages import Refusal, msg
from telegrams.release.archive import FILES, REVISION, binding_faults
from telegrams.release.records import FileRecord, RevisionRecord


class Withdrawn(Refusal):
    """It was approved once, and must not be used any more."""


class Ambiguous(Refusal):
    """The server cannot know which files the device has."""


class File(FileRecord):
    size: int


@dataclass(frozen=True)
class DeviceFileChange:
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
class ReleaseFiles:
    release: Release
    package: Package
    files: dict[str, File]

    def file(self, name: str) -> File:
        if found := self.files.get(name := _composed(name)):
            return found
        revision = self.release.revision
        released = RevisionFile.objects.filter(revision__in=self.earlier().values("revision"))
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

    def earlier(self) -> QuerySet[Release]:
        number = self.release.revision.number
        return self.release.facility.releases.filter(revision__number__lt=number)

    def last_fetched(self, number: int | None, digest: str | None) -> Release:
        """Return the release that a device names, if it is certain which one it means."""
        facility, note = self.release.facility, self.release.revision.note
        named = facility.releases.select_related("revision").filter(
            revision__number__lte=self.release.revision.number
        )
        if number is not None:
            named = named.filter(revision__number=number)
        if digest is not None:
            if release := named.filter(revision__digest=digest).first():
                return release
            raise Ambiguous(
                msg(
                    "No release with that hash came before {note}; a restore from a backup may "
                    "have taken it away. Fetch all the files, and remove any that are not listed.",
                    note=note,
                )
            )
        assert number is not None
        if restores.is_ambiguous(facility.pk, number):
            raise Ambiguous(
                msg(
                    "The server has been restored from a backup, so the number {number} may mean "
                    "another release than yours. Name yours with since_hash, or fetch all the "
                    "files and remove any that are not listed.",
                    number=number,
                )
            )
        if release := named.first():
            return release
        raise Refusal(
            msg(
                "Revision {number} is not a release that came before {note}.",
                number=number,
                note=note,
            )
        )

    def changes(self, earlier: Release, selection: Selection) -> list[DeviceFileChange]:
        """A file counts if it is in the selection now, or was then."""
        before, found = offer_of(earlier).files, []
        for name, file in sorted((before | self.files).items()):
            old, new = before.get(name), self.files.get(name)
            held, holds = selection.holds(old), selection.holds(new)
            if held and not new:
                found.append(DeviceFileChange("withdrawn", file))
            elif holds and not held:
                found.append(DeviceFileChange("added", file))
            elif held and old and old.sha256 != file.sha256:
                found.append(DeviceFileChange("changed", file))
        return found


def offered(facility: Facility, awaiting: int | None = None) -> ReleaseFiles:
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


def offer_of(release: Release) -> ReleaseFiles:
    package = releasing.package_of(release)
    vouched = release.state, release.revision.digest, package.manifest_id, package.signature
    return ReleaseFiles(release, package, _signed_files(package, *vouched, str(public_key())))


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
