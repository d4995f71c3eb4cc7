"""The pages for tokens, and the API's own description."""

from django import forms
from django.contrib import messages
from django.db.models import F, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST, require_safe
from drf_spectacular import renderers
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.views import administrator
from apps.api import tokens
from apps.api.description import description
from apps.api.models import Token
from apps.facilities.access import Request
from apps.facilities.browsing import page_of, search_text
from apps.facilities.editor.views.base import posted


class TokenForm(forms.Form):
    name = forms.CharField(
        label=_("Name"), max_length=100, help_text=_("The program or computer that will use it.")
    )
    days = forms.IntegerField(
        label=_("Valid for (days)"), min_value=1, max_value=tokens.LONGEST_LIFE, initial=90
    )


@never_cache
@require_http_methods(["GET", "POST"])
def own_tokens(request: Request) -> HttpResponse:
    """No redirect follows a new token: its secret would have to be stored on the way."""
    form, secret = TokenForm(posted(request)), None
    if form.is_valid():
        form, secret = TokenForm(), tokens.create_token(request.user, **form.cleaned_data)
    page = page_of(request, _ordered(request.user.tokens.all()))
    return render(request, "api/tokens.html", {"form": form, "secret": secret, "page": page})


@require_safe
def all_tokens(request: Request) -> HttpResponse:
    administrator(request)
    found = Token.objects.filter(user__username__icontains=search_text(request))
    page = page_of(request, _ordered(found))
    return render(request, "api/all_tokens.html", {"page": page, "everyone": True})


@require_POST
def revoke(request: Request, pk: int) -> HttpResponse:
    token = get_object_or_404(Token, pk=pk)
    tokens.revoke_token(request.user, token)
    messages.success(request, _("The token %(name)s is revoked.") % {"name": token.name})
    return redirect("all_tokens" if "everyone" in request.POST else "tokens")


@require_safe
def docs(request: Request) -> HttpResponse:
    return render(request, "api/docs.html")


class OpenDescription(APIView):
    """JSON, or YAML if Accept asks for that."""

    schema = None
    authentication_classes = permission_classes = ()
    renderer_classes = (
        renderers.OpenApiJsonRenderer2,
        renderers.OpenApiJsonRenderer,
        renderers.OpenApiYamlRenderer2,
        renderers.OpenApiYamlRenderer,
    )

    def get(self, request: Request) -> Response:
        return Response(description())


def _ordered(found: QuerySet[Token]) -> QuerySet[Token]:
    return found.select_related("user").order_by(F("revoked").desc(nulls_first=True), "-pk")
