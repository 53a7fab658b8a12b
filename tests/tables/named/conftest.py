import importlib
from pathlib import Path

import pytest

from brexitlab.tables.named import catalogue, store


@pytest.fixture(autouse=True)
def kept(tmp_path, monkeypatch):
    """The names of the files in a store that is empty when the test begins."""
    monkeypatch.setattr(store, "folder", lambda: tmp_path / "tables")
    monkeypatch.chdir(tmp_path)
    return lambda: sorted(path.name for path in store.folder().glob("*"))


@pytest.fixture
def mock(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parent)
    return importlib.import_module("mock_publisher")


@pytest.fixture
def figaro(mock):
    """A small file in FIGARO's layout, in the working folder under the name of 2022's."""
    path = Path(catalogue.find("figaro:2022").file)
    path.write_bytes(mock.csv_of(mock.SMALL_FIGARO, 2022))
    return path


@pytest.fixture
def icio(mock):
    """The bytes of a zip of two years in the OECD's layout."""
    return mock.zip_of({f"{y}_SML.csv": mock.csv_of(mock.SMALL_OECD, y) for y in (2021, 2022)})


@pytest.fixture
def server(mock):
    with mock.serving() as server, mock.pointed_at(server.server_port):
        yield server
