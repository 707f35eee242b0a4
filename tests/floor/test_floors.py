"""Estimated error rates, against closed forms and against plain Monte Carlo."""

import json
from dataclasses import replace

import numpy as np
import pytest
from samples import HAMMING, R36, SF20, link
from scipy import linalg, special, stats
from studies import ROOT

from ldpcpipe import Code, InputError, classify_failures, make_code, simulate_curve
from ldpcpipe.algebra.gf2 import with_rank
from ldpcpipe.floor import estimate, importance, reliability, tuning
from ldpcpipe.floor.annealing import Annealer, Schedule
from ldpcpipe.floor.awgn_point import AwgnPoint, RandomSource
from ldpcpipe.floor.estimate import PartialEstimate, ShardEstimate
from ldpcpipe.floor.mixture import MeanShifts, Mixture
from ldpcpipe.floor.moves import propose_moves
from ldpcpipe.structures.beam_search import candidate_sets
from ldpcpipe.study.sections.decoders import Decoder

slow = pytest.mark.slow
LENGTHS = 3, 3, 4
# Repetition codes as stars, whose centres know the whole sum after one iteration.
STARS = Code.from_dense(linalg.block_diag(*(np.c_[np.ones(n - 1), np.eye(n - 1)] for n in LENGTHS)))
MIN_SUM = {"rule": "min_sum", "schedule": "layered", "scale": 0.75}


def exact(ebn0_db):
    """The frame and the bit error rate."""
    wrong = stats.norm.sf(np.sqrt(2 * 0.3 * 10 ** (ebn0_db / 10) * np.array(LENGTHS)))
    return -np.expm1(np.log1p(-wrong).sum()), wrong @ LENGTHS / 10


def estimated(code, **settings):
    return simulate_curve(code, method="importance", **settings)


@slow
def test_estimates_cover_a_closed_form_from_1e_3_to_1e_15():
    levels = [7.8, 11, 13, 14.4, 15.6]
    assert exact(levels[0])[0] > 1e-3 > 1e-15 > exact(levels[-1])[0]
    for point in estimated(STARS, ebn0_db=levels, relative_error=0.1).itertuples():
        fer, ber = exact(point.ebn0_db)
        assert (point.reliable, point.stopped_by) == (True, "relative_error")
        assert point.fer_high - point.fer_low <= 0.2 * point.fer
        assert point.fer_low <= fer <= point.fer_high
        assert point.ber_low <= ber <= point.ber_high
        assert point.fer == pytest.approx(fer, rel=0.03)


@slow
def test_intervals_cover_a_closed_form_for_nine_seeds_in_ten():
    levels, covered = np.linspace(7.8, 15.6, 200).round(3), 0
    for seed, level in enumerate(levels):
        (point,) = estimated(STARS, seed=seed, ebn0_db=level, relative_error=0.3).itertuples()
        covered += point.reliable and point.fer_low <= exact(level)[0] <= point.fer_high
    print(covered)
    assert covered >= 180


def test_the_cover_is_the_density_ratio_of_the_mixture():
    random = np.random.default_rng(1)
    means = np.zeros((3, 10))
    means[1, [0, 4]], means[2, [4, 5, 9]] = [-2, -3], [-1, -1.5, -2]
    arrays = [0, 0, 2, 5], np.int32([0, 4, 4, 5, 9]), np.float32(means[means < 0]), [1.0, 2, 5]
    mixture, z = Mixture(MeanShifts(*map(np.array, arrays)), 0.01), random.normal(-1, 1, (37, 10))
    densities = [stats.norm.logpdf(z - mean).sum(axis=1) for mean in means]
    ratio = special.logsumexp(densities, 0, np.array([[1], [2], [5]]) / 8) - densities[0]
    np.testing.assert_allclose(mixture.cover(np.float32(z)), 0.01 * np.exp(ratio), rtol=1e-4)
    drawn = mixture.sample(RandomSource(STARS, 1), 40_000)
    np.testing.assert_allclose(drawn.mean(axis=0), [1 / 8, 2 / 8, 5 / 8] @ means, atol=0.03)


@slow
def test_moves_keep_the_gaussian_law_even_inside_a_set():
    random = RandomSource(STARS, 1)
    z = random.noise(100_000) * np.float32(1.3)
    z = z[z[:, 0] < -2]
    for _ in range(60):
        proposed = propose_moves(z, 1.3, 0.3, random)
        z[proposed[:, 0] < -2] = proposed[proposed[:, 0] < -2]
    assert stats.kstest(z[:, 0], stats.truncnorm(-np.inf, -2 / 1.3, 0, 1.3).cdf).pvalue > 1e-3
    assert stats.kstest(np.square(z[:, 1:] / 1.3).sum(axis=1), stats.chi2(9).cdf).pvalue > 1e-3


