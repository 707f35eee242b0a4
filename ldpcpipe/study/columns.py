"""The names and types of the columns of every result table. docs/results.md explains them.

They are declared here, and not inferred from the data, for two reasons: a study's references to
columns are checked before anything runs, and a table keeps its types even when it has no rows.
"""

from typing import Any

FORMAT_VERSION = 1  # of the tables, stored in the metadata of each Parquet file

Row = dict[str, Any]  # one row of a table, by column name

_TYPE_OF_SUFFIX = {"": float, "s": str, "i": int, "b": bool}


def _parse_columns(text: str) -> dict[str, type]:
    """Return the type of each column in `text`, a list of words such as `code:s n:i rate`."""
    columns = {}
    for word in text.split():
        name, _, suffix = word.partition(":")
        columns[name] = _TYPE_OF_SUFFIX[suffix]
    return columns


# The columns by table. A column is a float unless marked :s (string), :i (integer) or :b (boolean).
COLUMNS = {
    "ensembles": _parse_columns("""
        ensemble:s group:s family:s rate mean_degree mean_check_degree max_degree:i
        max_check_degree:i gamma mu gamma_low gamma_high
        threshold_sigma threshold_ebn0_db stability_sigma stable:b shannon_sigma shannon_gap_db
        threshold_bsc stability_bsc shannon_bsc threshold_bec stability_bec shannon_bec
        feasible:b note:s min_degree:i min_check_degree:i
        limited_threshold_sigma limited_threshold_ebn0_db limited_threshold_bsc
        limited_threshold_bec threshold_method:s punctured_share
    """),
    "distributions": _parse_columns("ensemble:s nodes:s degree:i edge_share node_share"),
    "evolution": _parse_columns("ensemble:s ebn0_db margin_db iteration:i error_probability"),
    "exit": _parse_columns("ensemble:s nodes:s information_in information_out"),
    "codes": _parse_columns("""
        code:s group:s construction:s ensemble:s seed:i n:i m:i k:i rank:i rate edges:i
        mean_degree girth:i apl apl_standard_error diameter:i k_is_design:b density components:i
        network_exponent tries:i repairs:i parent_components:i parent_components_by:s
        construction_seconds sent:i shortened:i format:s transposed:b
        distance_low:i distance_high:i codewords_exact_to:i trapping_sets_exact_to:i
        graph:s dimension:i q:i parent_points digest:s circulant:i lifting:i base_graph:i
        punctured:s
    """),
    "degrees": _parse_columns("code:s nodes:s degree:i count:i"),
    "cycles": _parse_columns("code:s length:i cycles:i variables:i"),
    "codewords": _parse_columns("code:s weight:i sent_weight:i count:i exact:b"),
    "trapping_sets": _parse_columns("code:s size:i unsatisfied:i count:i absorbing:i exact:b"),
    "sets": _parse_columns("code:s kind:s size:i unsatisfied:i absorbing:b variables:s"),
    "failures": _parse_columns("""
        simulation:s code:s decoder:s method:s channel:s ebn0_db probability kind:s size:i
        unsatisfied:i variables:s share shard:i frame:i bit_errors:i
    """),
    "causes": _parse_columns("""
        simulation:s code:s decoder:s method:s channel:s ebn0_db probability reliable:b kind:s
        size:i unsatisfied:i share share_low share_high
    """),
    "candidates": _parse_columns("""
        search:s group:s candidate:i code:s winner:b origin:s parent:i family:s stage:s edges:i
        max_degree:i punctured:i circulant:i degrees:s distance_high:i digest:s
        waterfall_ebn0_db floor_ebn0_db rough_waterfall_fer rough_floor_fer merit pareto:b
        waterfall_fer waterfall_fer_low waterfall_fer_high waterfall_method:s waterfall_reliable:b
        floor_fer floor_fer_low floor_fer_high floor_method:s floor_reliable:b
    """),
    "published": _parse_columns("""
        name:s source:s subject:s quantity:s published measured measured_low measured_high
        tolerance p_value rows:i verdict:s note:s
    """),
    "comparisons": _parse_columns("""
        comparison:s within:s contender:s baseline:s channel:s measure:s at value low high
        graphs:i baseline_graphs:i spread baseline_spread ensemble_low ensemble_high verdict:s
        claim:s mixes:s source:s note:s reliable:b
    """),
    "references": _parse_columns("""
        reference:s label:s source:s channel:s modulation:s n:i k:i count_errors:s ebn0_db
        probability frames:i frame_errors:i bit_errors:i fer fer_low fer_high ber ber_low ber_high
    """),
    "points": _parse_columns("""
        simulation:s code:s group:s ensemble:s n:i k:i decoder:s rule:s schedule:s
        max_iterations:i channel:s ebn0_db sigma probability frames:i frame_errors:i
        undetected_errors:i bit_errors:i fer fer_low fer_high ber ber_low ber_high
        mean_iterations mean_iterations_low mean_iterations_high convergence_time
        stopped_by:s seconds seconds_per_iteration scale offset message_bits:i posterior_bits:i
        fraction_bits:i implementation:s codewords:s count_errors:s ber_standard_error
        decoder_bytes:i information:s decoder_group:s function:s decoder_keys:s
        seconds_per_iteration_low seconds_per_iteration_high repeats:i
        method:s reliable:b doubt:s effective_samples fer_standard_error annealed_share
        tuning_frames:i
        modulation:s demapper:s interleaver:s esn0_db sent:i
        restarts:i osd_rounds:i osd_order:i recheck_after:i
        ml_errors:i ml_bound ml_bound_low ml_bound_high postprocessed:i postprocessed_share
        mean_restarts mean_osd_rounds peak_iterations:i peak_restarts:i peak_osd_rounds:i
    """),
    "limits": _parse_columns("""
        simulation:s code:s group:s ensemble:s n:i k:i decoder:s decoder_group:s channel:s ebn0_db
        probability count_errors:s max_iterations:i frames:i frame_errors:i undetected_errors:i
        bit_errors:i fer fer_low fer_high ber ber_low ber_high mean_iterations
        modulation:s demapper:s interleaver:s esn0_db sent:i
    """),
}

# The columns of `points` that have a 95% interval, in NAME_low and NAME_high. Such a pair need not
# be an interval elsewhere: `gamma_low` and `gamma_high` are the range of γ that a design allows.
POINT_COLUMNS_WITH_INTERVALS = "fer", "ber", "mean_iterations", "seconds_per_iteration", "ml_bound"


def selectable_columns(table: str) -> dict[str, type]:
    """Return the columns, with their types, by which a study may select rows of `table`.

    A row that belongs to a code can also be selected by that code's columns in `codes`.
    """
    return COLUMNS[table] | (COLUMNS["codes"] if "code" in COLUMNS[table] else {})
