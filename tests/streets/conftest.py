import warnings

import pytest

from nx_lowdeg import AmbiguousInputWarning


@pytest.fixture(autouse=True)
def clean_input_is_silent():
    with warnings.catch_warnings():
        warnings.simplefilter("error", AmbiguousInputWarning)
        yield
