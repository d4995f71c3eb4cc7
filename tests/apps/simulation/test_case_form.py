"""The ETCS conditions of a case, as its form offers them."""

from apps.simulation.views.forms import CaseForm
from telegrams.derive.design import derive
from telegrams.simulation.case import Case
from telegrams.simulation.choices import Choices
from tests.plans import plan_of
from tests.simulation import exempelby


def test_the_radio_and_the_covers_go_through_the_form():
    design = derive(plan_of(exempelby()))
    choices = Choices(design, design.plan.routes[0])
    case = Case(route="Into E2", train="Default", radio=False, covers={"New siding": "lifted"})
    shown = {each.name: each.value() for each in CaseForm(choices, like=case).conditions()}
    form = CaseForm(choices, {name: value for name, value in shown.items() if value})
    assert (form.errors, form.case) == ({}, case)
