import pytest

from nearalign.runtime._vector import instruction_sets, use_instruction_set


@pytest.fixture(params=instruction_sets())
def every_instruction_set(request):
    use_instruction_set(request.param)
    yield
    use_instruction_set()
