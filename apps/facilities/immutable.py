"""Rows that are written once. The ORM refuses to alter or delete them."""

from collections.abc import Iterable
from typing import Any, ClassVar, NoReturn, Self, TypeVar

from django.db import models

M = TypeVar("M", bound="Immutable")


class Unalterable(Exception):
    """A fault in the calling code, never in a user's input."""


class ImmutableQuerySet(models.QuerySet[M]):
    def update(self, **values: Any) -> int:
        if not values.keys() <= set(self.model.alterable):
            raise Unalterable(f"{self.model.__name__} cannot be altered")
        return super().update(**values)

    def delete(self) -> NoReturn:
        raise Unalterable(f"{self.model.__name__} cannot be deleted")

    def bulk_update(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise Unalterable(f"{self.model.__name__} cannot be altered")

    def bulk_create(self, objs: Iterable[M], *args: Any, **kwargs: Any) -> list[M]:
        if kwargs.get("update_conflicts") or any(args[2:]):
            raise Unalterable(f"{self.model.__name__} cannot be altered")
        return super().bulk_create(objs, *args, **kwargs)


class Immutable(models.Model):
    alterable: ClassVar[tuple[str, ...]] = ()
    """Columns that say where the row stands in its life. The audit trail vouches for them."""

    objects: ClassVar[models.Manager[Self]] = ImmutableQuerySet.as_manager()

    class Meta:
        abstract = True
        base_manager_name = "objects"

    def save(self, **options: Any) -> None:
        if not self._state.adding or options.get("force_update") or options.get("update_fields"):
            raise Unalterable(f"{type(self).__name__} cannot be altered")
        super().save(force_insert=True, using=options.get("using"))

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise Unalterable(f"{type(self).__name__} cannot be deleted")

    def alter(self, **values: Any) -> None:
        type(self).objects.filter(pk=self.pk).update(**values)
        for name, value in values.items():
            setattr(self, name, value)
