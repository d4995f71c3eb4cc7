"""The drawings that a facility's next revision refers to: attached, cited, or both.

They wait here until a submission freezes them, and stay for the one after.
"""

import re
import unicodedata
from pathlib import PurePosixPath
from typing import Any

from django.db.models import Sum

from apps.accounts.models import Role, User
from apps.facilities import audit
from apps.facilities.models import Facility
from apps.review import contents, texts, trail
from apps.review.models import Drawing
from telegrams.messages import Refusal, msg

MB = 2**20
LARGEST = 14 * MB
"""One file. In base64 it still fits in a request to the REST API."""
LARGEST_TOGETHER = 200 * MB
MOST = 200
LONGEST_NAME = 100

FORMATS = {
    ".pdf": rb"(?s).{0,1024}?%PDF-",
    ".png": rb"\x89PNG\r\n",
    ".jpg": rb"\xff\xd8\xff",
    ".jpeg": rb"\xff\xd8\xff",
    ".tif": rb"II[*+]\x00|MM\x00[*+]",
    ".tiff": rb"II[*+]\x00|MM\x00[*+]",
    ".dwg": rb"AC1\d",
    ".dxf": rb"(?s)AutoCAD Binary DXF|.{0,4096}?SECTION",
}
"""How a file of each accepted kind begins."""


def add(
    user: User, facility: Facility, reference: str, name: str = "", content: bytes | None = None
) -> Drawing:
    """`reference` is its number, sheet and version. Without `content` it is only cited.

    It replaces a drawing with the same reference or the same file name.
    """
    with trail.acting(user, facility, Role.DESIGNER):
        row = Drawing(facility=facility, user=user, person=audit.person(user))
        if content is not None:
            row.name, row.size = _file_name(name, content), len(content)
        row.reference = texts.line(reference.strip() or row.name, msg("Drawing"))
        others = list(facility.drawings.all())
        same = [
            each.pk
            for each in others
            if each.reference == row.reference
            or (row.name and each.name.casefold() == row.name.casefold())
        ]
        facility.drawings.filter(pk__in=same).delete()
        used = facility.drawings.aggregate(size=Sum("size"))["size"] or 0
        if len(others) - len(same) >= MOST or used + row.size > LARGEST_TOGETHER:
            raise Refusal(
                msg(
                    "A revision takes {count} drawings and {size} MB at most. Remove one, or "
                    "cite this one without its file.",
                    count=MOST,
                    size=LARGEST_TOGETHER // MB,
                )
            )
        if content is not None:
            [row.content_id] = contents.keep([content])
        row.save()
        return row


def remove(user: User, facility: Facility, pk: int) -> None:
    """The revisions that hold it keep it."""
    with trail.acting(user, facility, Role.DESIGNER):
        facility.drawings.filter(pk=pk).delete()


def snapshot(facility: Facility) -> list[dict[str, Any]]:
    """The drawings as a revision's agenda lists them."""
    return [
        {
            "reference": row.reference,
            "enclosure": f"drawing-{row.name}" if row.name else None,
            "sha256": row.content_id,
            "user": row.user_id,
            "person": row.person,
        }
        for row in facility.drawings.order_by("pk")
    ]


def identities(drawings: list[dict[str, Any]]) -> set[tuple[str, str | None]]:
    return {(each["reference"], each["sha256"]) for each in drawings}


def _file_name(given: str, content: bytes) -> str:
    """A name that is safe in a zip and in a header. Refuses a file that cannot be attached."""
    path = PurePosixPath(unicodedata.normalize("NFC", given).replace("\\", "/"))
    name = re.sub(r"[^\w .()-]", "_", path.name).strip()
    if len(name) > LONGEST_NAME:
        raise Refusal(
            msg(
                "{what}: {longest} characters at most.", what=msg("File name"), longest=LONGEST_NAME
            )
        )
    beginning = FORMATS.get(PurePosixPath(name).suffix.lower())
    if beginning is None:
        raise Refusal(msg("{name}: a drawing is one of {kinds}.", name=name, kinds=tuple(FORMATS)))
    if len(content) > LARGEST:
        raise Refusal(
            msg(
                "{name} is larger than {size} MB. Cite it without its file.",
                name=name,
                size=LARGEST // MB,
            )
        )
    if not re.match(beginning, content):
        raise Refusal(msg("{name} is empty, or is not what its name says.", name=name))
    return name
