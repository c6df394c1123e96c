"""NumPy's arrays and SciPy's sparse matrices."""

import itertools
import sys
from array import array
from collections.abc import Iterator, Sequence
from typing import Any

from stabsym import _native
from stabsym._limits import Limits
from stabsym._sources.pairs import from_pairs
from stabsym._sources.source import PAIR, VERTEX, Source, with_ends
from stabsym._types import Node
from stabsym._waiting import LOG

#: NumPy's kinds of booleans and integers, of real numbers, and of all numbers.
WHOLE_KINDS = "biu"
REAL_KINDS = "biuf"
NUMBER_KINDS = "biufc"
#: The solver's limits on the rows of a matrix, and on its entries.
MOST_ROWS = 100_000_000
MOST_ENTRIES = 2_000_000_000
#: A wider square array is no table of edges with their attributes.
MOST_COLUMNS = 8
#: The entries of an array that are converted between two looks at the limits.
BLOCK = 1 << 16
#: A copy of a sparse matrix has an index and a number for each entry.
BYTES_PER_ENTRY = 12


def _check_shape(shape: tuple[int, ...]) -> None:
    if len(shape) != PAIR or shape[0] != shape[1]:
        raise ValueError(
            f"an adjacency matrix must be square, but its shape is {shape};"
            " an array of edges has one row for each, and only the two columns of its ends"
        )
    if shape[0] > MOST_ROWS:
        raise ValueError(f"the matrix has more rows than the limit of {MOST_ROWS}")


def _check_numbers(matrix: Any) -> None:
    if matrix.dtype.kind not in NUMBER_KINDS:
        raise TypeError(f"an adjacency matrix must hold numbers, not {matrix.dtype}")


def _first_not_finite(entries: Any) -> int | None:
    if entries.dtype.kind in WHOLE_KINDS:
        return None
    is_finite = sys.modules["numpy"].isfinite(entries)
    return None if is_finite.all() else int(is_finite.argmin())


def _not_finite(entry: Any, row: Node, column: Node) -> ValueError:
    name = "NaN" if sys.modules["numpy"].isnan(entry) else entry
    return ValueError(
        f"the adjacency matrix holds {name} at ({row!r}, {column!r}), which is neither an edge nor"
        " none; give 0 where there is no edge"
    )


def _place(rows: Any, entry: int) -> tuple[int, int]:
    """Returns the row and the column of a stored entry of a CSR or CSC matrix."""
    line = int(rows.indptr.searchsorted(entry, side="right")) - 1
    index = int(rows.indices[entry])
    return (index, line) if rows.format == "csc" else (line, index)


def _warn_of_zeros(rows: Any) -> None:
    stored = rows.tocoo(copy=False)
    # `setdiag(0)` is the usual way to remove loops.
    (zeros,) = ((stored.data == 0) & (stored.row != stored.col)).nonzero()
    if len(zeros):
        LOG.warning(
            "%d stored zeros of the sparse matrix are no edges, the first at (%d, %d);"
            " `eliminate_zeros()` removes them",
            len(zeros),
            *_place(rows, zeros[0]),
        )


def from_sparse(matrix: Any, limits: Limits) -> Source:
    """Returns the graph whose edges are the entries of `matrix` that are not 0."""
    _check_shape(matrix.shape)
    _check_numbers(matrix)
    limits.check(BYTES_PER_ENTRY * matrix.nnz)
    # Directions do not count, so columns serve as rows.
    rows = matrix if matrix.format == "csc" else matrix.tocsr()
    if rows.nnz > MOST_ENTRIES:
        raise ValueError(f"the matrix has more entries than the limit of {MOST_ENTRIES}")
    if (entry := _first_not_finite(rows.data[: rows.nnz])) is not None:
        raise _not_finite(rows.data[entry], *_place(rows, entry))
    # Entries at one place add up, and may cancel.
    if not (rows.data > 0).all():
        rows = rows.copy()
        rows.sum_duplicates()
        # These formats fill their blocks and diagonals up with zeros.
        if matrix.format not in ("bsr", "dia"):
            _warn_of_zeros(rows)
        rows.eliminate_zeros()
    starts, columns = (_as_bytes(numbers) for numbers in (rows.indptr, rows.indices))
    is_transposed = rows.format == "csc"
    return Source(
        range(matrix.shape[0]),
        lambda _: _native.from_rows(starts, columns, is_transposed, limits.native),
        is_directed=True,
        has_unequal_entries=bool((rows.data != rows.data[:1]).any()),
    )


