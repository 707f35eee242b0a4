"""From a tally to the rates and intervals of a row of the `points` table."""

from collections.abc import Mapping
from typing import Any

from ldpcpipe.code import Code
from ldpcpipe.simulate.intervals import (
    ber_interval,
    ber_standard_error,
    fer_interval,
    iterations_interval,
)
from ldpcpipe.simulate.tally import Tally
from ldpcpipe.snr import noise_sigma


def levels(settings: Mapping[str, Any]) -> list[float]:
    return settings["ebn0_db" if settings["channel"] == "awgn" else "probability"]


def sizes(code: Code) -> dict[str, Any]:
    """What a row needs of a code. The bytes are those of a decoder's messages and links."""
    padded = sum(
        len(degrees) * int(degrees.max()) for degrees in (code.check_degrees, code.variable_degrees)
    )
    decoder_bytes = {
        "vector": 64 * code.edges,
        "compressed": 16 * padded,
        "linked_list": 48 * code.edges,
    }
    return {
        "n": code.n,
        "k": code.facts["k"],
        "sent": code.sent,
        "edges": code.edges,
        "decoder_bytes": decoder_bytes,
    }


def point_row(
    code: Mapping[str, Any], settings: Mapping[str, Any], level: float, tally: Tally
) -> dict[str, Any]:
    """`code` holds its `sizes`; `settings` hold the decoder's too."""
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
        "ber_standard_error": ber_standard_error(tally, bits),
        "decoder_bytes": code["decoder_bytes"][settings["decoder"]["implementation"]],
        "mean_iterations": mean_iterations,
        **{f"{name}_low": low for name, (low, _) in intervals.items()},
        **{f"{name}_high": high for name, (_, high) in intervals.items()},
        "convergence_time": mean_iterations * code["edges"] / n,
        "stopped_by": "frame_errors" if enough_errors else "max_frames",
        "seconds": tally.seconds,
        "seconds_per_iteration": tally.seconds / tally.iterations,
    }
