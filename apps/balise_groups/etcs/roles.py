"""The form of one role. It shows, and saves, only the keys that the chosen role uses."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.facilities.editor.fields import (
    AddressField,
    DirectionField,
    FlagField,
    NameField,
    NumberField,
    WholeField,
)
from apps.facilities.editor.forms import PartForm
from telegrams.derive.etcs.roles import ROLES

SHORT = "+short"

# A variant is a role, or a role with `short`. static/ertms.js names them the same way.
KEYS: dict[str, tuple[str, ...]] = {
    **{name: (*kind.needs, *kind.allows) for name, kind in ROLES.items()},
    **{name + SHORT: kind.keys for name, kind in ROLES.items() if kind.short_needs},
}


def _choices() -> list[tuple[str, str]]:
    return [("", ""), *((name, f"{name}: {kind.title}") for name, kind in ROLES.items())]


def _variant(role: object, short: object) -> str:
    return f"{role}{SHORT}" if short and f"{role}{SHORT}" in KEYS else str(role)


class RoleForm(PartForm):
    role = forms.ChoiceField(label=_("Role"), choices=_choices)
    inbound = DirectionField(
        label=_("Inbound"),
        required=False,
        help_text=_("Towards E2/E3, or in from a PSA or workshop, unless the role says otherwise."),
    )
    border = NameField(
        "etcs_groups",
        label=_("Border group"),
        required=False,
        help_text=_("The LTO that it names."),
    )
    ack_seconds = NumberField(
        label=_("Acknowledgement time (s)"),
        required=False,
        help_text=_("Above 8 and below 25. Empty gives 12."),
    )
    rbc_rising = NameField("rbcs", label=_("Takes over towards rising km"), required=False)
    rbc_falling = NameField("rbcs", label=_("Takes over towards falling km"), required=False)
    level = forms.CharField(
        label=_("Level in force"), required=False, help_text=_("Such as L2, or NTC:22 for ATC STM.")
    )
    short = FlagField(label=_("Short connecting track"))
    route = NameField(
        "routes", label=_("Route"), required=False, help_text=_("The authority follows it.")
    )
    timer_seconds = WholeField(
        label=_("End section timer (s)"),
        required=False,
        help_text=_("The normal running time to the end of the route."),
    )
    switchable = FlagField(
        label=_("Switchable"),
        help_text=_("Packet 41 is sent only while a route leads over the border."),
    )
    input = WholeField(
        label=_("Coder input"),
        required=False,
        help_text=_("On when trains may proceed. Not needed under an interlocking."),
    )
    national_values = FlagField(label=_("Send the national values"))
    stop_shunting = FlagField(
        label=_("Stop shunting outbound"), help_text=_("Packets 132 and 135.")
    )
    stop_shunting_inbound = FlagField(
        label=_("Stop shunting inbound"), help_text=_("Packets 132 and 135.")
    )
    open_outbound = FlagField(label=_("Open a session outbound too"), initial=True)
    keep_level = FlagField(label=_("List E2/E3 as second choice"))
    until = AddressField(
        label=_("Until km"),
        required=False,
        help_text=_("Empty runs to the next Km group of this direction."),
    )

    @property
    def variant(self) -> str:
        return _variant(self["role"].value(), self["short"].value())

    def variants_with(self, key: str) -> list[str]:
        """A key that is stored, or has a finding, stays in view for as long as the role stays."""
        variants = [variant for variant, keys in KEYS.items() if key in keys]
        if key in self.part or key in self.notes:
            variants.append(_variant(self.part.get("role"), self.part.get("short")))
        return variants

    def clean(self) -> None:
        for key in self.fields:
            if key != "role" and self.variant not in self.variants_with(key):
                self.errors.pop(key, None)
                self.cleaned_data[key] = None

    def options(self) -> Iterator[dict[str, Any]]:
        variant = self.variant
        for entry in self.entries():
            if (key := entry["field"].name) != "role":
                variants = self.variants_with(key)
                yield entry | {"variants": " ".join(variants), "used": variant in variants}

    def kinds(self) -> Iterator[dict[str, Any]]:
        chosen = self["role"].value()
        for name, kind in ROLES.items():
            yield {"kind": kind, "variants": f"{name} {name}{SHORT}", "used": name == chosen}
