"""Hashes and version numbers, which together decide when two pieces of work are the same.

A job's *key* is the hash of its input as canonical JSON, and it names the job's output files. The
progress store, where long jobs save partial results, names its files in the same way. A *stage* is
one kind of work, such as constructing or simulating, and its version number is a part of what is
hashed.
"""

import hashlib
import json
from typing import Any

# Snakemake cannot see changes in this package. Raise a stage's number whenever a change alters
# that stage's results: the stage, and all that depends on it, then runs again.
STAGE_VERSIONS = {
    "design": 1,
    "threshold": 2,
    "construct": 1,
    "read": 3,  # reading matrix files
    "write": 1,  # writing matrix files
    "analyse": 2,
    "simulate": 1,
    "importance": 2,
    "failures": 1,
    "structures": 1,
    "tables": 8,
    "search": 1,
    "figures": 7,
}

# For each stage, the other stages whose code it runs. Each has the version that it had when it was
# listed here. Only later rises count, so adding an entry leaves users' stored results valid.
STAGES_CALLED = {
    "design": {"threshold": 2},  # optimising λ, or the exponent γ, runs density evolution
    # Importance sampling lists trapping sets, and classifies failures.
    "importance": {"structures": 1, "failures": 1},
    "search": {
        "design": 1,
        "threshold": 2,
        "construct": 1,
        "importance": 2,
        "structures": 1,
        "failures": 1,
    },
    "figures": {"threshold": 2},  # a plot may show the Shannon limit
}


def stage_version(stage: str, *, calls_others: bool = True) -> int:
    """Return the version number that goes into the keys of a stage's work.

    It rises with the stage's entry in `STAGE_VERSIONS`, and with those of the stages that it calls.
    A stage that only reads another's results does not call it: its key contains that job's key.

    Pass `calls_others=False` for a job that is known to run none of the other stages, such as the
    design of a regular ensemble.
    """
    listed_versions = STAGES_CALLED.get(stage, {}) if calls_others else {}
    rises = sum(STAGE_VERSIONS[name] - version for name, version in listed_versions.items())
    return STAGE_VERSIONS[stage] + rises


def canonical_json(value: Any) -> str:
    """Return a value as compact JSON that does not depend on the order of its mappings' keys."""
    return json.dumps(value, sort_keys=True, separators=(",", ":"))


def digest(value: Any) -> str:
    """Return the SHA-256 of a value's canonical JSON, in hexadecimal."""
    return text_digest(canonical_json(value))


def text_digest(text: str) -> str:
    """Return the SHA-256 of a text's UTF-8 bytes, in hexadecimal."""
    return hashlib.sha256(text.encode()).hexdigest()
