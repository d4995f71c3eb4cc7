from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from apps.balise_groups.models import EtcsGroup
from apps.facilities.drafts import load_plan
from apps.facilities.models import Facility
from tests.plans import changed, hillared, plan_of
from tests.shared import shared


def previewed(browser, url, name, content):
    return browser.post(url, {"file": SimpleUploadedFile(name, content)}, follow=True)


def apply(browser, page):
    return browser.post(page.request["PATH_INFO"], {"apply": page.context["preview"].token})


def test_an_edited_export_changes_only_what_was_edited(browser, facility):
    url = reverse("export", args=[facility.pk, "plan", "railml"])
    assert "X, Y and Z" in browser.get(url).text
    content = browser.get(url, {"download": 1}).getvalue().replace(b"Pos 31", b"Pos 32")
    page = previewed(browser, reverse("exchange", args=[facility.pk]), "a.xml", content)
    assert {each.label for each in page.context["preview"].changes} == {"Pos 32"}
    assert "railML carries no words" in page.text
    apply(browser, page)
    assert load_plan(facility) == plan_of(changed(hillared(), "etcs_groups.9.name", "Pos 32"))


def test_the_31_example_becomes_a_facility_whose_groups_can_be_opened(browser):
    content = shared("data/railml31_example_4.railml").read_bytes()
    page = previewed(browser, reverse("import_new"), "example.railml", content)
    assert "provisional" in page.text
    assert browser.get(apply(browser, page).url, follow=True).status_code == 200
    assert len(load_plan(Facility.objects.get()).etcs_groups) == 40
    assert len(load_plan(Facility.objects.get()).points) == 22
    estimated = EtcsGroup.objects.get(label="B10")
    assert "UNKNOWN contents" in browser.get(estimated.get_absolute_url()).text