def _as_bytes(numbers: Any) -> bytes:
    """Returns a NumPy array of numbers from 0 to 2^31 as the bytes of an array of `VERTEX`."""
    return bytes(numbers.astype("int32", copy=False).tobytes())


def _blocks(matrix: Any, limits: Limits) -> Iterator[tuple[int, Any]]:
    """Returns the rows of `matrix` in blocks, each with the number of its first row."""
    height = max(1, BLOCK // max(1, matrix.shape[1]))
    for top in range(0, len(matrix), height):
        limits.check()
        yield top, matrix[top : top + height]


def from_dense(matrix: Any, nodes: Sequence[Node], limits: Limits) -> Source:
    """Returns the graph on `nodes` whose edges are the entries of `matrix` that are not 0."""
    _check_numbers(matrix)
    numpy = sys.modules["numpy"]
    ends = array(VERTEX)
    values: set[object] = set()
    for top, rows in _blocks(matrix, limits):
        block = numpy.asarray(rows.filled(0) if hasattr(rows, "filled") else rows)
        if (entry := _first_not_finite(block)) is not None:
            row, column = divmod(entry, len(nodes))
            raise _not_finite(block[row, column], nodes[top + row], nodes[column])
        ends.frombytes(numpy.add(numpy.argwhere(block), (top, 0)).astype(VERTEX).tobytes())
        if len(entries := block[block != 0]):
            values.update((entries.min(), entries.max()))
    build = with_ends(ends, limits)
    return Source(nodes, build, is_directed=True, has_unequal_entries=len(values) > 1)


def is_simple(matrix: Any) -> bool:
    """Returns whether a square array is symmetric, with zeros on its diagonal."""
    return not matrix.diagonal().any() and bool((matrix == matrix.T).all())


def may_list_edges(matrix: Any) -> bool:
    """Returns whether the rows of a square array could be two nodes each, and then attributes."""
    if not PAIR <= len(matrix) <= MOST_COLUMNS or matrix.dtype.kind not in REAL_KINDS:
        return False
    ends = matrix[:, :PAIR]
    if is_simple(matrix) or (ends != ends.round()).any() or not (abs(ends) > 1).any():
        return False
    # A row of a matrix often starts with two zeros, and seldom has a loop.
    return bool(matrix.diagonal().any() or ends.any(axis=1).all())


def from_rows_of_pairs(pairs: Any, limits: Limits) -> Source:
    """Returns the graph with an edge for each row of an array with two columns."""
    blocks = (block.tolist() for _, block in _blocks(pairs, limits))
    return from_pairs(itertools.chain.from_iterable(blocks), limits)


def from_array(matrix: Any, limits: Limits) -> Source:
    """Returns the graph of an adjacency matrix, or of an array of pairs."""
    has_two_columns = matrix.ndim == PAIR and matrix.shape[1] == PAIR
    if has_two_columns and (len(matrix) != PAIR or matrix.dtype.kind not in NUMBER_KINDS):
        return from_rows_of_pairs(matrix, limits)
    _check_shape(matrix.shape)
    is_whole = matrix.dtype.kind in WHOLE_KINDS
    if has_two_columns and is_whole and not is_simple(matrix) and matrix.max() > 1:
        raise ValueError(
            "a 2 by 2 array could be a matrix or two pairs; give `array != 0` for the matrix,"
            " or `array.tolist()` for the pairs"
        )
    source = from_dense(matrix, range(len(matrix)), limits)
    if may_list_edges(matrix):
        LOG.warning(
            "the square array is read as an adjacency matrix, though its first row could be an"
            " edge from %g to %g; give `array[:, :2].tolist()` for edges, or `array != 0`",
            matrix[0, 0],
            matrix[0, 1],
        )
    return source
