"""The answers to a revision's points, the remarks on them, and each file's whole checklist."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.models import Role
from apps.api.bodies import Body
from apps.api.resources.reviewing import PointsLeftSerializer
from apps.api.resources.revisions import RevisionView
from apps.review import points, texts, ticking
from apps.review.remarks import remarks_of


class AnswerSerializer(Body):
    subject = serializers.CharField(max_length=300)
    point = serializers.CharField(max_length=64)
    answer = serializers.ChoiceField(ticking.VERDICTS, help_text="`open` clears the tick.")
    remark = serializers.CharField(max_length=texts.LONGEST, required=False, allow_blank=True)
    seen_remarks = serializers.ListField(
        child=serializers.IntegerField(),
        required=False,
        help_text="The ids of the point's open remarks. It cannot be ticked without them all.",
    )


class AnswersSerializer(Body):
    answers = AnswerSerializer(many=True)


class PointRemarkSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    revision = serializers.IntegerField(help_text="The one that it was made on.")
    subject = serializers.CharField(allow_null=True)
    point = serializers.CharField(allow_null=True, help_text="Its point in this revision, if any.")
    person = serializers.CharField()
    text = serializers.CharField()
    settled_by = serializers.CharField(allow_null=True, help_text="Null while it is open.")


class ChecklistItemSerializer(serializers.Serializer[Any]):
    point = serializers.CharField()
    text = serializers.CharField()
    detail = serializers.CharField(allow_null=True)
    standing = serializers.ChoiceField(
        ["asked", "compared", "unchanged"],
        help_text="The point `constants` of `questions` signs for those compared with the "
        "regulation, and a changed file's point `rest` for the unchanged.",
    )


class Answers(RevisionView):
    writers = (Role.REVIEWER,)

    @extend_schema(request=AnswersSerializer, responses=PointsLeftSerializer)
    def post(self, request: Request, **route: Any) -> Response:
        """Answer these points with right, not applicable or a remark, and leave the others"""
        answers = {
            (each["subject"], each["point"]): ticking.Answer(
                each["answer"], each.get("remark", ""), frozenset(each.get("seen_remarks", ()))
            )
            for each in AnswersSerializer.of(request)["answers"]
        }
        ticking.answer(self.user, self.revision, answers)
        return Response({"left": len(ticking.unticked(self.revision))})


class Remarks(RevisionView):
    serializer_class = PointRemarkSerializer

    @extend_schema(responses=PointRemarkSerializer(many=True))
    def get(self, request: Request, **route: Any) -> Response:
        """The remarks on points, of this revision and the attempts before it, the oldest first"""
        rows = [
            {
                "id": each.comment.pk,
                "revision": each.comment.revision.number,
                "subject": each.key and each.key[0],
                "point": each.key and each.key[1],
                "person": each.comment.person,
                "text": each.comment.text,
                "settled_by": each.settled_by and each.settled_by.user.username,
            }
            for each in remarks_of(self.revision, points.required(self.revision))
        ]
        return self.page(rows)


class FileChecklistItems(RevisionView):
    serializer_class = ChecklistItemSerializer

    @extend_schema(responses=ChecklistItemSerializer(many=True))
    def get(self, request: Request, **route: Any) -> Response:
        """Every item of the checklist of a file that has points, and whether it is asked"""
        name = self.named(points.files_to_review(self.revision)).name
        _, items = points.items_of(self.revision, name)
        rows = [
            {"point": item.key, "text": item.text, "detail": item.detail, "standing": standing}
            for item, standing in items
        ]
        return self.page(rows)
