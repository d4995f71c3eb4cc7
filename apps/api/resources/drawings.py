"""The drawings that the designer attaches or cites for the next revision."""

import base64
import io
from typing import Any

from django.http import FileResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.api.base_views import Download, FacilityView, Shown, a_file
from apps.api.bodies import Body
from apps.review import drawings, texts
from apps.review.models import Drawing


class DrawingSerializer(Shown):
    sha256 = serializers.CharField(
        source="content_id", allow_null=True, help_text="Null if it is only cited."
    )

    class Meta:
        model = Drawing
        fields = ["id", "reference", "name", "size", "sha256", "person"]


class NewDrawingSerializer(Body):
    reference = serializers.CharField(
        max_length=texts.LONGEST_LINE, help_text="The drawing's number, sheet and version."
    )
    name = serializers.CharField(max_length=255, required=False, help_text="That of its file.")
    content = serializers.CharField(required=False, help_text="Its file, in base64.")

    def validate_content(self, text: str) -> bytes:
        try:
            return base64.b64decode("".join(text.split()), validate=True)
        except ValueError:
            raise serializers.ValidationError(_("This must be base64.")) from None

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        if len(lacking := {"name", "content"}.difference(values)) == 1:
            why = _("A file needs both a name and a content.")
            raise serializers.ValidationError({lacking.pop(): [why]})
        return values


class Drawings(FacilityView):
    tag = "revisions"
    serializer_class = DrawingSerializer

    @extend_schema(responses=DrawingSerializer(many=True))
    def get(self, request: Request, **route: Any) -> Response:
        """The drawings that the next submission freezes"""
        return self.page(self.facility.drawings.order_by("pk"))

    @extend_schema(request=NewDrawingSerializer, responses={201: DrawingSerializer})
    def post(self, request: Request, **route: Any) -> Response:
        """Attach or cite a drawing. It replaces one with the same reference or file name"""
        values = NewDrawingSerializer.of(request)
        return self.one(drawings.add(self.user, self.facility, **values), 201)


class OneDrawing(Download, FacilityView):
    tag = "revisions"

    @extend_schema(responses=a_file("application/octet-stream"))
    def get(self, request: Request, pk: int, **route: Any) -> FileResponse:
        """The file of an attached drawing"""
        row = get_object_or_404(self.facility.drawings.exclude(content=None), pk=pk)
        assert row.content is not None
        return self.file(io.BytesIO(row.content.read()), row.name, "application/octet-stream")

    @extend_schema(responses={204: None})
    def delete(self, request: Request, pk: int, **route: Any) -> Response:
        """Remove a drawing. The revisions that hold it keep it"""
        row = get_object_or_404(self.facility.drawings, pk=pk)
        drawings.remove(self.user, self.facility, row.pk)
        return Response(status=204)
