"""The rules of sign-in. The providers' addresses are only read, never contacted; the accounts are simulated."""

import pytest

from blend.domain.errors import InputError
from blend.sign_in.admission import admit
from blend.sign_in.policy import policy_of
from tests.sign_in_files import ANA, OWN_PROVIDER, TENANT, entra, secrets

OTHER_TENANT = "99999999-2222-3333-4444-555555555555"
ANY = policy_of(secrets(), "")
OWN = policy_of(secrets(one_organisation=True), "")
ENTRA = policy_of(secrets(entra(TENANT)), "")
MEMBER = {"tid": TENANT, "iss": f"https://login.microsoftonline.com/{TENANT}/v2.0"}
GUEST = MEMBER | {"idp": f"https://sts.windows.net/{OTHER_TENANT}/"}


@pytest.mark.parametrize(
    ("policy", "claims"),
    [
        (ANY, {"email": ANA, "email_verified": True}),
        (ANY, {"email": ANA, "email_verified": "true"}),
        (OWN, {"email": ANA}),
        (ENTRA, MEMBER | {"email": ANA}),
        (ENTRA, MEMBER | {"preferred_username": ANA}),
        (ENTRA, MEMBER | {"upn": ANA, "acct": 0, "idp": f"https://sts.windows.net/{TENANT}/"}),
        (ENTRA, MEMBER | {"email": "alias@mill.example", "preferred_username": ANA}),
        (ENTRA, GUEST | {"email": ANA, "xms_edov": True}),
        (policy_of(secrets(entra("mill.example")), ""), MEMBER | {"upn": ANA}),
    ],
)
def test_a_listed_address_that_the_provider_stands_behind_enters(policy, claims):
    assert admit(claims, policy) == ANA


@pytest.mark.parametrize(
    ("policy", "claims", "reason"),
    [
        (ANY, {"email": "out@mill.example", "email_verified": True}, "not on the list"),
        (ANY, {"email": ANA}, "has not verified"),
        (ANY, {"email": ANA, "email_verified": "false"}, "has not verified"),
        (ANY, {"email": ANA, "xms_edov": True}, "has not verified"),
        (ANY, {"preferred_username": ANA, "email_verified": True}, "no address"),
        (OWN, {"email": ANA, "email_verified": False}, "has not verified"),
        (OWN, {"preferred_username": ANA}, "no address"),
        (ENTRA, MEMBER | {"upn": "out@mill.example"}, "not on the list"),
        (ENTRA, MEMBER | {"email": ANA, "xms_edov": False}, "has not verified"),
        (ENTRA, {"tid": OTHER_TENANT, "email": ANA}, "another organisation"),
        (ENTRA, GUEST | {"email": ANA, "preferred_username": ANA}, "guest"),
        (ENTRA, MEMBER | {"email": ANA, "acct": 1}, "guest"),
        (ENTRA, MEMBER | {"email": ANA, "upn": "x_other.example#EXT#@mill.example"}, "guest"),
        (policy_of(secrets(entra(TENANT), one_organisation=True), ""), GUEST | {"email": ANA}, "guest"),
    ],
)
def test_anybody_else_is_told_why_not(policy, claims, reason):
    with pytest.raises(InputError, match=reason):
        admit(claims, policy)


@pytest.mark.parametrize(
    "tenant", ["common", "Organizations", "consumers", "9188040d-6c67-4c5b-b112-36a304b66dad"]
)
def test_a_set_up_for_many_organisations_is_refused_whatever_the_file_claims(tenant):
    shared = secrets(entra(tenant), one_organisation=True)
    nested = shared | {"auth": secrets()["auth"] | {"default": shared["auth"]}}
    for set_up in (shared, nested):
        with pytest.raises(InputError, match=r"Directory \(tenant\) ID"):
            policy_of(set_up, "team.toml")


def test_only_microsoft_s_own_hosts_count_as_entra():
    assert not policy_of(secrets(entra(TENANT).replace(".com/", ".com.mill.example/")), "").entra_tenant


@pytest.mark.parametrize(
    ("set_up", "remedy"),
    [
        (secrets(one_organisation="false"), "without quotation marks"),
        (secrets(allowed=ANA), "a list called allowed"),
        (secrets(allowed=[" "]), "a list called allowed"),
        (secrets() | {"auth": "yes"}, "client_id"),
        (secrets(OWN_PROVIDER.removeprefix("https://")), "whole web addresses"),
    ],
)
def test_a_faulty_set_up_is_refused_with_the_remedy(set_up, remedy):
    with pytest.raises(InputError, match=remedy):
        policy_of(set_up, "team.toml")
