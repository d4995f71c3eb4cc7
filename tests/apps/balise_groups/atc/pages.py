"""The editor of an ATC group, filled in through Django's test client."""

import json

from django.urls import reverse

from apps.balise_groups.atc.display import layout
from apps.balise_groups.models import AtcGroup

FIXED, ERROR, DEFAULT = 0, -2, -1


def row_of(facility, label):
    return AtcGroup.objects.get(facility=facility, label=label)


def url(facility, view, label=None):
    own = [row_of(facility, label).pk] if label else []
    return reverse(f"atc_groups:{view}", args=[facility.pk, *own])


class Editor:
    """Posts what the page would: its fields as they were shown, and the code table."""

    def __init__(self, client, facility, view, label=None, query=""):
        self.client, self.facility = client, facility
        self.url = url(facility, view, label) + query
        self.page = client.get(self.url)
        form = self.page.context["form"]
        fields = [field for each in (form.main, *form.balises.values()) for field in each]
        self.fields = {
            field.html_name: field.value()
            for field in fields
            if field.value() is not None and field.value() is not False
        }
        self.fields["version"] = self.page.context.get("version", "")
        self.lines = self.page.context["sheet"]["sheet"]["lines"]

    def put(self, line, column, *texts):
        start = layout()["columns"].index(column)
        self.lines[line]["cells"][start : start + len(texts)] = texts
        return self

    def type(self, line, *texts):
        self.lines[line]["typed"] = list(texts)
        return self

    def _post(self, to, changes):
        return self.client.post(to, self.fields | {"sheet": json.dumps(self.lines)} | changes)

    def save(self, **changes):
        return self._post(self.url, changes)

    def live(self, **changes):
        return self._post(url(self.facility, "sheet"), changes).json()["lines"]

    def read(self):
        return self._post(
            url(self.facility, "offers"), {"stored": self.page.context["row"].pk}
        ).json()["read"]

    def offers(self, **changes):
        return dict(self._post(url(self.facility, "offers"), changes).json()["offers"])


def words(line, balise, key="cells"):
    cells = line["shown"]["hints"] if key == "hints" else line["cells"]
    return ",".join(cells[column] for column in layout()["words"][balise])


def faults(line):
    return " ".join(fault["text"] for fault in line["faults"])
