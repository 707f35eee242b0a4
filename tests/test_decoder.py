import numpy as np
import pytest
from samples import HAMMING, R36, SF20

from ldpcpipe.code import Code
from ldpcpipe.construct.peg import peg
from ldpcpipe.decode.batch import decode_batch
from ldpcpipe.decode.engine import Decoder
from ldpcpipe.decode.oracle import decode_exactly
from ldpcpipe.decode.schedules import Flooding
from ldpcpipe.decode.sum_product import SumProduct

TOLERANCE = 1e-3  # on an LLR, over up to ten iterations


def decode(code, llrs, iterations):
    return decode_batch(code, Decoder(SumProduct(), Flooding(), iterations), llrs, messages=True)


def noisy(code, ebn0_db, frames=40):
    sigma = 10 ** (-ebn0_db / 20)
    received = 1 + sigma * np.random.default_rng(1).standard_normal((frames, code.n))
    return (2 * received / sigma**2).astype(np.float32)


def assert_matches_oracle(code, llrs, iterations, tolerance=TOLERANCE):
    ours, exact = decode(code, llrs, iterations), decode_exactly(code, llrs, iterations)
    assert np.isfinite(ours.posteriors).all()
    assert np.isfinite(ours.messages).all()
    np.testing.assert_array_equal(ours.iterations, exact.iterations)
    np.testing.assert_array_equal(ours.converged, exact.converged)
    np.testing.assert_array_equal(ours.decisions, exact.decisions)
    np.testing.assert_allclose(ours.messages, exact.messages, rtol=0, atol=tolerance)
    np.testing.assert_allclose(ours.posteriors, exact.posteriors, rtol=0, atol=tolerance)


def awkward_code():
    """Nodes of degree 0 and 1, rows of weight 64 and 200, and columns of weight 50 and 150."""
    h = np.zeros((203, 402), np.uint8)
    h[:200, :400] = peg(R36, 400).to_dense()
    h[0, :400], h[1, :400] = np.arange(400) < 64, np.arange(400) < 200
    h[:200, 398], h[:200, 399] = np.arange(200) >= 150, np.arange(200) >= 50
    h[201, 5] = h[202, [7, 400]] = 1
    code = Code.from_dense(h)
    assert {0, 1, 64, 200} <= set(code.check_degrees)
    assert {0, 1, 50, 150} <= set(code.variable_degrees)
    return code


def test_the_oracle_gives_the_exact_posteriors_on_a_tree():
    h = np.array([[1, 1, 1, 0, 0, 0], [0, 0, 1, 1, 1, 1]])
    llrs = np.array([[0.9, 1.1, -0.3, 0.4, 1.3, -0.5], [-1, 1.2, 1.3, 0.9, 0.8, 0.7]])
    words = np.array([w for w in np.ndindex((2,) * 6) if not (h @ w % 2).any()])
    weights = np.exp(-llrs @ words.T)
    result = decode_exactly(Code.from_dense(h), llrs, 5)
    assert (result.iterations >= 2).all()
    exact = np.log(weights @ (1 - words) / (weights @ words))
    np.testing.assert_allclose(result.posteriors, exact, rtol=0, atol=1e-12)


@pytest.mark.parametrize("ensemble", [R36, SF20])
@pytest.mark.parametrize("ebn0_db", [0.5, 2, 6])
@pytest.mark.parametrize(("iterations", "tolerance"), [(1, 2e-5), (10, TOLERANCE)])
def test_matches_the_oracle(ensemble, ebn0_db, iterations, tolerance):
    code = peg(ensemble, 252)
    assert_matches_oracle(code, noisy(code, ebn0_db), iterations, tolerance)


def test_long_runs_end_as_the_oracles_do():
    code = peg(SF20, 252)
    llrs = noisy(code, 1.5, 100)
    ours, exact = decode(code, llrs, 50), decode_exactly(code, llrs, 50)
    assert 5 < (~exact.converged).sum() < 50
    np.testing.assert_array_equal(ours.iterations, exact.iterations)
    np.testing.assert_array_equal(ours.decisions[exact.converged], exact.decisions[exact.converged])


@pytest.mark.parametrize("ebn0_db", range(-10, 31, 5))
def test_awkward_degrees_at_any_noise(ebn0_db):
    code = awkward_code()
    llrs = noisy(code, ebn0_db, 20)
    assert_matches_oracle(code, llrs, 3)
    long_run = decode(code, llrs, 200)
    assert np.isfinite(long_run.messages).all()
    assert np.isfinite(long_run.posteriors).all()


@pytest.mark.parametrize("size", [10, 25, 39, 40, -40])
def test_messages_do_not_saturate_below_40(size):
    messages = decode(Code.from_dense([[1, 1, 1]]), [[size, 80, 1]], 1).messages
    assert messages[0, 2] == pytest.approx(size, abs=1e-4)


def test_certain_bits_that_contradict_each_other_give_finite_messages():
    assert_matches_oracle(HAMMING, np.array([[np.inf, -np.inf, 1e30, 5, -3, 0.5, 1e3]]), 4)


def test_a_tie_never_converges():
    result = decode(HAMMING, np.zeros((1, 7)), 5)
    assert not result.converged[0]
    assert not result.posteriors.any()


def test_a_frame_does_not_depend_on_its_lane_or_neighbours():
    code = peg(SF20, 252)
    llrs = noisy(code, 1.5, 70)
    together = decode(code, llrs, 30)
    alone = [decode(code, frame[None], 30) for frame in llrs]
    for joint, parts in zip(together, zip(*alone, strict=True), strict=True):
        np.testing.assert_array_equal(joint, np.concatenate(parts))
