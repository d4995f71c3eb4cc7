from collections import defaultdict
from collections.abc import Callable
from typing import Any, ClassVar, TypeVar, cast

from django.http import HttpResponse, HttpResponseBase
from django.utils import timezone
from django.utils.cache import get_conditional_response, patch_cache_control
from django.utils.http import content_disposition_header, quote_etag
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiResponse, extend_schema
from rest_framework.exceptions import ValidationError
from rest_framework.generics import GenericAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.models import User
from apps.api.authentication import UserTokenAuthentication
from apps.api.base_views import Download, a_file
from apps.api.errors import Problem, handle, invalid
from apps.api.paging import require_known
from apps.handsets import devices, payloads, reporting
from apps.handsets.api import answers, request_bodies
from apps.handsets.board import board_of
from apps.handsets.models import Device
from apps.handsets.readings import DeviceReading
from apps.handsets.release_files import Ambiguous, ReleaseFiles, Selection, Withdrawn, offered
from apps.review.models import Release
from telegrams.hashing import hash_of
from telegrams.messages import Refusal, msg, verbatim

F = TypeVar("F", bound=Callable[..., Any])

UNCHANGED = OpenApiResponse(description="If-None-Match holds the ETag")


class DeviceAuthentication(UserTokenAuthentication):
    model: ClassVar[Any] = Device
    scheme = "deviceToken"
    description = "A token from the page /handsets/. It opens only /api/v1/handset/."


class DeviceView(GenericAPIView[Any]):
    authentication_classes = [DeviceAuthentication]
    filter_backends = []
    tag = "handsets"

    @property
    def device(self) -> Device:
        return cast(Device, self.request.auth)

    def handle_exception(self, exc: Exception) -> Response:
        if isinstance(exc, Withdrawn):
            exc = Problem(410, exc)
        elif isinstance(exc, Ambiguous):
            exc = Problem(409, exc, code="unknown_release")
        return super().handle_exception(exc)


class ReleaseView(DeviceView):
    """Each answer names its release in three headers, since a file's bytes do not."""

    query: ClassVar[type[request_bodies.StageQuery]] = request_bodies.StageQuery
    offer: ReleaseFiles

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        facility = devices.reached(self.device, kwargs["facility_id"])
        query = self.query(data=request.query_params.dict())
        require_known(request.query_params, query.fields)
        for name, values in request.query_params.lists():
            if len(values) > 1:
                raise invalid(name, _("Give this only once."))
        query.is_valid(raise_exception=True)
        self.asked = query.validated_data
        self.selection = Selection(self.asked.get("place", ""), self.asked.get("coder", ""))
        self.offer = offered(facility, self.asked.get("awaiting"))
        self.headers["Balisverk-Release"] = str(self.offer.release.revision.number)
        self.headers["Balisverk-Release-Hash"] = self.offer.release.revision.digest
        self.headers["Balisverk-State"] = self.offer.release.state

    def unless_known(self, answer: Callable[[], HttpResponse], tag: str = "") -> HttpResponseBase:
        """The usual tag changes with the release and with its state."""
        tag = quote_etag(tag or f"{self.offer.package.manifest_id}-{self.offer.release.state}")
        response = get_conditional_response(self.request, etag=tag) or answer()
        response["ETag"] = tag
        patch_cache_control(response, private=True, no_cache=True)
        return response


class ListView(ReleaseView):
    action = "list"
    """Tells the API's description that the answer is a page of the payload."""

    def page(self, rows: Any, payload: Callable[[Any], payloads.Payload]) -> Response:
        shown = self.paginate_queryset(rows) or ()
        return self.get_paginated_response([payload(row).model_dump(mode="json") for row in shown])


def _answer(payload: payloads.Payload, **options: Any) -> Response:
    return Response(payload.model_dump(mode="json", **options))


def _operation(name: str, query: Any = None, **options: Any) -> Callable[[F], F]:
    parameters = [query] if query else []
    return extend_schema(operation_id=f"handset_{name}", parameters=parameters, **options)


class Overview(DeviceView):
    @_operation("device", responses=payloads.HandsetDevice)
    def get(self, request: Request) -> Response:
        """The device, and the releases of each facility that it reaches."""
        facilities = devices.field_facilities(self.device.user)
        releases = Release.objects.filter(facility__in=facilities).select_related("revision")
        live: dict[tuple[int, str], list[payloads.HandsetRelease]] = defaultdict(list)
        for each in releases.exclude(state=Release.State.SUPERSEDED).order_by("pk"):
            live[each.facility_id, each.state].append(answers.release(each))
        listed = [
            payloads.HandsetFacility(
                id=each.pk,
                name=each.name,
                in_service=next(iter(live[each.pk, Release.State.IN_SERVICE]), None),
                awaiting=live[each.pk, Release.State.APPROVED],
            )
            for each in facilities
        ]
        name, expires = self.device.name, timezone.localtime(self.device.expires)
        return _answer(payloads.HandsetDevice(name=name, expires=expires, facilities=listed))


