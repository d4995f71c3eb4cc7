"""What people do with a revision: tick, comment, return, recall and sign."""

from typing import Any

from django.conf import settings
from django.views.decorators.debug import sensitive_variables
from django_filters import CharFilter
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.confirming import CannotSignHere, WrongPassword
from apps.accounts.models import Role
from apps.accounts.second_factor import WrongCode
from apps.api.base_views import Shown
from apps.api.bodies import Body
from apps.api.errors import Problem
from apps.api.filters import Flag
from apps.api.paging import Filters
from apps.api.resources.revisions import (
    RevisionToSignSerializer,
    RevisionView,
    company,
    paragraph,
)
from apps.review import deciding, points, ticking
from apps.review.eligibility import DUE, valid_ticks
from apps.review.models import Comment
from apps.review.remarks import open_by_point, remarks_of
from telegrams.messages import msg


class CommentSerializer(Shown):
    """`file` is empty if it concerns the whole. `returns`: these are the remarks of a return.

    With a `subject` and a `point` it is a remark on that point.
    """

    class Meta:
        model = Comment
        fields = ["id", "person", "time", "file", "text", "returns", "subject", "point"]


class PointSerializer(serializers.Serializer[Any]):
    subject = serializers.CharField(
        help_text="A file's name, `warnings`, `enclosures` or `questions`."
    )
    point = serializers.CharField()
    text = serializers.CharField()
    detail = serializers.CharField(allow_null=True)
    ticked_by = serializers.CharField(allow_null=True)
    answer = serializers.ChoiceField(ticking.VERDICTS)
    carried_from = serializers.IntegerField(
        allow_null=True, help_text="The earlier revision that the answer was given in."
    )
    open_remarks = CommentSerializer(many=True)


class TickSerializer(Body):
    subject = serializers.CharField(max_length=300)
    point = serializers.CharField(max_length=64)
    ticked = serializers.BooleanField()


class TicksSerializer(Body):
    ticks = TickSerializer(many=True)


class PointsLeftSerializer(serializers.Serializer[Any]):
    left = serializers.IntegerField(help_text="How many points still lack a tick.")


class NewCommentSerializer(Body):
    text = paragraph(msg("Comment"))
    file = serializers.CharField(max_length=255, required=False, allow_blank=True)


class RemarksSerializer(Body):
    remarks = paragraph(msg("Your remarks"))


class ApprovalSerializer(Body):
    signing_hash = serializers.CharField(source="digest", max_length=64)
    password = serializers.CharField(trim_whitespace=False, style={"input_type": "password"})
    code = serializers.CharField(
        max_length=20,
        required=False,
        help_text="A one-time code, where the installation requires a second factor for signing.",
    )


class ReviewSerializer(ApprovalSerializer):
    company = company()


class CommentFilters(Filters):
    file = CharFilter()
    returns = Flag()


class ReviewPoints(RevisionView):
    serializer_class = PointSerializer
    writers = (Role.REVIEWER,)

    @extend_schema(responses=PointSerializer(many=True))
    def get(self, request: Request, **route: Any) -> Response:
        """The points that must be ticked before the review can be signed"""
        required = ticking.required(self.revision)
        return self.page([(subject, each) for subject in required for each in required[subject]])

    def completed(self, rows: list[Any]) -> list[Any]:
        revision, subjects = self.revision, {name for name, _ in rows}
        wording = points.wording(revision, subjects)
        remarks = open_by_point(remarks_of(revision, points.required(revision)))
        stored = valid_ticks(revision).filter(subject__in=subjects).select_related("user")
        ticks = {(tick.subject, tick.point): tick for tick in stored}
        return [
            {
                "subject": key[0],
                "point": key[1],
                "text": wording[key].text,
                "detail": wording[key].detail,
                "ticked_by": tick and tick.user.username,
                "answer": tick.answer
                if tick
                else ticking.REMARK
                if key in remarks
                else ticking.OPEN,
                "carried_from": tick and tick.given_in,
                "open_remarks": remarks.get(key, []),
            }
            for key in rows
            for tick in [None if key in remarks else ticks.get(key)]
        ]

    @extend_schema(request=TicksSerializer, responses=PointsLeftSerializer)
    def post(self, request: Request, **route: Any) -> Response:
        """Tick these points as right or clear them, and leave the others

        A point with an open remark is refused. Use `answers/` for it.
        """
        given = TicksSerializer.of(request)["ticks"]
        ticks = {(each["subject"], each["point"]): each["ticked"] for each in given}
        ticking.set_ticks(self.user, self.revision, ticks)
        return Response({"left": len(ticking.unticked(self.revision))})


class Comments(RevisionView):
    queryset = Comment.objects.none()
    serializer_class = CommentSerializer
    filterset_class = CommentFilters
    writers = deciding.COMMENTERS

    @extend_schema(responses=CommentSerializer(many=True))
    def get(self, request: Request, **route: Any) -> Response:
        """The comments, the oldest first"""
        return self.page(self.revision.comments.order_by("pk"))

    @extend_schema(request=NewCommentSerializer, responses={201: CommentSerializer})
    def post(self, request: Request, **route: Any) -> Response:
        """Comment on one file, or on the whole revision"""
        values = NewCommentSerializer.of(request)
        return self.one(deciding.comment(self.user, self.revision, **values), 201)


class Return(RevisionView):
    writers = tuple(DUE.values())

    @extend_schema(request=RemarksSerializer, responses=RevisionToSignSerializer)
    def post(self, request: Request, **route: Any) -> Response:
        """Return the revision with remarks, as the reviewer or approver whose turn it is"""
        deciding.send_back(self.user, self.revision, **RemarksSerializer.of(request))
        return self.as_it_stands()


class Recall(RevisionView):
    @extend_schema(request=None, responses=RevisionToSignSerializer)
    def post(self, request: Request, **route: Any) -> Response:
        """Take back a revision that is not yet approved, as a designer"""
        deciding.recall(self.user, self.revision)
        return self.as_it_stands()


class Signing(RevisionView):
    @sensitive_variables()
    def sign(self, values: dict[str, str]) -> Response:
        # Given the framework's request, axes marks a lockout there and not on Django's own, so
        # its middleware does not answer with the login page's HTML.
        request, [role] = self.request, self.writers
        try:
            deciding.sign(self.user, self.revision, role, request=request, **values)
        except WrongPassword as wrong:
            if getattr(request, "axes_locked_out", False):
                seconds = int(settings.AXES_COOLOFF_TIME.total_seconds())
                raise Problem(429, headers={"Retry-After": str(seconds)}) from None
            raise Problem(403, wrong, code="wrong_password", faults=[("password", wrong)]) from None
        except WrongCode as wrong:
            raise Problem(403, wrong, code="wrong_code", faults=[("code", wrong)]) from None
        except CannotSignHere as refusal:
            raise Problem(403, refusal, code="cannot_sign_here") from None
        return self.as_it_stands()


class Review(Signing):
    writers = (Role.REVIEWER,)

    @extend_schema(request=ReviewSerializer, responses=RevisionToSignSerializer)
    def post(self, request: Request, **route: Any) -> Response:
        """Sign the review, giving your password again

        Every point must be ticked. A wrong password counts as a failed login.
        """
        return self.sign(ReviewSerializer.of(request))


class Approve(Signing):
    writers = (Role.APPROVER,)

    @extend_schema(request=ApprovalSerializer, responses=RevisionToSignSerializer)
    def post(self, request: Request, **route: Any) -> Response:
        """Sign the approval, giving your password again

        This makes a release with the revision's number. A wrong password counts as a failed login.
        """
        return self.sign(ApprovalSerializer.of(request))
