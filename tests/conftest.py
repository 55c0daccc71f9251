import gc
import os
import textwrap

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

from interlocking.cli import main

_patient = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", derandomize=True, max_examples=120, **_patient)
settings.register_profile("thorough", max_examples=3000, **_patient)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))

# Commands read the built-in evidence and keep none, so that no test depends on another.
os.environ["INTERLOCKING_CACHE_DIR"] = os.devnull


def pytest_collection_finish():
    """As in the command's workers, looking for garbage often only costs time. Each would also load Z3 anew."""
    import z3  # noqa: F401

    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Runs the command line in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
        assert "Traceback" not in result.output
        return result

    return run


@pytest.fixture
def write(tmp_path):
    def write(name, text):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(text).lstrip("\n"), encoding="utf-8")
        return path

    return write
