"""Formats the main columns of a table as a LaTeX `tabular`, for a paper to include.

`files.py` writes the result beside the table's CSV file. The pgfplots export uses `escape_latex`.
"""

import re
import unicodedata
from typing import Any

import pandas as pd

from ldpcpipe.tables.readable import cell_text
from ldpcpipe.tables.selection import has_postprocessing

# For each table, the columns to print, separated by white space.
_PRINTED_COLUMNS = {
    "ensembles": """ensemble rate mean_degree threshold_sigma threshold_ebn0_db shannon_gap_db
        threshold_bsc threshold_bec threshold_method""",
    "codes": "code n sent k rate k_is_design girth distance_low distance_high",
    "points": """simulation code decoder ebn0_db probability frames frame_errors fer fer_low
        fer_high ber reliable""",
    "comparisons": """comparison within contender baseline measure at value low high ensemble_low
        ensemble_high verdict reliable source""",
    "published": "source subject quantity published measured measured_low measured_high verdict",
    "trapping_sets": "code size unsatisfied count absorbing exact",
}
# The further columns of `points` that are printed if a decoder has restarts or OSD.
_POSTPROCESSING_COLUMNS = "ml_errors", "ml_bound", "postprocessed_share"
# Columns that are left out if every row has this value.
_USUAL_VALUES = {"reliable": True, "k_is_design": False}
# The heading of any other column is its name in words.
_HEADINGS = {
    "ebn0_db": "$E_b/N_0$ (dB)",
    "threshold_sigma": "$\\sigma^*$",
    "threshold_ebn0_db": "Threshold (dB)",
    "shannon_gap_db": "Gap (dB)",
    "distance_low": "$d_{\\min} \\ge$",
    "distance_high": "$d_{\\min} \\le$",
    "frame_errors": "Errors",
    "ml_errors": "ML errors",
    "ml_bound": "ML bound",
    "k_is_design": "$k$ is $n - m$",
    "n": "$n$",
    "k": "$k$",
    "fer": "FER",
    "ber": "BER",
    **dict.fromkeys(("low", "fer_low", "measured_low"), "95\\% low"),
    **dict.fromkeys(("high", "fer_high", "measured_high"), "95\\% high"),
}
_GREEK_NAMES = {letter: unicodedata.name(letter).split()[-1].lower() for letter in "αβγδεμρσ"}
_ESCAPES = str.maketrans(
    {sign: f"\\{sign}" for sign in "&%$#_{}"}
    # At the start of a row, these would be read as options of the `\\` that ends the row before.
    | {sign: f"{{{sign}}}" for sign in "[]*"}
    | {"\\": "\\textbackslash{}", "~": "\\textasciitilde{}", "^": "\\textasciicircum{}"}
    | {"<": "\\textless{}", ">": "\\textgreater{}", "|": "\\textbar{}", "\n": " ", "−": "$-$"}
    | {"≤": "$\\le$", "≥": "$\\ge$"}
    | {letter: f"$\\{name}$" for letter, name in _GREEK_NAMES.items()}
    | {"λ": "$\\lambda$"}  # Unicode spells it "lamda"
)


def escape_latex(text: str) -> str:
    r"""Return `text` with LaTeX's special characters escaped, and line breaks turned into spaces.

    A few Greek letters and mathematical signs become commands. Other non-ASCII text is unchanged.

    >>> print(escape_latex(r"5% of A_1 & \input{x}"))
    5\% of A\_1 \& \textbackslash{}input\{x\}
    """
    return text.translate(_ESCAPES)


def tabular(name: str, table: pd.DataFrame) -> str:
    """Return the main columns of the table `name` as a `tabular` in the style of booktabs."""
    columns = _PRINTED_COLUMNS[name].split()
    if has_postprocessing(table).any():
        columns += _POSTPROCESSING_COLUMNS
    rows = _without_uninformative_columns(table[columns])
    alignments = ["r" if pd.api.types.is_numeric_dtype(rows[column]) else "l" for column in rows]
    headings = [_HEADINGS.get(column, column.replace("_", " ").capitalize()) for column in rows]
    lines = [
        f"% Needs \\usepackage{{booktabs}}. All columns are in {name}.csv.",
        "\\begin{tabular}{" + "".join(alignments) + "}",
        "\\toprule",
        " & ".join(headings) + " \\\\",
        "\\midrule",
        *(" & ".join(map(_latex_cell, row)) + " \\\\" for row in rows.itertuples(index=False)),
        "\\bottomrule",
        "\\end{tabular}",
    ]
    return "\n".join(lines) + "\n"


def _without_uninformative_columns(rows: pd.DataFrame) -> pd.DataFrame:
    """Drop the columns that are empty or hold only their usual value, unless there are no rows."""
    if rows.empty:
        return rows
    usual = [
        column
        for column, value in _USUAL_VALUES.items()
        if column in rows and rows[column].eq(value).all()
    ]
    return rows.drop(columns=usual).dropna(axis=1, how="all")


def _latex_cell(value: Any) -> str:
    """Return a cell as LaTeX: text escaped, and numbers in math mode with powers of ten."""
    text = cell_text(value, digits=4)
    if isinstance(value, str | bool) or not text:
        return escape_latex(text)
    text = text.replace(",", "\\,")  # a thin space separates the thousands
    text = re.sub(r"e\+?(-?)0*(\d+)", r" \\cdot 10^{\1\2}", text)
    return "$" + text.replace("inf", "\\infty") + "$"
