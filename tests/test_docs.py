"""The manual's links lead somewhere, and the buttons that it names exist."""

import re
from pathlib import Path

import pytest
from babel.messages.pofile import read_po

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *ROOT.glob("sample_data/*.md"), *sorted(ROOT.glob("docs/*.md"))]


def prose(page):
    return re.sub(r"(?s)```.*?```", "", page.read_text(encoding="utf-8"))


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def resolves(page, link):
    name, _, anchor = link.partition("#")
    target = page.parent / name if name else page
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_relative_links_and_their_anchors_resolve(page):
    links = re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page))
    assert [link for link in links if not resolves(page, link)] == []


@pytest.mark.parametrize(("guide", "side"), [("user-guide.md", "id"), ("guia-rapido.md", "string")])
def test_what_a_guide_sets_in_bold_is_a_label_on_screen(guide, side):
    with (ROOT / "blend/locale/pt_BR.po").open("rb") as file:
        texts = [getattr(message, side) for message in read_po(file) if message.id]
    labels = {re.sub(r" \(?\{.*\}\)?$", "", text) for text in texts}  # less a closing number
    named = {" ".join(name.split()) for name in re.findall(r"\*\*([^*]+)\*\*", prose(ROOT / "docs" / guide))}
    assert named
    assert named - labels == set()
