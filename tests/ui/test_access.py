"""Who may enter. Only the mock provider, on this machine, is ever contacted."""

import json
import re
import sys
import time

import pytest
import streamlit as st
from streamlit import config, user_info
from streamlit.runtime.secrets import Secrets

from blend.domain.errors import InputError
from blend.mill.commands.choice import Mills
from blend.shipped import ROOT
from blend.ui.download_expiry import SWEEP_SECONDS
from blend.ui.server import server_flags
from blend.ui.shell import PAGES
from tests.browser import free_port, listening, server, visit
from tests.cases import SCARCE
from tests.commands import run
from tests.released_days import release_day, small_mill
from tests.screens import labelled, open_page, open_tab, press, rerun, said, set_up_mill, unfold, workspace_of
from tests.sign_in_files import ANA, TENANT, entra, secrets, written

FAULTY_FILES = [
    ("team.toml", "utf-8-sig", secrets(), "plain UTF-8"),
    ("team.toml", "utf-16", secrets(), "plain UTF-8"),
    ("team.toml", "utf-16-le", secrets(), "plain UTF-8"),
    ("team.toml", "cp1252", secrets(), "plain UTF-8"),
    ("team.toml.txt", "utf-8", secrets(), "must end in .toml"),
    ("team.toml", "utf-8", secrets(entra("common")), "outside your organisation"),
    ("team.toml", "utf-8", {"access": {"allowed": [ANA]}}, "client_id"),
]


@pytest.fixture
def options(monkeypatch):
    """Streamlit's options, for this test alone."""
    changed = {}
    get_option = config.get_option
    for module in (st, config):
        monkeypatch.setattr(module, "get_option", lambda name: changed.get(name, get_option(name)))
    return changed


@pytest.fixture
def team_file(options, monkeypatch, tmp_path):
    """Where `streamlit run` finds its secrets."""
    options["secrets.files"] = [str(tmp_path / "team.toml")]
    monkeypatch.setattr(Secrets, "_maybe_install_file_watchers", lambda self: None)
    st.secrets._reset()
    yield tmp_path / "team.toml"
    st.secrets._reset()


def sign_in_as(monkeypatch, **claims):
    monkeypatch.setattr(
        user_info, "_get_user_info", lambda: {"is_logged_in": True, "iat": time.time(), **claims}
    )


def test_serving_the_network_is_an_explicit_choice(tmp_path):
    with pytest.raises(ValueError, match="--no-sign-in"):
        server_flags("0.0.0.0", None, False)
    assert "--server.address=0.0.0.0" in server_flags("0.0.0.0", None, True)
    assert run("--sign-in", written(tmp_path / "s.toml", secrets(allowed=[]))).returncode == 2


@pytest.mark.parametrize("name", PAGES)
def test_no_page_opens_to_the_network_by_accident(name, options):
    options["server.address"] = None  # Streamlit's own default: every interface
    app = open_page(name)
    assert "--no-sign-in" in said(app.error)
    assert not app.sidebar.children


@pytest.mark.parametrize(("name", "encoding", "set_up", "remedy"), FAULTY_FILES)
def test_a_faulty_file_stops_the_start_and_closes_the_pages(name, encoding, set_up, remedy, team_file):
    file = written(team_file.with_name(name), set_up, encoding)
    for typed in (file, team_file):
        with pytest.raises(InputError, match=remedy):
            server_flags("127.0.0.1", typed, False)
    app = open_page("data")
    assert remedy in said(app.error)
    assert not app.button and not app.sidebar.children


@pytest.mark.parametrize("name", PAGES)
@pytest.mark.parametrize("claims", [None, {"email": ANA}])
def test_no_mill_is_touched_for_a_stranger(name, claims, team_file, monkeypatch, ledger):
    written(team_file, secrets())
    if claims:
        sign_in_as(monkeypatch, **claims)
    touched = []
    monkeypatch.setattr(Mills, "own", property(lambda mills: touched.append(mills) or ledger))
    app = open_page(name, mill="sample")
    assert [button.label for button in app.button] == ["Sign out" if claims else "Sign in"]
    assert ("has not verified" in said(app.error)) == bool(claims)
    assert not touched and not list(ledger.path.parent.iterdir())
    assert not app.sidebar.children


def test_an_entra_account_without_email_works_under_its_sign_in_name(team_file, monkeypatch):
    small_mill()
    written(team_file, secrets(entra(TENANT)))
    sign_in_as(monkeypatch, tid=TENANT, preferred_username=ANA)
    app = open_page("plan")
    assert workspace_of(app).author == ANA
    assert labelled(app.text_input, "Released by").disabled


