from typing import Any

from django.db import models

from apps.balise_groups.models import EtcsGroup
from apps.facilities.rows import ChildRow


class Packet(ChildRow):
    """A hand-entered packet as its line of text, which keeps repeated variables in order."""

    parent = models.ForeignKey(EtcsGroup, models.CASCADE, related_name="packets")
    text = models.TextField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["parent", "position"], name="packet_order")]

    @classmethod
    def columns_of(cls, part: str) -> dict[str, Any]:
        return {"text": part}

    @classmethod
    def data_of(cls, columns: dict[str, Any]) -> Any:
        return columns["text"]
