"""The public function `bounds`, which shares its name with a subpackage."""

import math
import pydoc
import subprocess
import sys

import numpy as np
import pytest

import ldpcpipe as lp

KEYS = ["converse_ebn0_db", "achievability_ebn0_db", "normal_ebn0_db"]


def test_sizes_may_be_any_whole_numbers():
    result = lp.bounds(1e3, np.int64(500), fer=np.float32(0.125))
    assert list(result) == KEYS
    assert result == lp.bounds(1000, 500, 0.125)


@pytest.mark.parametrize(
    ("arguments", "missing", "note"),
    [
        ((32, 26, 1e-4), ["achievability_ebn0_db"], "its floor is 0.0156"),
        ((1000, 1, 0.1), ["normal_ebn0_db"], "never rises to a FER of 0.1"),
        ((128, 112, 1e-12), ["achievability_ebn0_db"], "below the converse"),
        ((15, 5, 0.1), [], "only from n = 32"),
    ],
)
def test_a_note_explains_what_is_missing_or_doubtful(arguments, missing, note):
    result = lp.bounds(*arguments)
    assert [key for key in KEYS if math.isnan(result[key])] == missing
    assert note in result["note"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((64, 128, 0.1), "k: must be a whole number from 1 to 63, not 128"),
        ((64, 64, 0.1), "k: "),
        ((64, 0.5, 0.1), "k: "),
        ((64, True, 0.1), "k: "),
        ((64.5, 32, 0.1), "n: must be a whole number from 2 to 20,000,000, not 64.5"),
        ((math.inf, 32, 0.1), "n: "),
        (("64", 32, 0.1), "n: "),
        ((64, 32, 0), "fer: must be a number from 1e-30 to 0.49, not 0"),
        ((64, 32, math.nan), "fer: "),
        ((64, 32, [0.1, 0.01]), "fer: "),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(lp.InputError, match=f"^{message}"):
        lp.bounds(*arguments)


def test_help_describes_the_function():
    text = pydoc.plain(pydoc.render_doc(lp.bounds))
    for part in "bounds(n: int, k: int, fer: float)", "fer : float", *KEYS:
        assert part in text


@pytest.mark.parametrize(
    "first",
    [
        "import ldpcpipe; assert 'numpy' not in sys.modules; from ldpcpipe import bounds",
        "from ldpcpipe.bounds.finite_length import union_bound",
        "import ldpcpipe.bounds",
    ],
)
def test_the_function_and_the_subpackage_work_in_any_order(first):
    program = f"""
import sys
{first}
import ldpcpipe as lp
before = lp.bounds
from ldpcpipe.bounds.capacity import least_ebn0_db
from ldpcpipe import bounds
assert before is bounds is lp.bounds
assert round(bounds(128, 64, 1e-4)["converse_ebn0_db"], 2) == 2.68
"""
    subprocess.run([sys.executable, "-c", program], check=True)


def test_the_command_loads_neither_the_study_models_nor_numba():
    program = """
import atexit, sys
from ldpcpipe.cli import main
atexit.register(lambda: print(sorted({"ldpcpipe.study", "numba", "pandas"} & set(sys.modules))))
main()
"""
    command = [sys.executable, "-c", program, "bounds", "128", "64", "--fer", "1e-4"]
    printed = subprocess.check_output(command, text=True).splitlines()
    assert printed[0].split()[:2] == ["converse_ebn0_db", "2.678"]
    assert printed[-1] == "[]"
