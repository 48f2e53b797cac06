"""Decides, from what the provider says of an account, under which address it may enter."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from blend.domain.errors import InputError
from blend.i18n import Text
from blend.sign_in.policy import Policy

Claims = Mapping[str, Any]
_TENANT_ID = re.compile(r"[0-9a-f-]{36}")  # a tenant may also be named by its domain


def admit(claims: Claims, policy: Policy) -> str:
    """Returns the account's address on the list, or raises with the reason to tell the person."""
    if _TENANT_ID.fullmatch(policy.entra_tenant) and _claim(claims, "tid").lower() != policy.entra_tenant:
        # A sign-in outlives a change of the set-up.
        raise InputError(
            Text("This account belongs to another organisation. Sign in with your mill account.")
        )
    trusted = _trusted_addresses(claims, policy)
    if listed := [address for address in trusted if address.casefold() in policy.roles]:
        return max(listed, key=lambda address: policy.roles[address.casefold()])
    if trusted:
        raise InputError(
            Text(
                "{person} is not on the list of who may enter. Ask whoever runs this server.",
                person=trusted[0],
            )
        )
    raise InputError(_why_untrusted(claims, policy))


def has_ended(claims: Claims, policy: Policy, now: float) -> bool:
    """Counted from when the provider issued its token, which every provider must state."""
    issued = claims.get("iat")
    return not isinstance(issued, int | float) or now - issued > policy.hours * 3600


def _trusted_addresses(claims: Claims, policy: Policy) -> list[str]:
    verified = _claim(claims, "email_verified").lower()
    if policy.entra_tenant:
        verified = verified or _claim(claims, "xms_edov").lower()  # Entra: the domain's owner is verified
        of_the_mill = not _is_guest(claims)
    else:
        of_the_mill = policy.one_organisation
    names = ["email"] if verified in ("true", "1") or (of_the_mill and not verified) else []
    if policy.entra_tenant and of_the_mill:  # elsewhere, people may choose their own user name
        names += ["preferred_username", "upn"]
    return [address for name in names if (address := _claim(claims, name))]


def _is_guest(claims: Claims) -> bool:
    """A guest's names are set by another organisation, which `idp` then names."""
    home, tenant = _claim(claims, "idp"), _claim(claims, "tid")
    from_elsewhere = home not in ("", _claim(claims, "iss"), f"https://sts.windows.net/{tenant}/")
    return from_elsewhere or _claim(claims, "acct") == "1" or "#EXT#" in _claim(claims, "upn").upper()


def _why_untrusted(claims: Claims, policy: Policy) -> Text:
    if policy.entra_tenant and _is_guest(claims):
        return Text(
            "This is a guest account, and its address is not verified. Sign in with your mill account, or ask whoever runs this server."
        )
    if email := _claim(claims, "email"):
        return Text(
            "The sign-in provider has not verified that {person} is yours. Verify the address there and sign in again, or ask whoever runs this server.",
            person=email,
        )
    return Text("The sign-in provider gave no address for this account. Ask whoever runs this server.")


def _claim(claims: Claims, name: str) -> str:
    value = claims.get(name)
    return "" if value is None else str(value).strip()
