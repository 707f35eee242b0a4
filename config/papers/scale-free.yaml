# Reproduces Zheng, Lau, Tse, He & Hau 2009, on codes with scale-free (power-law) degrees, and its
# conference version. The conference version's two tables repeat Tables 2 and 3, and add the ranges
# of the degrees. The SF ensembles are scale-free, and the DE ensembles were optimised by density
# evolution. The results are in docs/papers.md.
name: scale-free

ensembles:
  SF15: {family: scale_free, max_degree: 15, gamma: 2.35, max_check_degree: 9}
  SF20: {family: scale_free, max_degree: 20, gamma: 2.35, max_check_degree: 9}
  SF30: {family: scale_free, max_degree: 30, gamma: 2.36, max_check_degree: 9}
  SF50: {family: scale_free, max_degree: 50, gamma: 2.35, max_check_degree: 9}
  DE10: {family: published, name: rsu10}
  DE15: {family: published, name: rsu15}
  DE: {family: published, name: [rsu20, rsu30, rsu50]}
  best: {family: scale_free, max_degree: [15, 20, 30, 50], gamma: best}
  scan: {family: scale_free, max_degree: 20, gamma: {from: 1.95, to: 2.5, step: 0.05}}
  steep: {family: scale_free, max_degree: 20, gamma: 3.4}

codes:
  short: {construction: peg, ensemble: [DE10, DE15, SF20], n: 504, seed: [1, 2, 3, 4, 5]}
  long: {construction: peg, ensemble: [DE10, DE15, SF20], n: [1008, 2016], seed: [1, 2, 3]}
  random15: {construction: configuration, ensemble: SF15, n: 1000}
  random20: {construction: configuration, ensemble: SF20, n: 10000}

decoders:
  spa: {rule: sum_product, schedule: flooding, max_iterations: 50}
  near: {restarts: 512, osd_rounds: 8}    # the same first run, and then close to maximum likelihood

simulations:
  waterfall:
    codes: [short, long]
    decoders: [spa]
    ebn0_db: [1.0, 1.4, 1.8, 2.2, 2.6, 3.0, 3.6]
    frame_errors: 200
    max_frames: 2e5
  floor:
    codes: [short]
    decoders: [spa]
    ebn0_db: [2.2, 2.6, 3.0, 3.6]
    frame_errors: 200
    max_frames: 2e7
  near-ml:
    codes: [short]
    decoders: [near]
    ebn0_db: [2.2, 3.0, 3.6]
    frame_errors: 40
    max_frames: 1e7

comparisons:
  high-snr:
    claim: SF20 beats DE10 and DE15 at high SNR.
    simulation: floor
    by: ensemble
    baseline: SF20
    target_fer: [1e-3, 1e-4, 1e-5]
  near-ml:
    claim: SF20's lead belongs to its codes, and not to sum-product.
    simulation: near-ml
    by: ensemble
    baseline: SF20
  low-snr:
    claim: At low SNR the three are alike.
    simulation: waterfall
    by: ensemble
    baseline: SF20
    target_fer: 1e-2

figures:
  waterfall-fer: {lines: [shannon, threshold, normal_approximation]}
  waterfall-ber: {lines: [uncoded]}
  floor-iterations: false
  near-ml-fer: {panel: ensemble, lines: [converse]}
  near-ml-iterations: false
  codes-network: {groups: [random15, random20]}
  codes-sparsity: {groups: [short]}
  codes-tanner: {groups: [short]}
  design-thresholds: {groups: [DE10, DE15, DE, SF15, SF20, SF30, SF50]}
  design-exit: {groups: [DE10, DE15, SF20]}
  design-evolution: {groups: [DE10, DE15, SF20]}
  path-length:
    {kind: scatter, x: apl, y: mean_iterations, colour: ensemble, panel: n, simulation: waterfall, where: {ebn0_db: 3.0}}
  convergence-time:
    {kind: scatter, x: mean_degree, y: convergence_time, colour: ensemble, panel: n, simulation: waterfall, where: {ebn0_db: 3.0}}

