from html.parser import HTMLParser

import pytest
from django.urls import reverse

from apps.balise_groups.models import EtcsGroup
from apps.facilities.lifecycle import create_facility
from tests.plans import eurobalises, plan_of


class Controls(HTMLParser):
    """What a browser would send for the controls in some HTML, and where to."""

    def __init__(self, html):
        super().__init__()
        self.data, self.action, self.open = {}, None, None
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        if "data-refresh" in attrs:
            self.data, self.action = {}, attrs["action"]
        elif tag in ("select", "textarea"):
            self.open = (tag, attrs["name"])
            self.data[attrs["name"]] = ""
        elif tag == "option" and "selected" in attrs:
            self.data[self.open[1]] = attrs["value"]
        elif tag == "input" and attrs.get("type") != "checkbox":
            self.data[attrs["name"]] = attrs.get("value", "")
        elif "checked" in attrs:
            self.data[attrs["name"]] = "on"

    def handle_data(self, data):
        if self.open and self.open[0] == "textarea":
            self.data[self.open[1]] += data

    def handle_endtag(self, tag):
        if tag == "textarea":
            self.open = None


@pytest.fixture
def controls():
    return Controls


@pytest.fixture
def group(designer):
    """group(packets=[...]) gives the row of the only group of a new facility."""

    def create(version="2.1", **keys):
        facility = create_facility(designer, plan_of(eurobalises(keys, version=version)))
        return EtcsGroup.objects.get(facility=facility)

    return create


@pytest.fixture
def url():
    return lambda view, row, *index: reverse(
        f"packets:{view}", args=[row.facility_id, row.pk, *index]
    )


@pytest.fixture
def save(browser):
    """Submit a page of the editor, with some controls changed."""

    def submit(page, **changes):
        form = Controls(page.text)
        return browser.post(form.action, form.data | changes)

    return submit
