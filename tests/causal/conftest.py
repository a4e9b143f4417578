import pytest
from threadpoolctl import threadpool_limits


@pytest.fixture(autouse=True, scope="module")
def single_threaded_blas():
    """On a busy machine, BLAS threads spend far longer waiting than these small matrices take."""
    with threadpool_limits(1):
        yield
