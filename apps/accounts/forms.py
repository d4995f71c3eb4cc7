from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth import forms as auth
from django.contrib.auth import password_validation
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from apps.accounts import history, identities, second_factor
from apps.accounts.confirming import signing_takes_code
from apps.accounts.models import User


class UserForm(forms.ModelForm[User]):
    language = forms.ChoiceField(
        label=_("Language of e-mail"),
        required=False,
        choices=[("", _("As at the first login")), *settings.LANGUAGES],
    )
    new_password = forms.CharField(
        label=_("New password"),
        strip=False,
        required=False,
        widget=forms.PasswordInput(attrs={"autocomplete": "new-password"}),
    )
    new_subject = forms.CharField(
        label=_("Single sign-on subject"),
        max_length=255,
        required=False,
        show_hidden_initial=True,  # so that a stale page does not disconnect the account
        help_text=_("Who the person is at the provider. An account that has one has no password."),
    )
    remove_second_factor = forms.BooleanField(
        label=_("Remove the second factor"), required=False, help_text=_("For a lost phone.")
    )

    class Meta:
        model = User
        fields = [
            "username",
            "first_name",
            "last_name",
            "email",
            "language",
            "creates_facilities",
            "is_superuser",
            "is_active",
        ]
        labels = {
            "email": _("E-mail address"),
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
        self.label_suffix, self.editor, account = "", editor, self.instance
        self.initial["new_subject"] = account.subject if account.uses_provider else ""
        self.fields["new_password"].required = account.pk is None and not settings.OIDC_ISSUER
        self.fields["username"].disabled = account.pk is not None
        if account.pk == editor.pk:
            for name in ("is_superuser", "is_active", "new_subject"):
                self.fields[name].disabled = True
        if not settings.OIDC_ISSUER:
            del self.fields["new_subject"]
        if account.pk in (None, editor.pk) or not second_factor.is_set_up(account):
            del self.fields["remove_second_factor"]

    def clean_username(self) -> str:
        name: str = self.cleaned_data["username"]
        if self.instance.pk is None and User.objects.named_like(name).exists():
            raise forms.ValidationError(_("That user name is taken."))
        return name

    def clean_new_password(self) -> str:
        password: str = self.cleaned_data["new_password"]
        if password:
            named = User(username=self.cleaned_data.get("username", ""))
            password_validation.validate_password(password, named)
        return password

    def clean_new_subject(self) -> str:
        subject: str = self.cleaned_data["new_subject"]
        if subject and (holder := identities.holder_of(subject)) and holder != self.instance:
            raise forms.ValidationError(_("%(name)s has that subject.") % {"name": holder.username})
        if subject and self.cleaned_data.get("new_password"):
            raise forms.ValidationError(_("Give a password or a subject, not both."))
        return subject

    @transaction.atomic
    def save(self, commit: bool = True) -> User:
        values, account = self.cleaned_data, self.instance
        password = values["new_password"]
        if new := account.pk is None:
            account.set_password(password or None)
            account.save()
            history.created(self.editor, account)
        else:
            with history.changing(self.editor, account) as locked:
                for name in set(self.changed_data) & set(self.Meta.fields):
                    setattr(locked, name, values[name])
        if "new_subject" in self.changed_data and (values["new_subject"] or not new):
            identities.connect(self.editor, account, values["new_subject"])
        if password and not new:
            history.set_password(self.editor, account, password, "set")
        if values.get("remove_second_factor"):
            second_factor.remove(self.editor, account)
        return account


class LoginForm(auth.AuthenticationForm):
    def confirm_login_allowed(self, user: Any) -> None:
        super().confirm_login_allowed(user)
        if not user.uses_password:
            raise forms.ValidationError(_("This account logs in with single sign-on."))


class OwnPasswordForm(auth.PasswordChangeForm):
    user: User

    def save(self, commit: bool = True) -> User:
        history.set_password(self.user, self.user, self.cleaned_data["new_password1"], "changed")
        return self.user


class ResetPasswordForm(auth.SetPasswordForm):  # type: ignore[type-arg]
    user: User

    def save(self, commit: bool = True) -> User:
        history.set_password(self.user, self.user, self.cleaned_data["new_password1"], "reset")
        return self.user


class ForgottenPasswordForm(forms.Form):
    name = forms.CharField(label=_("User name or e-mail address"), max_length=254)


def _code_field(required: bool) -> forms.CharField:
    attributes = {"autocomplete": "one-time-code", "autocapitalize": "none", "required": True}
    return forms.CharField(
        label=_("One-time code"),
        max_length=20,
        required=required,
        widget=forms.TextInput(attributes),
        help_text=_("From your authenticator app."),
    )


class CodeForm(forms.Form):
    code = _code_field(required=True)


class ConfirmingForm(forms.Form):
    """Has the password field that `confirming.confirm` needs, unless the provider is asked."""

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not user.uses_provider:
            self.fields["password"] = forms.CharField(
                label=_("Your password"),
                strip=False,
                widget=forms.PasswordInput({"autocomplete": "current-password"}),
            )


class SigningForm(ConfirmingForm):
    """Has the fields that `confirming.confirm_signer` needs of this user."""

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, user=user, **kwargs)
        self.by_provider = user.uses_provider
        self.lacks_second_factor = signing_takes_code() and not second_factor.is_set_up(user)
        if signing_takes_code():
            # The form that returns from the provider has given its code already.
            self.fields["code"] = _code_field(required=False)
