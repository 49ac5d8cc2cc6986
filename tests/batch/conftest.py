import tempfile

import pytest

from rspr_verified.batch import solving


@pytest.fixture
def solved(monkeypatch):
    """The bounds of each pair that this process solves for a matrix."""
    found, solve = [], solving._solve

    def counting(*arguments):
        found.append(solve(*arguments))
        return found[-1]

    monkeypatch.setattr(solving, "_solve", counting)
    return found


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """An empty working folder, which also takes temporary files."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setattr(tempfile, "tempdir", None)
    return tmp_path
