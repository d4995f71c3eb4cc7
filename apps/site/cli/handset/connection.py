"""The way to the server. The token goes only where it is safe, and a cut call is made again."""

import ipaddress
import json
import re
import ssl
from contextlib import suppress
from http.client import HTTPException, IncompleteRead
from typing import Any, TypeVar
from urllib.error import HTTPError, URLError
from urllib.parse import urlsplit
from urllib.request import HTTPRedirectHandler, ProxyHandler, Request, build_opener

from pydantic import BaseModel, ValidationError
from tenacity import Retrying, retry_if_exception, stop_after_attempt, wait_chain, wait_fixed

from telegrams.messages import Refusal, current_language, msg

PAUSES: tuple[float, ...] = (0.5, 2, 5)
"""Seconds before each new attempt. Every call is safe to repeat."""
TIMEOUT = 120
LARGEST_ANSWER = 256 * 2**20

_GATEWAY = (502, 503, 504)

Answer = TypeVar("Answer", bound=BaseModel)


class _Error(BaseModel):
    message: str


class _NoRedirects(HTTPRedirectHandler):
    def redirect_request(self, *args: Any, **kwargs: Any) -> None:
        return None


class Connection:
    def __init__(self, address: str, token: str) -> None:
        self.address, local = _checked(address)
        if not re.fullmatch(r"bvd_[A-Za-z0-9_-]+", token):
            raise Refusal(msg("This is not a device's token. Such a token begins with bvd_."))
        self._token = token
        # A proxy would see a token that is sent in plain HTTP.
        self._opener = build_opener(_NoRedirects, ProxyHandler({} if local else None))

    def ask(self, path: str, shape: type[Answer], body: object = None) -> Answer:
        """A GET, or with a body a POST."""
        request = Request(
            f"{self.address}/api/v1/handset/{path}",
            None if body is None else json.dumps(body).encode(),
            {
                "Authorization": f"Bearer {self._token}",
                "Accept": "application/json",
                "Accept-Language": current_language(),
                "Content-Type": "application/json",
            },
        )
        status, content = self._persist(request)
        if 300 <= status < 400:
            raise Refusal(
                msg("The server redirects, and the token does not follow. Give its final address.")
            )
        try:
            if status == 200:
                return shape.model_validate_json(content)
            cause = _Error.model_validate_json(content).message
        except ValidationError:
            raise Refusal(
                msg(
                    "The answer from {address} is not Balisverk's (HTTP {status}).",
                    address=self.address,
                    status=status,
                )
            ) from None
        raise Refusal(msg("The server refused: {cause}", cause=cause))

    def _persist(self, request: Request) -> tuple[int, bytes]:
        attempts = Retrying(
            retry=retry_if_exception(_may_pass),
            stop=stop_after_attempt(len(PAUSES) + 1),
            wait=wait_chain(*map(wait_fixed, PAUSES)),
            reraise=True,
        )
        try:
            return attempts(self._exchange, request)
        except (OSError, HTTPException) as error:
            raise Refusal(
                msg(
                    "The connection to {address} failed: {cause}. It is safe to run the command "
                    "again.",
                    address=self.address,
                    cause=str(_cause(error)).rstrip("."),
                )
            ) from None

    def _exchange(self, request: Request) -> tuple[int, bytes]:
        try:
            response = self._opener.open(request, timeout=TIMEOUT)
        except HTTPError as error:
            response = error
        with response:
            if response.status in _GATEWAY:
                told = f"HTTP {response.status}"
                with suppress(ValidationError):
                    told += f", {_Error.model_validate_json(response.read(2**16)).message}"
                raise URLError(told)
            content = response.read(LARGEST_ANSWER)
            # Balisverk gives the length of every answer; a proxy may send it in chunks instead.
            chunked = "Transfer-Encoding" in response.headers
            if not chunked and response.headers.get("Content-Length") != str(len(content)):
                raise IncompleteRead(content)
            return response.status, content


def route(facility: int, awaiting: int | None, name: str) -> str:
    return f"facilities/{facility}/{name}/" + (f"?awaiting={awaiting}" if awaiting else "")


def _cause(error: BaseException) -> object:
    return error.reason if isinstance(error, URLError) else error


def _may_pass(error: BaseException) -> bool:
    """Whether another attempt could succeed."""
    return isinstance(error, OSError | HTTPException) and not isinstance(
        _cause(error), ssl.SSLCertVerificationError
    )


def _checked(address: str) -> tuple[str, bool]:
    """The address without its last slash, and whether it is this computer."""
    try:
        parts = urlsplit(address)
        usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        usable = False
    if not usable or re.search(r"[^!-~]|[@?#\\]", address):
        raise Refusal(msg("Give the server as https://HOST, without a user name or a query."))
    local = _is_loopback(parts.hostname or "")
    if parts.scheme == "http" and not local:
        raise Refusal(msg("Plain http would expose the token. Use https to another computer."))
    return address.rstrip("/"), local


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
