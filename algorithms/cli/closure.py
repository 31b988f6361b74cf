"""semiring closure"""

from __future__ import annotations

from contextlib import suppress
from typing import Annotated, Any

from typer import Option

from algorithms.cli.inputs import Input, vertices_named
from algorithms.cli.options import Method, SemiringName, Sources, Targets
from algorithms.cli.outputs import Output
from algorithms.cli.semirings import find_semiring
from algorithms.teaching import plot_graph, plot_matrix
from semiring import InputError, Matrix
from semiring.extend import Label, complete
from semiring.graph.numerals import parse
from semiring.io.writer import WRITERS
from semiring.support.text import arrows, show


def closure(
    given: Input,
    out: Output,
    semiring: SemiringName = None,
    sources: Sources = None,
    targets: Targets = None,
    method: Method = "auto",
    within: Annotated[
        str | None, Option(metavar="WEIGHT", help="Keep only what is as good as this.")
    ] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="The Dask cluster that writes a .zarr output.")
    ] = None,
) -> None:
    """The sum over all paths: by default, the shortest distances.

    With one --from and one --to it shows the path too. --output takes .csv, .json, .mtx, .npy,
    .dot, or .zarr for a result beyond memory.
    """
    out.check(given.file, (*WRITERS, ".zarr"))
    to_zarr = out.output is not None and out.output.suffix.lower() == ".zarr"
    if scheduler and not to_zarr:
        raise InputError("--scheduler needs --output NAME.zarr")
    S = find_semiring(semiring) if semiring else None
    graph, through = given.for_paths()
    S = S or given.usual_semiring(graph)
    A = given.matrix(graph, S)
    starts, ends = vertices_named(graph, sources), vertices_named(graph, targets)
    if to_zarr:
        if ends or out.plot or within or method != "auto":
            raise InputError(
                "a .zarr output holds whole rows, so it takes no --to, --plot, --within or --method"
            )
        _stream(A, starts, through, out, scheduler)
        return
    limit = None if within is None else _weight(within)
    result = A.closure(sources=starts, targets=ends, through=through, method=method, within=limit)
    if starts and ends and result.shape == (1, 1):
        _one_pair(A, result, through, out)
    else:
        out.matrix(result, "weight")
        out.picture(lambda ax: plot_matrix(result, ax=ax))


def _weight(text: str) -> Any:
    """A number, several with commas, or a word such as the name of an Enum's member."""
    parts = [part if (number := parse(part, ".")) is None else number for part in text.split(",")]
    return parts[0] if len(parts) == 1 else tuple(parts)


def _one_pair(A: Matrix[Any], result: Matrix[Any], through: Any, out: Output) -> None:
    (u,), (v,), weight, path = result.row_labels, result.column_labels, result[0, 0], None
    with suppress(InputError):  # only a selective semiring has one best path
        path = A.path(u, v, through=through) if len(result.entries()) else None
    text = f"{arrows((u, v))}: {show(weight) if len(result.entries()) else 'no path'}"
    data = {"from": u, "to": v, "weight": weight, "path": path and path.vertices}
    if out.output or out.as_json:
        out.matrix(result, "weight", data)
    if not out.as_json:
        print(text + (f"\npath: {arrows(path.vertices)}" if path else ""))
    out.picture(lambda ax: plot_graph(A, path or [u, v], ax=ax))


def _stream(
    A: Matrix[Any], sources: list[Label] | None, through: Any, out: Output, scheduler: str | None
) -> None:
    from semiring.distributed import closure_rows
    from semiring.io.zarr_store import write_zarr

    assert out.output
    array, name = closure_rows(A, sources=sources, through=through), complete(A.semiring).name
    labels = {"row_labels": sources or A.row_labels, "column_labels": A.column_labels}
    write_zarr(array, out.output, {"semiring": name, **labels}, scheduler)
    data = {"semiring": name, "shape": array.shape, "output": str(out.output)}
    text = "wrote {:,} × {:,} entries to ".format(*array.shape) + show(str(out.output))
    Output(out.as_json).facts(data, text, [])
