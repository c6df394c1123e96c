"""pandas' frames: tables of edges, and adjacency matrices with labels."""

import numbers
from typing import Any

from stabsym._limits import Limits
from stabsym._sources import columns as names
from stabsym._sources import matrices
from stabsym._sources.pairs import from_pairs
from stabsym._sources.source import PAIR, Source
from stabsym._waiting import LOG

ADVICE = "name the ends with `stabsym.read(frame, columns=(first, second))`"


def _chosen(labels: list[object], column: object) -> int:
    """Returns the place of the column with this label, or else with this number from 1."""
    if labels.count(column) > 1:
        raise ValueError(f"the frame has several columns called {column!r}")
    if column in labels:
        return labels.index(column)
    has_numbers = any(isinstance(label, numbers.Integral) for label in labels)
    if isinstance(column, int) and not has_numbers and 1 <= column <= len(labels):
        return column - 1
    raise ValueError(f"the frame has no column {column!r}, only {labels}")


def _as_matrix(frame: Any) -> Any:
    """Returns the entries if the frame is an adjacency matrix, and otherwise `None`."""
    is_square = len(frame) == len(frame.columns) and frame.index.is_unique
    if not is_square or set(frame.index) != set(frame.columns):
        return None
    is_numeric = all(kind.kind in matrices.REAL_KINDS for kind in frame.dtypes)
    has_own_labels = list(frame.columns) != list(range(len(frame)))
    if not is_numeric:
        if has_own_labels:
            raise TypeError(
                "the frame is labelled like an adjacency matrix, so it must hold numbers"
            )
        return None
    matrix = frame.loc[:, list(frame.index)].to_numpy(dtype=float, na_value=float("nan"))
    if has_own_labels:
        return matrix
    # Any frame that was made without labels has the labels 0, 1, 2, … on both sides.
    are_two_pairs = len(matrix) == PAIR and not matrices.is_simple(matrix)
    if are_two_pairs or matrices.may_list_edges(matrix):
        LOG.warning("the square frame is read as rows of edges; give `frame != 0` for a matrix")
        return None
    if len(matrix) == PAIR and matrix.max() > 1:
        raise ValueError(
            f"the frame could be a matrix or two pairs; give `frame != 0`, or {ADVICE}"
        )
    return matrix


def _kind(column: Any) -> str:
    """Returns what a column holds, in words for a message."""
    kind = column.dtype.kind
    if kind == "f":
        return "integers" if (column.dropna() % 1 == 0).all() else "fractions"
    return {"b": "booleans", "i": "integers", "u": "integers", "M": "times"}.get(kind, "names")


def _doubt_about_first_two(frame: Any) -> str | None:
    """Returns why the first two columns may not be the ends, if there is a reason."""
    labels = list(frame.columns)
    ends = frame.iloc[:, :PAIR]
    kinds = [_kind(ends.iloc[:, place]) for place in range(PAIR)]
    if any(frame.index.names) or (len(frame) and frame.index.dtype.kind not in "iu"):
        return "its index may hold nodes, which `reset_index()` makes a column"
    for label, kind in zip(labels, kinds, strict=False):
        if kind not in ("integers", "names") or names.is_measure(label):
            return f"the column {label!r} seems to hold no nodes"
    if len(labels) == PAIR:
        return None
    if names.is_row_number(labels[0]):
        return f"the column {labels[0]!r} seems to number the rows"
    if kinds[0] != kinds[1]:
        return f"the column {labels[0]!r} holds {kinds[0]}, and {labels[1]!r} holds {kinds[1]}"
    if len(frame) > PAIR and ends.isin([0, 1]).all(axis=None):
        return "it starts with zeros and ones, but an adjacency matrix has one set of labels"
    return None


def _first_two(frame: Any) -> tuple[int, int]:
    """Returns the first two columns, after a look at whether those can be the ends."""
    labels = list(frame.columns)
    if doubt := _doubt_about_first_two(frame):
        raise ValueError(f"the frame does not show which columns are the ends: {doubt}; {ADVICE}")
    first, second = frame.iloc[:, 0], frame.iloc[:, 1]
    for place in range(PAIR, len(labels) if len(frame) else 0):
        other = frame.iloc[:, place]
        if _kind(other) == _kind(first) == "names" and other.notna().any():
            LOG.warning(
                "the ends are in the first two columns, so %r in the column %r is no node; %s",
                other.dropna().iloc[0],
                labels[place],
                ADVICE,
            )
            break
    if names.are_two_kinds_of_id(*labels[:PAIR]) and len(shared := first[first.isin(second)]):
        LOG.warning(
            "the columns %r and %r seem to count different things, but %s in both is one node",
            *labels[:PAIR],
            shared.iloc[0],
        )
    return 0, 1


def from_frame(frame: Any, columns: tuple[object, object] | None, limits: Limits) -> Source:
    """Returns the graph in `frame`. `columns` are those of the two ends, if the caller says."""
    labels = list(frame.columns)
    if columns is not None:
        first, second = (_chosen(labels, column) for column in columns)
        if first == second:
            raise ValueError(f"columns must be two different ones, not {columns!r}")
    elif (matrix := _as_matrix(frame)) is not None:
        return matrices.from_dense(matrix, tuple(frame.index), limits)
    elif len(labels) < PAIR:
        raise ValueError(f"a frame of edges needs two columns, but this one has {labels}")
    else:
        first, second = names.named_ends(labels) or names.twins(labels) or _first_two(frame)
    # Each column keeps its own type. `to_numpy` would turn integers beside weights into floats.
    ends = frame.iloc[:, first], frame.iloc[:, second]
    for column in ends:
        if (is_missing := column.isna()).any():
            raise ValueError(
                f"the row {is_missing.idxmax()!s} has a missing value (NaN or NA) in the column"
                f" {column.name!r}, which is no node; `dropna` removes such rows"
            )
    return from_pairs(zip(*ends, strict=True), limits)