published:
  gamma-from:
    source: Zheng et al. 2009, Table 1
    table: ensembles
    quantity: gamma_low
    tolerance: 0.0005
    where: {family: scale_free, max_degree: 20}
    values:
      - {max_check_degree: 10, value: 1.727}
      - {max_check_degree: 9, value: 1.934}
      - {max_check_degree: 8, value: 2.183}
      - {max_check_degree: 7, value: 2.501}
      - {max_check_degree: 6, value: 2.963, note: "Solving eq. 18 gives the measured end; the print is off by 0.001 to 0.002."}
  gamma-to:
    source: Zheng et al. 2009, Table 1
    table: ensembles
    quantity: gamma_high
    tolerance: 0.0005
    where: {group: steep}
    values:
      - {max_check_degree: 7, value: 3.830, note: "Solving eq. 18 gives the measured end; the print is off by 0.001 to 0.002."}
  optimised-thresholds:
    source: Zheng et al. 2009, Tables 2 and 3
    table: ensembles
    quantity: threshold_sigma
    tolerance: 0.0003
    values:
      - {ensemble: DE10, value: 0.9558}
      - {ensemble: DE15, value: 0.9622}
      - {ensemble: DE-rsu20, value: 0.9649}
      - {ensemble: DE-rsu30, value: 0.9690}
      - {ensemble: DE-rsu50, value: 0.9718}
  scale-free-thresholds:
    source: Zheng et al. 2009, Table 2
    table: ensembles
    quantity: threshold_sigma
    tolerance: 0.0003
    note: >-
      The paper does not give the accuracy of its density evolution. Its thresholds are a little
      low, by about as much as a limit of 500 iterations takes off.
    values:
      - {ensemble: SF15, value: 0.9430}
      - {ensemble: SF20, value: 0.9449}
      - {ensemble: SF30, value: 0.9513}
      - {ensemble: SF50, value: 0.9535}
  mean-degrees:
    source: Zheng et al. 2009, Tables 2 and 3
    table: ensembles
    quantity: mean_degree
    tolerance: 0.0001
    values:
      - {ensemble: DE10, value: 3.6631, note: "The published coefficients give 3.6662."}
      - {ensemble: DE15, value: 4.0087}
      - {ensemble: DE-rsu20, value: 4.1638}
      - {ensemble: DE-rsu30, value: 4.4963}
      - {ensemble: DE-rsu50, value: 5.0765}
      - {ensemble: SF15, value: 3.5117}
      - {ensemble: SF20, value: 3.7192}
      - {ensemble: SF30, value: 3.9723}
      - {ensemble: SF50, value: 4.3039}
  mu:
    source: Zheng et al. 2009, Table 2
    table: ensembles
    quantity: mu
    tolerance: 0.0001
    note: The printed μ do not solve eq. 17; at dv = 20, 7.8441 would give rate 0.532.
    values:
      - {ensemble: SF15, value: 7.3545}
      - {ensemble: SF20, value: 7.8441}
      - {ensemble: SF30, value: 8.5609}
      - {ensemble: SF50, value: 9.4169}
  best-gamma:
    source: Zheng et al. 2009, Table 2
    table: ensembles
    quantity: gamma
    tolerance: 0.02
    where: {group: best}
    values:
      - {max_degree: 15, value: 2.35, note: "This γ, with dc = 7, gives σ* = 0.9445; the paper's choice gives 0.9435."}
      - {max_degree: 20, value: 2.35}
      - {max_degree: 30, value: 2.36}
      - {max_degree: 50, value: 2.35}
  best-check-degree:
    source: Zheng et al. 2009, Table 2
    table: ensembles
    quantity: max_check_degree
    where: {group: best}
    values:
      - {max_degree: 15, value: 9, note: "The best γ lies beyond the range of dc = 9. Either way nearly all checks have degree 7."}
      - {max_degree: 20, value: 9}
      - {max_degree: 30, value: 9, note: "The paper's choice is unstable above σ = 0.9478; this one is stable up to its σ* = 0.9519."}
      - {max_degree: 50, value: 9}
  largest-degrees:
    source: Zheng et al. 2009, Table 3
    table: ensembles
    quantity: max_degree
    values:
      - {ensemble: DE10, value: 10}
      - {ensemble: DE15, value: 15}
      - {ensemble: SF20, value: 20}
  least-degrees:
    source: Zheng et al., conference version, Tables 1 and 2
    table: ensembles
    quantity: min_degree
    values:
      - {ensemble: DE10, value: 2}
      - {ensemble: DE15, value: 2}
      - {ensemble: SF20, value: 2}
  least-check-degrees:
    source: Zheng et al., conference version, Tables 1 and 2
    table: ensembles
    quantity: min_check_degree
    values:
      - {ensemble: DE10, value: 6, note: "The published ρ has degrees 7 and 8."}
      - {ensemble: DE15, value: 7, note: "The published ρ has degrees 8 and 9; the paper used finite matrices."}
      - {ensemble: SF15, value: 7}
      - {ensemble: SF20, value: 7}
      - {ensemble: SF30, value: 7}
      - {ensemble: SF50, value: 7}
  largest-check-degrees:
    source: Zheng et al., conference version, Tables 1 and 2
    table: ensembles
    quantity: max_check_degree
    values:
      - {ensemble: DE10, value: 7, note: "The published ρ has degrees 7 and 8."}
      - {ensemble: DE15, value: 9}
  iterations:
    source: Zheng et al. 2009, Table 4
    table: points
    quantity: mean_iterations
    tolerance: 0.04
    where: {simulation: waterfall}
    values:
      - {n: 504, ebn0_db: 3.6, ensemble: DE10, value: 3.72}
      - {n: 504, ebn0_db: 3.6, ensemble: DE15, value: 3.78}
      - {n: 504, ebn0_db: 3.6, ensemble: SF20, value: 3.69}
      - {n: 1008, ebn0_db: 3.0, ensemble: DE10, value: 5.27}
      - {n: 1008, ebn0_db: 3.0, ensemble: DE15, value: 5.31}
      - {n: 1008, ebn0_db: 3.0, ensemble: SF20, value: 5.19}
      - {n: 2016, ebn0_db: 2.2, ensemble: DE10, value: 8.41}
      - {n: 2016, ebn0_db: 2.2, ensemble: DE15, value: 8.41}
      - {n: 2016, ebn0_db: 2.2, ensemble: SF20, value: 8.25}
  # The tolerance is 0.02, because the paper rounds degrees to a finite length in another way.
  finite-mean-degrees:
    source: Zheng et al. 2009, Table 4
    table: codes
    quantity: mean_degree
    tolerance: 0.02
    values:
      - {n: 504, ensemble: DE10, value: 3.65}
      - {n: 504, ensemble: DE15, value: 4.00}
      - {n: 504, ensemble: SF20, value: 3.70}
      - {n: 1008, ensemble: DE10, value: 3.66}
      - {n: 1008, ensemble: DE15, value: 4.00}
      - {n: 1008, ensemble: SF20, value: 3.71}
      - {n: 2016, ensemble: DE10, value: 3.66}
      - {n: 2016, ensemble: DE15, value: 4.01}
      - {n: 2016, ensemble: SF20, value: 3.71}
  # The tolerance is that of the iterations, 0.04, times a mean degree of 4.
  convergence-times:
    source: Zheng et al. 2009, Table 4
    table: points
    quantity: convergence_time
    tolerance: 0.16
    where: {simulation: waterfall}
    values:
      - {n: 504, ebn0_db: 3.6, ensemble: DE10, value: 13.59}
      - {n: 504, ebn0_db: 3.6, ensemble: DE15, value: 15.09}
      - {n: 504, ebn0_db: 3.6, ensemble: SF20, value: 13.68}
      - {n: 1008, ebn0_db: 3.0, ensemble: DE10, value: 19.26}
      - {n: 1008, ebn0_db: 3.0, ensemble: DE15, value: 21.23}
      - {n: 1008, ebn0_db: 3.0, ensemble: SF20, value: 19.26}
      - {n: 2016, ebn0_db: 2.2, ensemble: DE10, value: 30.78}
      - {n: 2016, ebn0_db: 2.2, ensemble: DE15, value: 33.67}
      - {n: 2016, ebn0_db: 2.2, ensemble: SF20, value: 30.64}
  normalised-times:
    source: Zheng et al. 2009, Table 4
    table: points
    quantity: convergence_time
    tolerance: 0.01
    where: {simulation: waterfall}
    relative_to: {ensemble: SF20}
    values:
      - {n: 504, ebn0_db: 3.6, ensemble: DE10, value: 0.99}
      - {n: 504, ebn0_db: 3.6, ensemble: DE15, value: 1.10}
      - {n: 504, ebn0_db: 3.6, ensemble: SF20, value: 1.00}
      - {n: 1008, ebn0_db: 3.0, ensemble: DE10, value: 1.00}
      - {n: 1008, ebn0_db: 3.0, ensemble: DE15, value: 1.10}
      - {n: 1008, ebn0_db: 3.0, ensemble: SF20, value: 1.00}
      - {n: 2016, ebn0_db: 2.2, ensemble: DE10, value: 1.00}
      - {n: 2016, ebn0_db: 2.2, ensemble: DE15, value: 1.10}
      - {n: 2016, ebn0_db: 2.2, ensemble: SF20, value: 1.00}
  network-exponent:
    source: Zheng et al. 2009, Fig. 5
    table: codes
    quantity: network_exponent
    tolerance: 0.05
    values:
      - {group: random15, value: 2.35}
      - {group: random20, value: 2.35}
