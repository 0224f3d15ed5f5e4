import os
import shutil

import pytest


@pytest.fixture(params=["highs", "glpk", "cbc"])
def backend(request):
    program = {"glpk": "glpsol", "cbc": "cbc"}.get(request.param)
    if program and not shutil.which(program) and not os.environ.get("CI"):
        pytest.skip(f"{program} is not installed")
    return request.param
