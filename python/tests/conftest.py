import pytest
import waxfit


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def bim0():
    return waxfit.read_fluids("datasets/dasilva2017_fluids.csv")["Bim0"]
