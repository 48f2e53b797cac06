import pytest

from tests.contract.runs import LANGUAGES, run_all


@pytest.fixture(scope="session")
def written(tmp_path_factory):
    """By language, the folder that the runs write to."""
    return {language: tmp_path_factory.mktemp(language) for language in LANGUAGES}


@pytest.fixture(scope="session")
def runs(written):
    """By language, then by the run's name."""
    with pytest.MonkeyPatch.context() as patch:
        # This is set up before the fixture that keeps each test from the user's own ledger.
        patch.setenv("BLEND_LEDGER", str(written["en"] / "default.sqlite"))
        return {language: run_all(language, folder) for language, folder in written.items()}
