import pytest

from tests.conformance.markets import MARKETS


@pytest.fixture(params=MARKETS)
def key(request):
    """Each test that takes this runs once for each market venue."""
    return request.param
