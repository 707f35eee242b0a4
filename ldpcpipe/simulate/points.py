"""From a tally to the rates and intervals of a row of the `points` table."""

from collections.abc import Mapping
from typing import Any

from ldpcpipe.simulate.intervals import ber_interval, fer_interval, iterations_interval
from ldpcpipe.simulate.tally import Tally
from ldpcpipe.snr import noise_sigma


def levels(settings: Mapping[str, Any]) -> list[float]:
    return settings["ebn0_db" if settings["channel"] == "awgn" else "probability"]


def point_row(
    code: Mapping[str, Any], settings: Mapping[str, Any], level: float, tally: Tally
) -> dict[str, Any]:
    """`code` gives n, k, sent and edges; `settings` hold the decoder's too."""
    n, mean_iterations = code["n"], tally.iterations / tally.frames
    bits = code["k"] if settings["count_errors"] == "information" else n
    noise = {"probability": level}
    if settings["channel"] == "awgn":
        noise = {"ebn0_db": level, "sigma": noise_sigma(level, code["k"] / code["sent"])}
    intervals = {
        "fer": fer_interval(tally),
        "ber": ber_interval(tally, bits),
        "mean_iterations": iterations_interval(tally),
    }
    enough_errors = tally.frame_errors >= settings["frame_errors"]
    return {
        "n": n,
        "k": code["k"],
        **settings["decoder"],
        **{key: settings[key] for key in ("channel", "codewords", "count_errors")},
        **noise,
        "frames": tally.frames,
        "frame_errors": tally.frame_errors,
        "undetected_errors": tally.undetected_errors,
        "bit_errors": tally.bit_errors,
        "fer": tally.frame_errors / tally.frames,
        "ber": tally.bit_errors / (tally.frames * bits),
        "mean_iterations": mean_iterations,
        **{f"{name}_low": low for name, (low, _) in intervals.items()},
        **{f"{name}_high": high for name, (_, high) in intervals.items()},
        "convergence_time": mean_iterations * code["edges"] / n,
        "stopped_by": "frame_errors" if enough_errors else "max_frames",
        "seconds": tally.seconds,
        "seconds_per_iteration": tally.seconds / tally.iterations,
    }
