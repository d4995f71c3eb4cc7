"""What the routes take. What they give is in `payloads.py`."""

import unicodedata
from datetime import UTC, datetime
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field, extend_schema_serializer
from rest_framework import serializers as s

from apps.api.bodies import Body
from apps.handsets.board import Status
from apps.handsets.models import PartKind
from apps.handsets.readings import ChannelTelegram, DeviceReading
from telegrams.etcs.dumps.reader import LARGEST_DUMP

MOST_AT_ONCE = 500
LARGEST_NUMBER = 2**31 - 1

Shape = s.Serializer[Any]


class _Text(s.CharField):
    controls = ""

    def to_internal_value(self, data: Any) -> str:
        text = unicodedata.normalize("NFC", super().to_internal_value(data))
        if any(unicodedata.category(each) == "Cc" and each not in self.controls for each in text):
            raise s.ValidationError(_("A control character is not allowed."))
        return text


class _Dump(_Text):
    """A telegram, which may be wrapped or stand among columns."""

    controls = "\t\r\n"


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


def _hash(help_text: str) -> s.RegexField:
    return s.RegexField(r"^[0-9a-f]{64}$", required=False, help_text=help_text)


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
    since_hash = _hash("The hash of the release that the device last fetched.")
    since = _number(
        1,
        required=False,
        help_text="Its number. Alone, it is refused once a restore has made it ambiguous.",
    )

    def validate(self, attrs: Any) -> Any:
        if not attrs.keys() & {"since", "since_hash"}:
            raise s.ValidationError({"since": _("Give since_hash or since.")})
        return attrs


class BoardQuery(SelectionQuery):
    status = s.ChoiceField(Status.values, required=False)
    kind = s.ChoiceField(PartKind.values, required=False)


class HandsetOrder(Body):
    release = _number(1, help_text="Refused if another release has taken its place.")
    hash = _hash("The release's hash. Refused likewise.")
    names = s.ListField(child=_Text(max_length=255), max_length=MOST_AT_ONCE)


class HandsetTelegram(Body):
    state = _Text(max_length=200, help_text="`error1` to `error4`, or a row's aspect.")
    telegram = _Dump(max_length=LARGEST_DUMP)
    inputs = s.RegexField(r"^[01B.]{12}$", required=False)


@extend_schema_serializer(component_name="HandsetReadBack")
class ReadingBody(Body):
    """`balise` with `telegram`, or `channel` with `telegrams`."""

    file = _Text(max_length=255)
    serial = _Text(max_length=100)
    time = _Instant(help_text="When it was read, with the time zone.")
    balise = _Text(max_length=10, required=False, help_text='"A", or N_PIG as "0".')
    telegram = _Dump(
        max_length=LARGEST_DUMP,
        required=False,
        help_text="X,Y,Z, or a Eurobalise telegram in hex, base64 or bits.",
    )
    channel = _number(1, required=False)
    telegrams = s.ListField(child=HandsetTelegram(), required=False, min_length=1, max_length=2000)
    t1 = _number(required=False)
    position_id = s.ListField(child=_number(), required=False, min_length=3, max_length=3)

    def validate(self, attrs: Any) -> DeviceReading:
        given = attrs.keys() - {"file", "serial", "time"}
        if given != {"balise", "telegram"} and (
            given - {"t1", "position_id"} != {"channel", "telegrams"}
        ):
            raise s.ValidationError(_("Give either balise and telegram, or channel and telegrams."))
        telegrams = tuple(ChannelTelegram(**each) for each in attrs.get("telegrams", ()))
        return DeviceReading(**attrs | {"telegrams": telegrams})


@extend_schema_field(ReadingBody)
class _Unchecked(s.Field[Any, Any, Any, Any]):
    """Checked by itself later, so that a bad one does not stop the others."""

    def to_internal_value(self, data: Any) -> Any:
        return data


class HandsetReport(Body):
    read_backs = s.ListField(child=_Unchecked(), max_length=MOST_AT_ONCE)
