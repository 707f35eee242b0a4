"""Simulates with PyPI's `ldpc`, in a Python of its own. Its serial schedule goes by variable."""

import json
import sys
import time

import numpy as np
from ldpc import BpDecoder
from scipy import sparse, special


def simulate(path: str, ebn0_db: float, frames: int, min_sum: bool) -> dict[str, float]:
    h = sparse.load_npz(path)
    m, n = h.shape
    sigma = (2 * (1 - m / n) * 10 ** (ebn0_db / 10)) ** -0.5
    rule = {"bp_method": "minimum_sum", "ms_scaling_factor": 0.75, "schedule": "serial"}
    rule = rule if min_sum else {"bp_method": "product_sum", "schedule": "parallel"}
    decoder = BpDecoder(h, error_rate=0.1, max_iter=50, input_vector_type="received_vector", **rule)
    random, errors, start = np.random.default_rng(1), 0, time.perf_counter()
    for _ in range(frames):
        llrs = 2 * (1 + sigma * random.standard_normal(n)) / sigma**2
        decoder.update_channel_probs(special.expit(-np.abs(llrs)))
        errors += bool(decoder.decode((llrs < 0).astype(np.uint8)).any())
    return {"frames": frames, "fer": errors / frames, "seconds": time.perf_counter() - start}


if __name__ == "__main__":
    path, ebn0_db, frames, min_sum = sys.argv[1:]
    print(json.dumps(simulate(path, float(ebn0_db), int(frames), min_sum == "True")))
