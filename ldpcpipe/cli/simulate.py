"""ldpcpipe simulate"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Table
from typer import Option

from ldpcpipe.cli.output import AsJson, MatrixFile, print_json, validated


def simulate(
    file: MatrixFile,
    ebn0: Annotated[str, Option(help="Eb/N0 in dB, as a list such as 1.5,2.")],
    rule: Annotated[str, Option(help="The check rule.")] = "sum_product",
    schedule: Annotated[str, Option(help="The order of the updates.")] = "flooding",
    max_iterations: Annotated[int, Option(help="Iterations a frame, at most.")] = 50,
    frame_errors: Annotated[str, Option(metavar="N", help="Stop a point at N errors...")] = "100",
    max_frames: Annotated[str, Option(metavar="N", help="...or at N frames.")] = "1e6",
    seed: Annotated[int, Option(min=0, help="Keys the noise.")] = 1,
    threads: Annotated[int, Option(min=1, max=1024, help="The counts do not depend on it.")] = 1,
    as_json: AsJson = False,
) -> None:
    """Measure a quick error-rate curve. It gives the counts of a study with one shard."""
    from ldpcpipe.formats import read_code
    from ldpcpipe.gf2 import rank_facts
    from ldpcpipe.report.columns import COLUMNS
    from ldpcpipe.simulate.blocks import Limits
    from ldpcpipe.simulate.link import Link
    from ldpcpipe.simulate.points import point_row
    from ldpcpipe.study.simulations import Decoder, Simulation

    decoder: dict[str, Any] = {"rule": rule, "schedule": schedule, "max_iterations": max_iterations}
    given = {"ebn0_db": ebn0.split(","), "frame_errors": frame_errors, "max_frames": max_frames}
    settings = validated(Simulation, **given).settings()
    settings["decoder"] = validated(Decoder, **decoder).settings()
    code = read_code(file)
    size = {"n": code.n, "k": rank_facts(code)["k"], "edges": code.edges}
    link = Link(code, size["k"], settings["decoder"], threads)
    limits = Limits(settings["frame_errors"], settings["max_frames"])
    labels = dict.fromkeys(COLUMNS["points"]) | {"code": file.stem, "decoder": f"{rule}-{schedule}"}
    rows = []
    try:
        for level in settings["ebn0_db"]:
            with _progress_bar(level, *limits) as report:
                tally = link.measure(level, limits, seed, report=report)
            rows.append(labels | point_row(size, settings, level, tally))
    finally:
        # Ctrl-C keeps the points that were finished.
        (print_json if as_json else _print_table)(rows)


@contextmanager
def _progress_bar(level: float, frame_errors: int, max_frames: int) -> Iterator[Any]:
    console = Console(stderr=True)
    columns = TextColumn(f"{level:g}"), BarColumn(), TextColumn("{task.description}")
    quiet = not console.is_terminal
    with Progress(
        *columns, TimeElapsedColumn(), console=console, transient=True, disable=quiet
    ) as bar:
        task = bar.add_task("compiling", total=1)
        yield lambda tally: bar.update(
            task,
            completed=max(tally.frame_errors / frame_errors, tally.frames / max_frames),
            description=f"{tally.frame_errors:,} errors in {tally.frames:,} frames",
        )


def _print_table(rows: list[dict[str, Any]]) -> None:
    table = Table(box=None, pad_edge=False)
    for heading in "Eb/N0", "frames", "errors", "FER", "95% interval", "BER", "iter.", "frames/s":
        table.add_column(heading, justify="right", no_wrap=True)
    for row in rows:
        rates = [f"{row[r]:.2e}" if row[r] else f"<{row[f'{r}_high']:.1e}" for r in ("fer", "ber")]
        table.add_row(
            *(f"{row['ebn0_db']:g}", str(row["frames"]), str(row["frame_errors"])),
            *(rates[0], f"{row['fer_low']:.1e}..{row['fer_high']:.1e}", rates[1]),
            *(f"{row['mean_iterations']:.2f}", f"{row['frames'] / row['seconds']:.0f}"),
        )
    Console(width=120).print(table)