@slow
def test_annealing_alone_is_unbiased():
    point = AwgnPoint(with_rank(STARS), Decoder().record(), ebn0_db=12)
    nothing = MeanShifts(
        np.zeros(2, int), np.zeros(0, np.int32), np.zeros(0, np.float32), np.ones(1)
    )
    annealer = Annealer(point, Mixture(nothing, 1e-3), RandomSource(STARS, 1))
    schedule = annealer.choose_start(Schedule())
    runs = [annealer.run(schedule).probability for _ in range(150)]
    assert abs(np.mean(runs) - exact(12)[0]) < 3 * stats.sem(runs) < 0.25 * exact(12)[0]


@slow
def test_a_failure_that_no_shift_covers_is_found_by_annealing(monkeypatch):
    """The trap of mean shifts: here they know only one of the two light words."""

    def tune_to_one_word(point, random):
        shift = np.full(3, -1 / point.sigma, np.float32)
        one = MeanShifts(np.array([0, 3]), np.arange(3, dtype=np.int32), shift, np.ones(1))
        mixture = Mixture(one, 100 * exact(12)[0])
        return tuning.Proposal(mixture, Annealer(point, mixture, random).choose_start(Schedule()))

    monkeypatch.setattr(importance, "tune", tune_to_one_word)
    (point,) = estimated(STARS, ebn0_db=12, relative_error=0.1).itertuples()
    assert point.fer_low <= exact(12)[0] <= point.fer_high
    assert point.annealed_share == pytest.approx(0.5, abs=0.1)


@slow
@pytest.mark.parametrize(
    ("adapted", "settings"),
    [
        ({}, {"ebn0_db": 5.5}),
        ({"puncture": [60, 61, 62]}, {"ebn0_db": 6, "count_errors": "information"}),
        ({}, {"ebn0_db": 6.5, "message_bits": 6, **MIN_SUM}),
        (
            {},
            {
                "ebn0_db": 5.5,
                "rule": f"{ROOT}/examples/rule/rules.py:offset_min_sum",
                "offset": 0.5,
            },
        ),
    ],
    ids=["plain", "punctured", "fixed", "own"],
)
def test_estimates_agree_with_monte_carlo(adapted, settings):
    code = make_code("peg", R36, n=64, **adapted)
    (ours,) = estimated(code, relative_error=0.1, **settings).itertuples()
    (plain,) = simulate_curve(code, frame_errors=300, max_frames=1e8, **settings).itertuples()
    print(ours.fer, plain.fer, ours.ber, plain.ber, ours.annealed_share)
    assert ours.reliable
    assert plain.fer < 1e-3
    for rate in "fer", "ber":
        apart = np.hypot(*(getattr(p, f"{rate}_standard_error") for p in (ours, plain)))
        assert abs(getattr(ours, rate) - getattr(plain, rate)) < 3 * apart


@slow
def test_limits_raised_in_steps_or_cut_short_give_what_they_give_at_once(tmp_path, monkeypatch):
    def run(store, report=lambda parts: None, **limits):
        small_link = link(make_code("peg", R36, n=24), method="importance", **limits)
        return replace(
            importance.estimate_shard(small_link, 8, store=store, report=report), seconds=0
        )

    def interrupt(parts):
        if len(parts.runs) == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run(tmp_path, interrupt)
    steps = [{"max_frames": 50_000}, {"relative_error": 0.3}, {"relative_error": 0.1}]
    at_once = [run(None, **limits) for limits in steps]
    assert [run(tmp_path, **limits) for limits in steps] == at_once
    assert reliability.unreliability_reason(at_once[:1]).startswith("too few frames")
    monkeypatch.setattr(importance, "tune", None)  # the store has it all
    assert [run(tmp_path, **limits) for limits in steps] == at_once
    (file,) = tmp_path.glob("*/*.json")
    assert json.loads(file.read_text())["format_version"] == 1

    # An estimate that uses only a part of the stored frames reports only a part of their time.
    links = [link(make_code("peg", R36, n=24), method="importance", **limits) for limits in steps]
    short, _, whole = (importance.estimate_shard(each, 8, store=tmp_path) for each in links)
    assert 0 < short.seconds < whole.seconds


@slow
def test_the_causes_of_a_cycle_free_code_are_its_lightest_words():
    rows = classify_failures(STARS, ebn0_db=14, method="importance")
    assert set(rows["kind"]) == {"codeword"}
    assert set(rows["variables"][:2]) == {"0 1 2", "3 4 5"}
    np.testing.assert_allclose(rows["share"][:2], 0.5, atol=0.05)


