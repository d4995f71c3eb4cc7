"""Pages that lay out several groups from a few answers, and show them before they are saved."""

from dataclasses import asdict, fields
from typing import Any, ClassVar

from django import forms
from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods
from django_stubs_ext import StrOrPromise

from apps.accounts.models import Role
from apps.balise_groups.etcs import proposals
from apps.facilities import editing
from apps.facilities.access import Request, facility_view
from apps.facilities.drafts import elsewhere, load_plan
from apps.facilities.editor.fields import (
    DIRECTIONS,
    AddressField,
    FlagField,
    NumberField,
    WholeField,
)
from apps.facilities.editor.forms import PartForm
from apps.facilities.editor.views.base import posted
from apps.facilities.models import Facility
from telegrams.derive.design import Elsewhere
from telegrams.derive.etcs import assistant
from telegrams.messages import Refusal, msg, verbatim
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.km import Km
from telegrams.plan.model import Plan

MOST_GROUPS = 500
SHOWN_FINDINGS = 100


class LengthField(NumberField):
    def clean(self, value: Any) -> Any:
        length = super().clean(value)
        if length is not None and (length <= 0 or length * 1000 % 1):
            raise forms.ValidationError(_("Enter a length above 0, with three decimals at most."))
        return length


class Questions(PartForm):
    title: ClassVar[StrOrPromise]
    introduction: ClassVar[StrOrPromise]

    track = forms.ChoiceField(label=_("Track"))
    rbc = forms.ChoiceField(label="RBC", required=False)
    first_nid_bg = WholeField(
        label=_("First NID_BG"),
        min_value=0,
        max_value=assistant.LAST_NID_BG,
        help_text=_("Numbers that are taken, here or in another facility, are skipped."),
    )

    def __init__(self, data: QueryDict | None, plan: Plan, others: Elsewhere) -> None:
        super().__init__(
            data, part={"first_nid_bg": assistant.next_free_nid_bg(plan, None, others)}
        )
        self.plan, self.others = plan, others
        for key, items in (("track", plan.tracks), ("rbc", plan.rbcs)):
            field: Any = self.fields[key]
            field.choices = [("", "")] * (len(items) != 1) + [(x.label, x.label) for x in items]
            field.required = bool(items) or field.required

    def groups(self) -> tuple[EtcsGroup, ...]:
        """Of a valid form. Raises `Refusal`."""
        raise NotImplementedError


class BorderQuestions(Questions):
    title = _("Lay out a system border")
    introduction = _(
        "Gives the seven groups of a border. An empty distance follows from the line speed. "
        "Balisverk does not know the placing rules of TDOK 2013:0629, so check the result "
        "against them."
    )

    km = AddressField(label=_("Km of the border"), help_text=_("Where the LTO_e2/3 lies."))
    inbound = forms.ChoiceField(label=_("E2/E3 lies towards"), choices=[("", ""), *DIRECTIONS])
    new_network = FlagField(
        label=_("New radio network"), help_text=_("Gives trains 40 s more to register.")
    )
    rt = LengthField(label="RT", required=False)
    re = LengthField(label="RE", required=False)
    lta_in = LengthField(label="LTA_e2/3", required=False)
    taf = LengthField(label="aTAF", required=False)
    lto_out = LengthField(label="LTO_stm/e1", required=False)
    lta_out = LengthField(label="LTA_stm/e1", required=False)

    field_order = ["track", "km", "inbound"]
    sections = {"rt": _("Metres before the border"), "lto_out": _("Metres inside E2/E3")}

    def groups(self) -> tuple[EtcsGroup, ...]:
        given = self.cleaned_data
        answers = assistant.BorderAnswers(
            given["track"],
            Km.parse(given["km"]),
            given["inbound"],
            given["first_nid_bg"],
            given["rbc"] or None,
            assistant.Spacings(**{x.name: given[x.name] for x in fields(assistant.Spacings)}),
            given["new_network"],
        )
        for key, length in asdict(assistant.border_spacings(self.plan, answers)).items():
            self.fields[key].widget.attrs["placeholder"] = str(verbatim(length))
        return assistant.system_border(self.plan, answers, self.others)


class PositionQuestions(Questions):
    title = _("Lay out position groups")
    introduction = _(
        "Gives one Pos group at the start, and then one at each spacing as far as the end. "
        "Take the spacing from TDOK 2013:0626, which Balisverk does not know."
    )

    start = AddressField(label=_("From km"))
    end = AddressField(label=_("To km"))
    spacing = LengthField(
        label=_("Between the groups (m)"), help_text=_("True metres, through irregular kilometres.")
    )

    field_order = ["track", "start", "end", "spacing"]

    def groups(self) -> tuple[EtcsGroup, ...]:
        given = self.cleaned_data
        groups = assistant.position_groups(
            self.plan,
            given["track"],
            Km.parse(given["start"]),
            Km.parse(given["end"]),
            given["spacing"],
            given["first_nid_bg"],
            given["rbc"] or None,
            self.others,
        )
        if len(groups) > MOST_GROUPS:
            raise Refusal(
                msg(
                    "This gives {count} groups, and one run holds {most} at most.",
                    count=len(groups),
                    most=MOST_GROUPS,
                )
            )
        return groups


@require_http_methods(["GET", "POST"])
@facility_view(Role.DESIGNER)
def lay_out(request: Request, facility: Facility, questions: type[Questions]) -> HttpResponse:
    plan, others = load_plan(facility), elsewhere(facility)
    form = questions(posted(request), plan, others)
    context: dict[str, Any] = {"form": form, "plan": plan}
    if plan.etcs and form.is_valid():
        try:
            groups = form.groups()
            digest = proposals.digest(groups)
            if request.POST.get("save") == digest:
                editing.add_items(request.user, facility, groups)
                messages.success(request, _("Groups saved: %(total)s.") % {"total": len(groups)})
                return redirect("etcs_groups:list", facility.pk)
        except Refusal as refusal:
            context["refusal"] = refusal
        else:
            findings = proposals.new_findings(plan, groups, others)
            context |= {
                "digest": digest,
                "groups": proposals.with_gaps(plan, groups),
                "findings": findings[:SHOWN_FINDINGS],
                "more": len(findings[SHOWN_FINDINGS:]),
            }
    return render(request, "balise_groups/etcs/assistant.html", context)
