"""A coder's page: how it is wired, and the test bench."""

from functools import cached_property
from typing import Any

from django.http import HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_safe

from apps.coders import models
from apps.coders.wiring import bench_of, group_urls
from apps.facilities.access import Request, facility_view
from apps.facilities.models import Facility
from telegrams.atc.coders import FLASHING, INPUTS, OFF, ON, InputUse
from telegrams.atc.meanings import describe
from telegrams.atc.words import BALISE_ORDER, ErrorCode, Xyz
from telegrams.derive.bench import Bench, Response
from telegrams.derive.coding import AnyCoding
from telegrams.etcs.telegram import Telegram
from telegrams.etcs.text import packet_text
from telegrams.messages import Refusal, verbatim
from telegrams.plan.atc import Coder
from telegrams.printouts.states import state_title

STATES = {OFF: gettext_lazy("off"), ON: gettext_lazy("on"), FLASHING: gettext_lazy("flashing")}

# The regulation's own words, in either language (K161168)
USES = {InputUse.FLASH: "Flash", InputUse.STEADY: "Steady"}


class CoderPage:
    """`query` sets the bench: `i1` to `i12`, and `fault`. Nothing is worked out until shown."""

    states = STATES

    def __init__(self, facility: Facility, coder: Coder, query: QueryDict) -> None:
        self.facility, self.coder = facility, coder
        self.levels = [query.get(f"i{number}", OFF) for number in range(1, INPUTS + 1)]
        self.fault = query.get("fault", "" if coder.has_inputs else str(ErrorCode.DEFAULT.value))

    @cached_property
    def bench(self) -> Bench:
        return bench_of(self.facility, self.coder)

    @cached_property
    def _urls(self) -> dict[tuple[str, str], str]:
        return group_urls(self.facility, self.coder)

    def _link(self, coding: AnyCoding) -> dict[str, str]:
        group = coding.group
        return {"label": group.label, "url": self._urls.get((group.section, group.label), "")}

    def channels(self) -> list[dict[str, Any]]:
        return [
            {"channel": each, "balises": [(self._link(c), name) for c, name in each.balises]}
            for each in self.bench.channels
        ]

    def inputs(self) -> list[dict[str, Any]]:
        return [
            {
                "input": each,
                "level": level,
                "uses": [(self._link(c), USES[u]) for c, u in each.uses],
            }
            for each, level in zip(self.bench.inputs, self.levels, strict=False)
        ]

    def faults(self) -> list[tuple[str, str]]:
        possible = ErrorCode if self.coder.has_inputs else (ErrorCode.DEFAULT,)
        return [(str(fault.value), f"{fault.value}: {fault.label}") for fault in possible]

    @cached_property
    def outcome(self) -> dict[str, Any]:
        try:
            setting, responses = self._run()
        except Refusal as refusal:
            return {"refusal": refusal}
        groups = [(self._link(each.coding), each, _balises(each)) for each in responses]
        return {"setting": setting, "groups": groups}

    def _run(self) -> tuple[str, list[Response]]:
        if not self.fault:
            inputs = "".join(level if level in STATES else "?" for level in self.levels)
            return inputs, self.bench.on_inputs(inputs)
        for fault in ErrorCode:
            if self.fault == str(fault.value):
                return str(fault.label), self.bench.on_fault(fault)
        raise Refusal(verbatim(_("A fault is 1 to 5.")))


def _balises(response: Response) -> list[dict[str, Any]]:
    sent = {name: each.telegram for name, each in response.sent.items() if each}
    words = {name: xyz for name in BALISE_ORDER if isinstance(xyz := sent.get(name), Xyz)}
    meanings = {str(name): meaning for name, meaning in describe(words).items()}
    found = []
    for name, emission in response.sent.items():
        telegram = sent.get(name)
        found.append(
            {
                "name": name,
                "state": emission and state_title(emission),
                "words": telegram if isinstance(telegram, Xyz) else None,
                "meaning": meanings.get(name),
                "telegram": _eurobalise(telegram) if isinstance(telegram, Telegram) else None,
            }
        )
    return found


def _eurobalise(telegram: Telegram) -> list[str]:
    return [f"M_MCOUNT={telegram.header.m_mcount}", *map(packet_text, telegram.packets)]


@require_safe
@facility_view()
def outcome(request: Request, facility: Facility, pk: int) -> HttpResponse:
    coder = get_object_or_404(models.Coder, facility=facility, pk=pk).item()
    return render(request, "coders/outcome.html", {"page": CoderPage(facility, coder, request.GET)})
