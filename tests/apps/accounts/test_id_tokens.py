"""ID tokens that a real provider would not give, from a mock one on loopback."""

import json
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl, urlsplit

import pytest
from django.contrib.auth import SESSION_KEY
from joserfc import jwt
from joserfc.jwk import ECKey, OctKey

from apps.accounts import identities

CLIENT, SECRET = "balisverk", "a secret that the client and the provider share"
KEY, OTHER_KEY = (ECKey.generate_key("P-256", {"kid": "1"}) for _ in range(2))


class Answering(BaseHTTPRequestHandler):
    def answer(self):
        self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.send_response(200)
        self.end_headers()
        self.wfile.write(json.dumps(self.server.answers[self.path]).encode())

    do_GET = do_POST = answer

    def log_message(self, *_):
        pass


@pytest.fixture
def provider(settings):
    with HTTPServer(("127.0.0.1", 0), Answering) as server:
        issuer = settings.OIDC_ISSUER = f"http://127.0.0.1:{server.server_port}"
        settings.OIDC_CLIENT_ID, settings.OIDC_CLIENT_SECRET = CLIENT, SECRET
        server.answers = {
            "/.well-known/openid-configuration": {
                "issuer": issuer,
                "authorization_endpoint": f"{issuer}/authorize",
                "token_endpoint": f"{issuer}/token",
                "jwks_uri": f"{issuer}/keys",
                "id_token_signing_alg_values_supported": ["ES256", "HS256", "none"],
            },
            "/keys": {"keys": [KEY.as_dict(private=False)]},
        }
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


def signed(claims, key=KEY, algorithm="ES256", **changes):
    """A claim that is changed to None is left out."""
    kept = {name: value for name, value in (claims | changes).items() if value is not None}
    return {"id_token": jwt.encode({"alg": algorithm, "kid": "1"}, kept, key)}


WRONG = {
    "expired": lambda claims: signed(claims, exp=claims["iat"] - 300, iat=claims["iat"] - 600),
    "no end": lambda claims: signed(claims, exp=None),
    "another audience": lambda claims: signed(claims, aud="another"),
    "another audience, asked for by us": lambda claims: signed(claims, aud="another", azp=CLIENT),
    "given to another client": lambda claims: signed(claims, aud=[CLIENT, "b"], azp="b"),
    "another nonce": lambda claims: signed(claims, nonce="another"),
    "no nonce": lambda claims: signed(claims, nonce=None, nonce_supported=False),
    "another issuer": lambda claims: signed(claims, iss="https://another.example.org"),
    "another key": lambda claims: signed(claims, OTHER_KEY),
    "the shared secret": lambda claims: signed(claims, OctKey.import_key(SECRET), "HS256"),
    "no token": lambda claims: {},
    "claims that nobody has signed": lambda claims: {"userinfo": claims},
    "not text": lambda claims: {"id_token": 1},
}


def test_only_a_right_id_token_logs_in_or_confirms(provider, designer, client, settings):
    def trip(start, token):
        asked = dict(parse_qsl(urlsplit(client.post(start)["Location"]).query))
        now = int(time.time())
        claims = {"iss": settings.OIDC_ISSUER, "sub": "7", "aud": CLIENT, "nonce": asked["nonce"]}
        claims |= {"iat": now, "auth_time": now, "exp": now + 300}
        provider.answers["/token"] = {"access_token": "a", "token_type": "Bearer"} | token(claims)
        client.get("/login/provider/return/", {"state": asked["state"], "code": "c"})
        return client.session

    identities.connect(designer, designer, "7")
    for start, gained in [
        ("/login/provider/", SESSION_KEY),
        ("/account/second-factor/", "confirmed"),
    ]:
        for name, token in WRONG.items():
            assert gained not in trip(start, token), name
        assert gained in trip(start, signed)
