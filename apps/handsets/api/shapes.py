"""What the routes take and give."""

import unicodedata
from datetime import UTC, datetime
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field, extend_schema_serializer
from rest_framework import serializers as s

from apps.api.bodies import Body
from apps.handsets.board import Status
from apps.handsets.models import Kind
from apps.handsets.readings import Reading, Sent
from apps.review.models import Release

MOST_AT_ONCE = 500
LARGEST_NUMBER = 2**31 - 1

Shape = s.Serializer[Any]


class _Text(s.CharField):
    def to_internal_value(self, data: Any) -> str:
        text = unicodedata.normalize("NFC", super().to_internal_value(data))
        if any(unicodedata.category(each) == "Cc" for each in text):
            raise s.ValidationError(_("A control character is not allowed."))
        return text


class _Instant(s.DateTimeField):
    def to_internal_value(self, value: Any) -> datetime:
        try:
            if (time := datetime.fromisoformat(value)).tzinfo:
                return time.astimezone(UTC)
        except (TypeError, ValueError, OverflowError):
            pass
        raise s.ValidationError(_("Give a time with its zone, such as 2027-03-24T09:15:00+01:00."))


def _number(least: int = 0, **options: Any) -> s.IntegerField:
    return s.IntegerField(min_value=least, max_value=LARGEST_NUMBER, **options)


class StageQuery(Shape):
    awaiting = _number(
        1,
        required=False,
        help_text="The number of an approved release that awaits its day. Without it, the "
        "release in service is meant.",
    )


class SelectionQuery(StageQuery):
    place = _Text(required=False, max_length=200)
    coder = _Text(required=False, max_length=200)


class ChangesQuery(SelectionQuery):
    since = _number(1, help_text="The number of the release that the device last fetched.")


class BoardQuery(SelectionQuery):
    status = s.ChoiceField(Status.values, required=False)
    kind = s.ChoiceField(Kind.values, required=False)


class HandsetRelease(Shape):
    number = s.IntegerField(source="revision.number")
    note = s.CharField(source="revision.note")
    state = s.ChoiceField(Release.State.values)


class HandsetFacility(Shape):
    id = s.IntegerField()
    name = s.CharField()
    in_service = HandsetRelease(allow_null=True)
    awaiting = HandsetRelease(many=True)


class HandsetDevice(Shape):
    name = s.CharField()
    expires = s.DateTimeField()
    facilities = HandsetFacility(many=True)


class HandsetManifest(Shape):
    release = HandsetRelease()
    manifest = s.CharField(help_text="The release's manifest.json. Its UTF-8 is what is signed.")
    signature = s.CharField(help_text="Ed25519, in hex.")
    revision = s.CharField(help_text="The release's revision.json, with places and coders.")


class HandsetFile(Shape):
    name = s.CharField()
    sha256 = s.CharField()
    size = s.IntegerField()
    group = s.CharField()
    place = s.CharField(allow_blank=True)
    coder = s.CharField(allow_blank=True)


class HandsetChange(Shape):
    change = s.ChoiceField(["added", "changed", "withdrawn"])
    file = HandsetFile(help_text="The old file if it is withdrawn, and else the new.")


class HandsetOrder(Body):
    release = _number(1, help_text="Refused if another release has taken its place.")
    names = s.ListField(child=_Text(max_length=255), max_length=MOST_AT_ONCE)


class HandsetBundle(Shape):
    files = s.DictField(child=s.CharField(), help_text="Each file in base64, by its name.")


class HandsetTelegram(Body):
    state = _Text(max_length=200, help_text="`error1` to `error4`, or a row's aspect.")
    telegram = _Text(max_length=1000)
    inputs = s.RegexField(r"^[01B.]{12}$", required=False)


@extend_schema_serializer(component_name="HandsetReadBack")
class ReadingBody(Body):
    """`balise` with `telegram`, or `channel` with `telegrams`."""

    file = _Text(max_length=255)
    serial = _Text(max_length=100)
    time = _Instant(help_text="When it was read, with the time zone.")
    balise = _Text(max_length=10, required=False, help_text='"A", or N_PIG as "0".')
    telegram = _Text(
        max_length=1000, required=False, help_text="X,Y,Z, or a Eurobalise telegram in hex."
    )
    channel = _number(1, required=False)
    telegrams = s.ListField(child=HandsetTelegram(), required=False, min_length=1, max_length=2000)
    t1 = _number(required=False)
    position_id = s.ListField(child=_number(), required=False, min_length=3, max_length=3)

    def validate(self, attrs: Any) -> Reading:
        given = attrs.keys() - {"file", "serial", "time"}
        if given != {"balise", "telegram"} and (
            given - {"t1", "position_id"} != {"channel", "telegrams"}
        ):
            raise s.ValidationError(_("Give either balise and telegram, or channel and telegrams."))
        telegrams = tuple(Sent(**each) for each in attrs.get("telegrams", ()))
        return Reading(**attrs | {"telegrams": telegrams})


@extend_schema_field(ReadingBody)
class _Unchecked(s.Field[Any, Any, Any, Any]):
    """Checked by itself later, so that a bad one does not stop the others."""

    def to_internal_value(self, data: Any) -> Any:
        return data


class HandsetReport(Body):
    read_backs = s.ListField(child=_Unchecked(), max_length=MOST_AT_ONCE)


class HandsetDifference(Shape):
    state = s.CharField()
    field = s.CharField()
    expected = s.CharField()
    found = s.CharField()


class HandsetOutcome(Shape):
    outcome = s.ChoiceField(["right", "wrong", "refused"])
    repeated = s.BooleanField(default=False)
    release = HandsetRelease(required=False, help_text="What it was first compared with.")
    differences = HandsetDifference(many=True, default=list)
    cause = s.CharField(required=False, help_text="Why it was refused.")


class HandsetReceipt(Shape):
    outcomes = HandsetOutcome(many=True, help_text="One for each read-back, in order.")


class HandsetPart(Shape):
    file = s.CharField(source="file.name")
    position = s.CharField(source="part.position", help_text="The balise, or the channel.")
    serial = s.CharField(allow_blank=True)
    right = s.IntegerField(help_text="How many of its telegrams have been read back right.")
    total = s.IntegerField()
    differences = HandsetDifference(many=True, source="mismatches")


class HandsetEntry(Shape):
    kind = s.ChoiceField(Kind.values)
    name = s.CharField(help_text="A balise's group, or the coder.")
    status = s.ChoiceField(Status.values)
    parts = HandsetPart(many=True)
