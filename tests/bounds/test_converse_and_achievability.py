"""The converse and achievability bounds, against published values, closed forms and oracles."""

import json
import math

import numpy as np
import pytest
from scipy import special, stats

from benchmarks.bounds import convolved_converse
from ldpcpipe.bounds.achievability import (
    achievability_ebn0_db,
    achievability_fer,
    achievability_floor,
)
from ldpcpipe.bounds.converse import converse_ebn0_db, converse_fer
from ldpcpipe.bounds.finite_length import normal_ebn0_db
from ldpcpipe.bounds.surprisal import phasors

# The (n, k) of the codes whose exact maximum-likelihood curves are published.
ML_SIZES = {
    "matrices/CCSDS_64_128.alist": (128, 64),
    "matrices/tanner.qc": (155, 64),
    "formats/tabs_96.33.964.txt": (96, 48),
    "matrices/WRAN_360_480.alist": (480, 360),
    "Wi-Fi, n = 648, rate 5/6": (648, 540),
}


@pytest.fixture(scope="module")
def limits(reference):
    return json.loads((reference / "limits.json").read_text())


def test_the_converse_and_the_normal_approximation_are_spectres(limits):
    spectre = limits["bounds_1000_500"]
    for function in converse_ebn0_db, normal_ebn0_db:
        ours = [function(1000, 500, fer) for fer in spectre["fer"]]
        assert ours == pytest.approx(spectre[function.__name__], abs=0.001)


def test_no_maximum_likelihood_curve_lies_beyond_the_converse(limits):
    for name, curve in limits["maximum_likelihood"].items():
        errors, frames = np.array([curve["frame_errors"], curve["frames"]])
        highest_fers = stats.beta.ppf(0.975, errors + 1, frames - errors)
        converse = [converse_fer(*ML_SIZES[name], level) for level in curve["ebn0_db"]]
        assert (converse <= highest_fers).all(), name


@pytest.mark.parametrize(
    ("n", "k", "converse", "achievability"),
    [  # at FER 1e-4, by a saddlepoint approximation and by tilted sampling
        (128, 64, 2.68, 2.99),
        (256, 128, 2.11, 2.26),
        (512, 256, 1.64, 1.71),
        (1024, 512, 1.27, 1.32),
        (512, 128, 1.15, 1.24),
        (320, 256, 3.58, 3.74),
    ],
)
def test_values_from_other_methods(n, k, converse, achievability):
    assert converse_ebn0_db(n, k, 1e-4) == pytest.approx(converse, abs=0.01)
    assert achievability_ebn0_db(n, k, 1e-4) == pytest.approx(achievability, abs=0.02)


@pytest.mark.parametrize(("n", "k", "ebn0_db"), [(32, 1, 0), (32, 16, 7.5), (64, 63, 5)])
def test_the_converse_is_that_of_a_convolution(n, k, ebn0_db):
    expected = convolved_converse(n, k, ebn0_db)
    assert converse_fer(n, k, ebn0_db) == pytest.approx(expected, rel=0.003, abs=0)


@pytest.mark.parametrize(
    ("n", "k", "ebn0_db", "sampled_fer"),
    [  # from `benchmarks.bounds.sampled_rcu`, with standard errors of at most 0.007 dB
        (32, 2, 2.2899, 0.10007),
        (32, 8, 3.4989, 0.010019),
        (32, 25, 3.2732, 0.099334),
        (128, 8, 0.80336, 0.099923),
        (128, 120, 5.9959, 0.0099568),
        (1000, 995, 7.3129, 0.10048),
    ],
)
def test_achievability_is_that_of_counting_rivals_in_sampled_frames(n, k, ebn0_db, sampled_fer):
    assert achievability_ebn0_db(n, k, sampled_fer) == pytest.approx(ebn0_db, abs=0.02)


@pytest.mark.parametrize(
    ("n", "k", "ebn0_db"), [(32, 1, 12), (128, 16, 9), (64, 50, 9), (100_000, 8, 10)]
)
def test_far_below_the_critical_rate_achievability_is_the_union_bound(n, k, ebn0_db):
    weights = np.arange(1, n + 1)
    pairwise_errors = special.ndtr(-np.sqrt(2 * weights * k / n * 10 ** (ebn0_db / 10)))
    above_floor = (2**k - 1) * stats.binom.pmf(weights, n, 0.5) @ pairwise_errors
    ours = achievability_fer(n, k, ebn0_db) - achievability_floor(n, k)
    assert ours == pytest.approx(above_floor, rel=0.002, abs=0)


@pytest.mark.parametrize("fer", [0.1, 1e-15])
def test_the_converse_for_two_long_words_is_the_repetition_code(fer):
    repetition_ebn0_db = 10 * math.log10(special.ndtri(fer) ** 2 / 2)
    assert converse_ebn0_db(100_000, 1, fer) == pytest.approx(repetition_ebn0_db, abs=0.003)


@pytest.mark.parametrize(
    ("n", "k"), [(32, 1), (32, 16), (32, 31), (1000, 990), (100_000, 1), (100_000, 50_000)]
)
def test_the_bounds_fall_and_do_not_cross(n, k):
    levels = [-40, -1, 0.2, 0.3, 3, 8, 30, 100]
    converse = np.array([converse_fer(n, k, level) for level in levels])
    achievability = np.array([achievability_fer(n, k, level) for level in levels])
    rounding = 1e-5  # of a FER near 1
    assert (converse <= achievability * (1 + rounding)).all()
    for fers in converse, achievability:
        assert 0.49 < fers[0] <= 1
        assert (fers[1:] <= fers[:-1] * (1 + rounding)).all()
    assert (converse[-1], achievability[-1]) == (0, achievability_floor(n, k))


def test_achievability_ends_at_its_floor():
    floor = (2**22 - 1) / 2**32
    assert achievability_floor(32, 22) == floor
    assert math.isnan(achievability_ebn0_db(32, 22, floor))
    ebn0_db = achievability_ebn0_db(32, 22, 1.01 * floor)
    assert achievability_fer(32, 22, ebn0_db) == pytest.approx(1.01 * floor, rel=1e-5)


@pytest.mark.parametrize(
    "frequencies", [np.arange(-40, 64, 0.013), np.geomspace(1e-5, 16, 61), np.zeros(1)], ids=len
)
def test_phasors_are_the_exponentials_however_the_frequencies_are_spaced(frequencies):
    values = np.linspace(-50, 100, 31)
    expected = np.exp(1j * np.outer(frequencies, values))
    np.testing.assert_allclose(phasors(frequencies, values), expected, rtol=0, atol=1e-9)
