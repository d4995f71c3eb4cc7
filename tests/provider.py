"""A real OpenID Connect provider, django-oidc-provider, in a process of its own on loopback.

    python -m tests.provider FOLDER

It reads the client's return address from standard input once it has printed its issuer. While
FOLDER holds a file named `careless`, it ignores `prompt` and `max_age`, as some providers do.
"""

import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

CLIENT, SECRET, PASSWORD = "balisverk", "client-secret", "at the provider"
PEOPLE = {"1": "approver", "2": "newcomer", "3": "Reviewer"}
"""By subject. Each has the address NAME@example.org."""

LOGIN = """<title>Provider</title><form method=post>{% csrf_token %}{{ form }}
<input type=hidden name=next value="{{ next }}"><button>Log in at the provider</button></form>"""

urlpatterns = []


class Provider:
    def __init__(self, folder, process):
        self.careless, self.process = folder / "careless", process
        self.issuer = process.stdout.readline().strip()
        self.variables = {
            "BALISVERK_OIDC_ISSUER": self.issuer,
            "BALISVERK_OIDC_CLIENT_ID": CLIENT,
            "BALISVERK_OIDC_CLIENT_SECRET": SECRET,
        }

    def admit(self, site):
        print(f"{site}/login/provider/return/", file=self.process.stdin, flush=True)
        assert self.process.stdout.readline() == "ready\n"


@contextmanager
def provider(folder):
    command = [sys.executable, "-m", "tests.provider", str(folder)]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=Path(__file__).parent.parent, **pipes) as process:
        try:
            yield Provider(folder, process)
        finally:
            process.kill()


def careless(view):
    def middleware(request):
        if Path(sys.argv[1], "careless").exists():
            request.GET = request.GET.copy()
            for name in ("prompt", "max_age"):
                request.GET.pop(name, None)
        return view(request)

    return middleware


def profile(claims, user):
    return claims | {"preferred_username": user.username, "email": user.email, "given_name": "Åsa"}


def serve(folder):
    import django
    from django.conf import settings

    loaders = [("django.template.loaders.locmem.Loader", {"registration/login.html": LOGIN})]
    settings.configure(
        SECRET_KEY="the provider's own",
        ALLOWED_HOSTS=["127.0.0.1"],
        ROOT_URLCONF=__name__,
        INSTALLED_APPS=[
            *(f"django.contrib.{name}" for name in ("auth", "contenttypes", "sessions")),
            "oidc_provider",
        ],
        MIDDLEWARE=[
            f"{__name__}.careless",
            "django.contrib.sessions.middleware.SessionMiddleware",
            "django.contrib.auth.middleware.AuthenticationMiddleware",
        ],
        TEMPLATES=[
            {
                "BACKEND": "django.template.backends.django.DjangoTemplates",
                "OPTIONS": {"loaders": loaders},
            }
        ],
        DATABASES={"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": folder / "db"}},
        PASSWORD_HASHERS=["django.contrib.auth.hashers.MD5PasswordHasher"],
        SESSION_COOKIE_NAME="provider_session",
        CSRF_COOKIE_NAME="provider_csrf",
        OIDC_USERINFO=f"{__name__}.profile",
    )
    django.setup()
    from django.contrib.auth.models import User
    from django.contrib.auth.views import LoginView
    from django.core.management import call_command
    from django.core.wsgi import get_wsgi_application
    from django.urls import include, path
    from oidc_provider.models import Client, ResponseType
    from waitress.server import create_server

    urlpatterns.append(path("accounts/login/", LoginView.as_view()))
    urlpatterns.append(path("openid/", include("oidc_provider.urls", namespace="oidc_provider")))
    server = create_server(get_wsgi_application(), host="127.0.0.1", port=0)
    print(f"http://127.0.0.1:{server.effective_port}/openid", flush=True)
    call_command("migrate", verbosity=0)
    call_command("creatersakey", stdout=sys.stderr)
    for subject, name in PEOPLE.items():
        User.objects.create_user(name, f"{name.lower()}@example.org", PASSWORD, pk=subject)
    client = Client(client_id=CLIENT, client_secret=SECRET, require_consent=False)
    client.redirect_uris = [input()]
    client.save()
    client.response_types.add(ResponseType.objects.get(value="code"))
    print("ready", flush=True)
    server.run()


if __name__ == "__main__":
    serve(Path(sys.argv[1]))