@pytest.mark.browser
def test_a_person_signs_in_and_their_backup_s_address_ends(browser, tmp_path):
    release_day(small_mill())
    port, provider_port = free_port(), free_port()
    person = json.dumps({"sub": "ana", "email": ANA, "email_verified": True})
    provider = [
        sys.executable,
        "-m",
        "oidc_provider_mock",
        f"--port={provider_port}",
        f"--user-claims={person}",
    ]
    address = f"http://127.0.0.1:{provider_port}/.well-known/openid-configuration"
    file = written(tmp_path / "team.toml", secrets(address, port))
    with listening(provider, provider_port), server("--sign-in", file, port=port) as url:
        page = visit(browser, f"{url}/released")
        page.get_by_role("button", name="Sign in").click()
        page.get_by_role("button", name="ana", exact=True).click()
        page.get_by_role("button", name="Sign out").wait_for()
        page.goto(f"{url}/data")
        page.get_by_role("tab", name="Mill").click()
        with page.expect_download() as download:
            page.get_by_role("button", name="Download a backup").click()
        assert download.value.path().read_bytes().startswith(b"SQLite format 3")

        signed_out = browser.new_context().request
        patience = time.monotonic() + 10 * SWEEP_SECONDS
        while signed_out.get(download.value.url).ok and time.monotonic() < patience:
            page.wait_for_timeout(500)
        assert signed_out.get(download.value.url).status == 404


@pytest.mark.parametrize(
    ("hours", "access", "ended"), [(11.9, {}, False), (12.1, {}, True), (13, {"sign_in_hours": 24}, False)]
)
def test_a_sign_in_ends(team_file, monkeypatch, hours, access, ended):
    written(team_file, secrets(**access))
    sign_in_as(monkeypatch, email=ANA, email_verified=True, iat=time.time() - hours * 3600)
    assert ([button.label for button in open_page("data", mill="sample").button] == ["Sign in"]) == ended


def test_a_page_left_open_gives_no_command_once_its_sign_in_has_ended(team_file, monkeypatch):
    release_day(ledger := small_mill())
    written(team_file, secrets())
    sign_in_as(monkeypatch, email=ANA, email_verified=True)
    app = open_page("released")
    sign_in_as(monkeypatch, email=ANA, email_verified=True, iat=0)
    assert "has ended" in said(press(app, "All were laid").error)
    assert not ledger.last().laid_mixes


@pytest.mark.parametrize(
    ("listed", "enabled"),
    [
        ("viewers", set()),
        ("floor", {"Print", "All were laid"}),
        ("allowed", {"Print", "All were laid", "Release"}),
    ],
)
def test_each_list_has_its_buttons_and_every_power_in_a_sample(team_file, monkeypatch, listed, enabled):
    release_day(small_mill())
    written(team_file, secrets(**{"allowed": ["cqa@mill.example"], listed: [ANA]}))
    sign_in_as(monkeypatch, email=ANA, email_verified=True)
    buttons = [button for page in ("plan", "released") for button in open_page(page).button]
    assert {b.label for b in buttons if not b.disabled} & {"Print", "All were laid", "Release"} == enabled
    assert bool(open_page("data").file_uploader) == (listed == "allowed")
    assert open_page("data", mill="sample").file_uploader


def test_the_manuals_secret_is_refused_and_a_short_one_warned_of(team_file, capsys):
    set_up = secrets()
    [set_up["auth"]["cookie_secret"]] = re.findall(
        'cookie_secret = "(.*)"', (ROOT / "docs/serving.md").read_text("utf-8")
    )
    with pytest.raises(InputError, match="anybody can read"):
        server_flags("127.0.0.1", written(team_file, set_up), False)
    for secret in ("x" * 31, "x" * 32):
        set_up["auth"]["cookie_secret"] = secret
        server_flags("127.0.0.1", written(team_file, set_up), False)
        assert ("guessed" in capsys.readouterr().err) == (len(secret) < 32)


@pytest.mark.parametrize(("role", "offered"), [("viewers", False), ("floor", False), ("allowed", True)])
def test_only_who_may_set_the_mill_up_is_asked_to(role, offered, team_file, monkeypatch, tmp_path):
    case = tmp_path / "case"
    case.mkdir()
    bales = "".join(f"{n},L{n // 20},4.{n % 4},31,130\n" for n in range(1, 80))
    (case / "bale_list.csv").write_text("bale,lot,mic,grade,sci\n" + bales)
    (case / "blends.csv").write_text("blend,bales_per_mix\nAzul,12\n")
    assert run("mill", "load", case).returncode == 0
    written(team_file, secrets(**{role: ["bia@mill.example"]}))
    sign_in_as(monkeypatch, email="bia@mill.example", email_verified=True)
    assert ("Plan this way" in [button.label for button in open_page("data").button]) == offered


def test_a_viewer_is_offered_nothing_that_would_be_refused(team_file, monkeypatch):
    release_day(ledger := set_up_mill(SCARCE))
    written(team_file, secrets(allowed=["cqa@mill.example"], viewers=[ANA]))
    sign_in_as(monkeypatch, email=ANA, email_verified=True)
    before = ledger.journal()
    for page, tab in [("parallel_run", ""), ("outlook", "offers"), ("data", "blends"), ("data", "mill")]:
        app = open_tab(unfold(open_page(page), "criteria"), tab, f"{page}-tab")
        offered = (*app.main.button, *app.main.toggle, *app.main.file_uploader, *app.main.text_input)
        assert {each.label for each in offered if not each.disabled} <= {"Name of the copy"}
    app = rerun(open_page("outlook").number_input(key="pace-days").set_value(7))
    assert ("For days and dates" in said(app.caption), list(app.error), ledger.journal()) == (
        False,
        [],
        before,
    )
