"""Reads the sign-in file, and refuses a set-up that is broken or lets in other organisations."""

from __future__ import annotations

import codecs
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from blend.domain.errors import refusal
from blend.domain.roles import Role
from blend.i18n import Text

USUAL_HOURS = 12
SHORTEST_SECRET = 32
_PUBLISHED_SECRETS = ("a long random string", "replace with a long random string")  # in the manual
_LISTS = {
    "viewers": Role.VIEWER,
    "floor": Role.FLOOR,
    "allowed": Role.PLANNER,
}  # the last that has a person holds
_NEW_SECRET = Text(
    "Put in its place what this prints: {command}",
    command='python -c "import secrets; print(secrets.token_hex())"',
)
_SERVER_KEYS = ("redirect_uri", "cookie_secret")
_PROVIDER_KEYS = ("client_id", "client_secret", "server_metadata_url")
_ENTRA_HOSTS = {
    "login.microsoftonline.com",
    "login.microsoftonline.us",
    "login.partner.microsoftonline.cn",
    "login.microsoft.com",
    "login.windows.net",
}
_PERSONAL_ACCOUNTS = "9188040d-6c67-4c5b-b112-36a304b66dad"  # the tenant behind /consumers
_SHARED_TENANTS = {"common", "organizations", "consumers", _PERSONAL_ACCOUNTS}


@dataclass(frozen=True)
class Policy:
    host: str  # the name under which people reach this server
    roles: Mapping[str, Role]  # by address, case-folded
    entra_tenant: str = ""  # empty for any other provider
    one_organisation: bool = False  # the file says that only the mill gives out this provider's addresses
    hours: float = USUAL_HOURS  # that a sign-in lasts
    warning: Text | None = None


def read_secrets(file: Path) -> dict[str, Any]:
    """Accepts only what Streamlit, which reads the file again for itself, can read."""
    if file.suffix != ".toml":
        text = Text(
            "The sign-in file's name must end in .toml. Rename it. Windows may hide a .txt at the end of the name."
        )
        raise refusal(file.name, text)
    try:
        content = file.read_bytes()
    except OSError as error:
        text = Text("The sign-in file cannot be opened. Check its name and its folder.")
        raise refusal(file.name, text) from error
    wrong_encoding = Text(
        "The sign-in file must be plain UTF-8. In Notepad, choose Save as and the encoding “UTF-8”, not “UTF-8 with BOM”, “UTF-16” or “ANSI”."
    )
    if content.startswith(codecs.BOM_UTF8) or b"\0" in content:
        raise refusal(file.name, wrong_encoding)
    try:
        return tomllib.loads(content.decode())
    except UnicodeDecodeError as error:
        raise refusal(file.name, wrong_encoding) from error
    except tomllib.TOMLDecodeError as error:
        raise refusal(file.name, _expected_form()) from error


def policy_of(secrets: Mapping[str, Any], file_name: str) -> Policy:
    auth, access = _section(secrets, "auth"), _section(secrets, "access")
    provider = _section(auth, "default") or auth  # as Streamlit chooses
    values = [*map(auth.get, _SERVER_KEYS), *map(provider.get, _PROVIDER_KEYS)]
    roles = {person: role for name, role in _LISTS.items() for person in _addresses(access.get(name))}
    if Role.PLANNER not in roles.values() or not all(value and isinstance(value, str) for value in values):
        raise refusal(file_name, _expected_form())
    host, provider_host = _host(auth["redirect_uri"]), _host(provider["server_metadata_url"])
    if not host or not provider_host:
        raise refusal(file_name, Text("redirect_uri and server_metadata_url must be whole web addresses."))

    tenant = urlsplit(provider["server_metadata_url"]).path.strip("/").partition("/")[0].lower()
    is_entra = provider_host in _ENTRA_HOSTS
    if tenant in _SHARED_TENANTS:
        text = Text(
            "With /{tenant} in server_metadata_url, accounts from outside your organisation can sign in. Put your Directory (tenant) ID in its place, and register the app for that organisation only.",
            tenant=tenant,
        )
        raise refusal(file_name, text)
    one_organisation = access.get("one_organisation", False)
    if not isinstance(one_organisation, bool):
        raise refusal(file_name, Text("Write one_organisation as true or false, without quotation marks."))
    if not all(isinstance(access.get(name, []), list) for name in _LISTS):
        raise refusal(file_name, Text("Write viewers and floor as lists in square brackets, like allowed."))
    hours = access.get("sign_in_hours", USUAL_HOURS)
    if type(hours) not in (int, float) or not hours > 0:
        raise refusal(file_name, Text("Write sign_in_hours as a number above 0, without quotation marks."))
    warning = _doubt_about(auth["cookie_secret"], file_name)
    return Policy(host, roles, tenant if is_entra else "", one_organisation, hours, warning)


def _doubt_about(secret: str, file_name: str) -> Text | None:
    """Whoever knows the secret can sign in as anybody."""
    if secret.strip().casefold() in _PUBLISHED_SECRETS:
        text = Text(
            "cookie_secret is the manual's example, which anybody can read. {remedy}", remedy=_NEW_SECRET
        )
        raise refusal(file_name, text)
    if len(secret) < SHORTEST_SECRET:
        return Text(
            "The sign-in file's cookie_secret is short enough to be guessed. {remedy}", remedy=_NEW_SECRET
        )
    return None


def _expected_form() -> Text:
    return Text(
        "The sign-in file must be TOML, with {keys} under [auth] and a list called allowed under [access].",
        keys=_SERVER_KEYS + _PROVIDER_KEYS,
    )


def _section(table: Mapping[str, Any], name: str) -> Mapping[str, Any]:
    section = table.get(name)
    return section if isinstance(section, Mapping) else {}


def _addresses(listed: object) -> frozenset[str]:
    people = listed if isinstance(listed, list) else []
    return frozenset(person.strip().casefold() for person in people if isinstance(person, str)) - {""}


def _host(address: str) -> str:
    try:
        return urlsplit(address).hostname or ""
    except ValueError:
        return ""
