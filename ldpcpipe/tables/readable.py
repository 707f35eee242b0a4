"""How tables are shown to people: which columns the report shows, and how a cell reads as text.

The HTML report uses both. The LaTeX tables format their cells in the same way.
"""

from typing import Any

import pandas as pd

# For each table of the report, the columns that it shows, separated by white space.
REPORT_COLUMNS = {
    "published": "subject quantity published measured measured_low measured_high source note",
    "comparisons": """verdict within contender baseline measure at value low high ensemble_low
        ensemble_high spread baseline_spread reliable mixes source note""",
    "ensembles": """ensemble rate mean_degree gamma threshold_sigma threshold_ebn0_db
        stability_sigma shannon_gap_db threshold_bsc threshold_bec threshold_method note""",
    "codes": """code n sent m k rate k_is_design edges girth distance_low distance_high apl tries
        repairs""",
    "trapping_sets": "code size unsatisfied count absorbing exact",
    "points": """simulation code decoder modulation ebn0_db probability frames frame_errors fer
        fer_low fer_high ber mean_iterations stopped_by method reliable doubt""",
    "references": """reference ebn0_db probability frames frame_errors fer fer_low fer_high ber
        source""",
    "causes": """simulation code decoder ebn0_db probability kind size unsatisfied share share_low
        share_high""",
    "candidates": """search candidate code winner origin stage edges degrees waterfall_fer
        waterfall_fer_low waterfall_fer_high floor_fer floor_fer_low floor_fer_high floor_reliable
        rough_waterfall_fer rough_floor_fer""",
}
# The further columns of `points` that it shows if a decoder has restarts or OSD.
POSTPROCESSING_COLUMNS = """ml_errors ml_bound ml_bound_low ml_bound_high postprocessed_share
    peak_iterations peak_restarts peak_osd_rounds"""


def cell_text(value: Any, digits: int = 5) -> str:
    """Return a cell's value as text, which is empty for a missing value.

    A whole number is given in full. Any other number has `digits` significant digits, or three if
    its magnitude is below 0.1, as that of an error rate usually is.

    >>> [cell_text(value) for value in (300000.0, 0.880912, 1.2345e-7, None)]
    ['300,000', '0.88091', '1.23e-07', '']
    """
    if pd.isna(value):
        return ""
    if isinstance(value, bool | str):
        return str(value)
    if float(value).is_integer():
        return f"{int(value):,}"
    significant_digits = digits if abs(value) >= 0.1 else 3
    return f"{value:.{significant_digits}g}"
