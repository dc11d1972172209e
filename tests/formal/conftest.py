import pytest

from a627x.formal.sby import find_solver
from a627x.spec import InputError


@pytest.fixture(scope="session")
def solver():
    try:
        return find_solver()
    except InputError as error:
        pytest.skip(str(error))
