import pytest


@pytest.fixture(autouse=True)
def _refusals_name_flags(shell_wording):
    """These tests read each refusal as `banknet check` prints it."""