class ReleaseManifest(ReleaseView):
    @_operation(
        "manifest",
        request_bodies.StageQuery,
        responses={200: payloads.HandsetManifest, 304: UNCHANGED},
    )
    def get(self, request: Request, facility_id: int) -> HttpResponseBase:
        """The signed manifest, with which a client verifies the files."""
        proof = answers.manifest(self.offer)
        return self.unless_known(lambda: _answer(proof), hash_of(proof.model_dump(mode="json")))


class Files(ListView):
    query = request_bodies.SelectionQuery

    @_operation("files", query, responses={200: payloads.HandsetFile, 304: UNCHANGED})
    def get(self, request: Request, facility_id: int) -> HttpResponseBase:
        """The approved files, by name."""
        page = self.page(self.offer.listed(self.selection), payloads.HandsetFile.model_validate)
        return self.unless_known(lambda: page)


class Changes(ListView):
    query = request_bodies.ChangesQuery

    @_operation("changes", query, responses=payloads.HandsetChange)
    def get(self, request: Request, facility_id: int) -> Response:
        """The files that are added, changed or withdrawn since an earlier release."""
        since = self.offer.last_fetched(self.asked.get("since"), self.asked.get("since_hash"))
        changes = self.offer.changes(since, self.selection)
        return self.page(changes, payloads.HandsetChange.model_validate)


class File(ReleaseView, Download):
    media = "application/octet-stream"

    @_operation("file", request_bodies.StageQuery, responses=a_file(media) | {304: UNCHANGED})
    def get(self, request: Request, facility_id: int, name: str) -> HttpResponseBase:
        """One file. Its ETag is its SHA-256. A withdrawn file answers 410."""
        file = self.offer.file(name)
        [content] = self.offer.contents([file])
        headers = {"Content-Disposition": content_disposition_header(True, file.name)}
        return self.unless_known(
            lambda: HttpResponse(content, self.media, headers=headers), file.sha256
        )


class Bundle(ReleaseView):
    @_operation(
        "bundle",
        request_bodies.StageQuery,
        request=request_bodies.HandsetOrder,
        responses=payloads.HandsetBundle,
    )
    def post(self, request: Request, facility_id: int) -> Response:
        """Many files at once. It changes nothing."""
        order, revision = request_bodies.HandsetOrder.of(request), self.offer.release.revision
        if order["release"] != revision.number or order.get("hash") not in (None, revision.digest):
            raise Refusal(msg("The release is now {note}. Start again.", note=revision.note))
        files = [self.offer.file(name) for name in dict.fromkeys(order["names"])]
        pairs = zip(files, self.offer.contents(files), strict=True)
        return _answer(payloads.HandsetBundle(files={file.name: data for file, data in pairs}))


class ReadBacks(ReleaseView):
    @_operation(
        "report",
        request_bodies.StageQuery,
        request=request_bodies.HandsetReport,
        responses=payloads.HandsetReceipt,
    )
    def post(self, request: Request, facility_id: int) -> Response:
        """Reports what was read from balises and coder channels. Safe to repeat."""
        return receipt_of(request, self.device, self.offer)


class Board(ListView):
    query = request_bodies.BoardQuery

    @_operation("board", query, responses=payloads.HandsetEntry)
    def get(self, request: Request, facility_id: int) -> Response:
        """Each balise and coder, as waiting, verified or wrong."""
        entries = [
            each
            for each in board_of(self.offer)
            if each.selected(self.selection)
            and self.asked.get("status") in (None, each.status)
            and self.asked.get("kind") in (None, each.kind)
        ]
        return self.page(entries, answers.board_entry)


def receipt_of(request: Request, sender: Device | User, offer: ReleaseFiles) -> Response:
    """The answer to a request that reports read-backs."""
    given = [_reading(each) for each in request_bodies.HandsetReport.of(request)["read_backs"]]
    usable = [each for each in given if isinstance(each, DeviceReading)]
    results = iter(reporting.report(sender, offer, usable))
    outcomes = [
        answers.outcome(each if isinstance(each, Refusal) else next(results)) for each in given
    ]
    return _answer(payloads.HandsetReceipt(outcomes=outcomes), exclude_none=True)


def _reading(data: Any) -> DeviceReading | Refusal:
    try:
        return cast(DeviceReading, request_bodies.ReadingBody().run_validation(data))
    except ValidationError as error:
        return Refusal(verbatim(cast(Response, handle(error, {})).data["message"]))
