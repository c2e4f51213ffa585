import json
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def shared():
    """The folder with the paper's data and the reference values, which the project may not ship."""
    folder = ROOT.parent / "shared"
    if not (folder / "reference.json").exists():
        pytest.skip("the paper's data and reference values are not beside this checkout")
    return folder


@pytest.fixture(scope="session")
def reference(shared):
    return json.loads((shared / "reference.json").read_text())


@pytest.fixture
def paper_data(shared, monkeypatch):
    monkeypatch.setenv("FIMEVO_DATA", str(shared / "data"))
