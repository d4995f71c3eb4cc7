from typing import Any

from django import forms
from django.contrib.auth import password_validation
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import User


class UserForm(forms.ModelForm[User]):
    new_password = forms.CharField(
        label=_("New password"),
        strip=False,
        required=False,
        widget=forms.PasswordInput(attrs={"autocomplete": "new-password"}),
    )

    class Meta:
        model = User
        fields = [
            "username",
            "first_name",
            "last_name",
            "creates_facilities",
            "is_superuser",
            "is_active",
        ]
        labels = {
            "creates_facilities": _("May create facilities"),
            "is_superuser": _("Administrator"),
            "is_active": _("May log in"),
        }
        help_texts = {
            "username": "",
            "is_superuser": _("Manages users and roles. This gives no role in any facility."),
            "is_active": _(
                "An account is closed, never deleted, since its name is in the history."
            ),
        }

    def __init__(self, *args: Any, editor: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.label_suffix = ""
        self.fields["new_password"].required = self.instance.pk is None
        if self.instance.pk:
            self.fields["username"].disabled = True
        if self.instance.pk == editor.pk:
            for name in ("is_superuser", "is_active"):
                self.fields[name].disabled = True

    def clean_username(self) -> str:
        name: str = self.cleaned_data["username"]
        if User.objects.filter(username__iexact=name).exclude(pk=self.instance.pk).exists():
            raise forms.ValidationError(_("That user name is taken."))
        return name

    def clean_new_password(self) -> str:
        password: str = self.cleaned_data["new_password"]
        if password:
            named = User(username=self.cleaned_data.get("username", ""))
            password_validation.validate_password(password, named)
        return password

    def save(self, commit: bool = True) -> User:
        if self.cleaned_data["new_password"]:
            self.instance.set_password(self.cleaned_data["new_password"])
        return super().save(commit)