@slow
def test_candidates_hold_every_small_connected_set_with_few_odd_checks():
    code = make_code("peg", SF20, n=60)
    h, found = code.to_dense().astype(int), candidate_sets(code)
    for (size, unsatisfied), sets in found.items():
        assert sets.shape[1] == size
        assert ((h.T[sets[:200]].sum(axis=1) % 2).sum(axis=1) == unsatisfied).all()
    pairs = np.argwhere(np.triu(h.T @ h, 1))
    wanted = {tuple(pair) for pair in pairs if (h[:, pair].sum(axis=1) % 2).sum() == 2}
    assert wanted == set(map(tuple, found[2, 2]))


def parts(runs, batches=20, **changes):
    batch = PartialEstimate(
        estimate.BATCH_FRAMES,
        1,
        1e-9,
        1e-8,
        (),
        variance=1e-20,
        uncovered_weight=changes.pop("uncovered_weight", 0),
    )
    annealed = tuple(PartialEstimate(1, 1, rate, rate, (), **changes) for rate in runs)
    return [ShardEstimate(1e-5, 0, (batch,) * batches, annealed)]


@pytest.mark.parametrize(
    ("shards", "doubt"),
    [
        (parts([1e-10] * 6), None),
        (parts([2e-9] * 30), None),
        (parts([1e-10] * 3), "too few frames"),
        (parts([0] * 6, batches=1), "too wide"),
        (parts([2e-9] * 7), "a few runs"),
        (parts([1e-10] * 6, acceptance_rate=0.001), "hardly move"),
        (parts([0] * 6, uncovered_weight=2e-9), "heavy failures"),
        (parts([1e-12, 3e-12, 1e-11, 3e-11, 1e-10, 3e-10]), "too skewed"),
        (parts([2e-9] * 40 + [1e-15] * 10), None),  # light runs alone spread the logarithms
        (parts([0, 0, 0, 0, 1e-20, 1e-14]), None),  # as skewed, but far too small to matter
    ],
)
def test_what_makes_an_estimate_unreliable(shards, doubt):
    reason = reliability.unreliability_reason(shards)
    assert reason is None if doubt is None else doubt in reason


def test_the_upper_limit_of_lognormal_runs_holds_their_mean():
    random = np.random.default_rng(1)
    series = np.exp(random.normal(-0.5, 1, (1000, 20)))  # whose mean is 1
    below = sum(reliability.annealed_upper_limit(parts(list(runs))) < 1 for runs in series)
    assert 10 <= below <= 60  # 25 if the limit were exact


def stopped_on_lognormal_runs(random, sigma, share):
    """An estimate of 1e-8 under the real stopping rule, whose annealed part is lognormal."""
    goal, so_far = (
        importance.StoppingRule(0.2, 2 * 10**6),
        ShardEstimate(tuning.CAP_OVER_FER * 1e-8, 0),
    )
    while not goal.is_met(so_far):
        if importance._annealing_is_next(so_far):
            rate = share * 1e-8 * random.lognormal(-(sigma**2) / 2, sigma)
            so_far = replace(
                so_far, runs=(*so_far.runs, PartialEstimate(20_000, 200_000, rate, rate, ()))
            )
        else:
            mean = (1 - share) * 1e-8
            rate = random.normal(mean, 0.15 * mean)
            batch = PartialEstimate(
                estimate.BATCH_FRAMES, 150_000, rate, rate, (), (0.15 * mean) ** 2
            )
            so_far = replace(so_far, batches=(*so_far.batches, batch))
    return [so_far]


@slow
@pytest.mark.parametrize(("sigma", "share"), [(1, 0.3), (2, 0.3), (2, 0.5), (2.5, 0.3), (2.5, 0.5)])
def test_most_misses_from_skewed_runs_are_marked_and_mild_runs_are_not(sigma, share):
    random = np.random.default_rng(1)
    estimates = [stopped_on_lognormal_runs(random, sigma, share) for _ in range(200)]
    reliable = [shards for shards in estimates if not reliability.unreliability_reason(shards)]

    def misses(some):
        intervals = (estimate.pooled_estimate(shards).interval() for shards in some)
        return sum(not low <= 1e-8 <= high for low, high in intervals)

    print(sigma, share, misses(estimates), len(reliable), misses(reliable))
    if sigma == 1:
        assert len(reliable) >= 190
        assert misses(reliable) <= 10
    else:
        assert misses(reliable) < misses(estimates) / 2


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"channel": "bsc", "probability": 0.1}, "is for BPSK on AWGN"),
        ({"ebn0_db": 5, "implementation": "compressed"}, "needs a vector decoder"),
        ({"ebn0_db": 5, "function": lambda code, llrs: llrs < 0}, "needs a vector decoder"),
        ({"ebn0_db": 5, "codewords": "random"}, "codewords: needs method: monte_carlo"),
    ],
)
def test_what_importance_cannot_do_is_refused(settings, cause):
    with pytest.raises(InputError, match=cause):
        estimated(HAMMING, **settings)
