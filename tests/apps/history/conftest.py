import pytest

from apps.facilities import editing
from apps.facilities.drafts import load_plan
from apps.facilities.rows import tables
from apps.history import services
from apps.history.timeline import Timeline
from telegrams.plan.model import SECTIONS
from telegrams.plan.validation import validated
from tests.apps.review.conftest import life, own_witness  # noqa: F401
from tests.plans import changed


class Draft:
    """Edits objects by their labels. Each edit gives the version that it made."""

    def __init__(self, user, facility):
        self.user, self.facility = user, facility

    @property
    def data(self):
        """Without the last running numbers, which never go back."""
        return load_plan(self.facility).data() | {"last_serials": None}

    def row(self, section, label):
        return tables()[section].objects.get(facility=self.facility, label=label)

    def item(self, section, label):
        return self.row(section, label).item()

    def add(self, section, **data):
        editing.add_item(self.user, self.facility, validated(SECTIONS[section], data))
        return self.facility.version

    def edit(self, section, label, path, value):
        row = self.row(section, label)
        item = validated(SECTIONS[section], changed(row.item().data(), path, value))
        editing.change_item(self.user, self.facility, row.pk, row.version, item)
        return self.facility.version

    def remove(self, section, label):
        row = self.row(section, label)
        editing.remove_item(self.user, self.facility, section, row.pk, row.version)
        return self.facility.version

    def history(self, section, label):
        return Timeline(self.facility).called(section, label)

    def back(self, service, *arguments):
        rollback = service(self.facility, *arguments)
        services.carry_out(self.user, self.facility, rollback.version, rollback)
        return rollback


@pytest.fixture
def draft(designer, facility):
    return Draft(designer, facility)
