"""One column of a table, from a list, a NumPy array, a pandas series or an Arrow stream."""

import datetime as dt
import re
import zoneinfo
from dataclasses import dataclass, field, replace
from typing import Any

from . import _native
from ._messages import InputError
from ._values import Vocabulary, cell, is_numeral, is_numpy_label, label_of

PLAIN = {int, float, str, type(None)}
# The formats of Arrow's C data interface, by what their cells are.
ARROW_KINDS = {
    int: re.compile(r"[bcCsSiIlL]|d:\d+,0(,128)?"),
    float: re.compile(r"[fg]|tD.|d:\d+,-?\d+(,128)?"),
    str: re.compile(r"[uUn]|vu"),
    dt.date: re.compile(r"td.|ts.:.*"),
}


@dataclass
class Column:
    cells: _native.Column
    # The types among its values. A column that cannot be read has none.
    kinds: set[type]
    zone: dt.tzinfo | None = None
    # The values that text alone would not bring back, should they turn out to be nodes.
    objects: list[Any] = field(default_factory=list)

    def teach_nodes(self, vocabulary: Vocabulary) -> None:
        if self.kinds & {int, float}:
            vocabulary.numerals = int
        vocabulary.numerals = vocabulary.numerals or str
        vocabulary.has_floats |= float in self.kinds
        for value in {id(it): it for it in self.objects}.values():
            if cell(value) is not None and value == value:
                vocabulary.remember(label_of(value), value)

    def teach_times(self, vocabulary: Vocabulary) -> None:
        if dt.date in self.kinds:
            vocabulary.saw_date(self.zone)


def of_list(values: list[Any]) -> Column:
    types = set(map(type, values))
    if scalars := set(filter(is_numpy_label, types)):
        return of_list([it.item() if type(it) in scalars else it for it in values])
    kinds, zone, objects = types & PLAIN, None, []
    if str in types and types & {int, float}:
        objects = [it for it in values if type(it) is str and is_numeral(it)]
    if types - PLAIN:
        objects += [it for it in values if type(it) not in PLAIN]
        if isinstance(objects[0], dt.date) or type(objects[0]).__name__ == "datetime64":
            kinds, zone = kinds | {dt.date}, getattr(objects[0], "tzinfo", None)
        values = [it if type(it) in PLAIN else cell(it) for it in values]
    try:
        return Column(_native.Column.of_list(values), kinds or {str}, zone, objects)
    except UnicodeEncodeError as error:
        raise InputError(f"the text {error.object!r} is not Unicode") from None


def of_array(array: Any, zone: dt.tzinfo | None = None) -> Column:
    import numpy

    if numpy.ma.is_masked(array):
        return of_list(array.tolist())
    array = numpy.asarray(array)
    kind, dtype = array.dtype.kind, array.dtype.newbyteorder("=")
    if kind in "Mm" and numpy.datetime_data(dtype) not in [(it, 1) for it in ("ms", "us", "ns")]:
        dtype = numpy.dtype(f"{kind}8[s]")
    elif kind == "f" and dtype.itemsize != 4:
        dtype = numpy.dtype(float)
    elif kind == "S":
        return of_list(array.astype(str).tolist())
    elif kind not in "iubfMm":
        return of_list(array.tolist())
    cells = _native.Column.of_array(array.astype(dtype, copy=False), zone is not None)
    return Column(cells, {dt.date if kind == "M" else float if kind in "fm" else int}, zone)


def of_series(series: Any) -> Column:
    import numpy
    import pandas

    dtype = series.dtype
    if isinstance(dtype, numpy.dtype):
        return of_array(series.to_numpy())
    if isinstance(dtype, pandas.DatetimeTZDtype):
        return of_array(series.dt.tz_convert(None).to_numpy(), dtype.tz)
    if isinstance(dtype, pandas.CategoricalDtype):
        values = of_series(dtype.categories.to_series())
        codes = of_array(series.cat.codes.to_numpy())
        return replace(values, cells=codes.cells.decoded(values.cells))
    if isinstance(series.array, pandas.arrays.ArrowExtensionArray):
        import pyarrow

        return of_arrow(pyarrow.table({"": series.array.__arrow_array__()}))[0][1]
    if series.hasnans:
        return of_list(series.to_numpy(dtype=object, na_value=None).tolist())
    return of_array(series.to_numpy(dtype=getattr(dtype, "numpy_dtype", object)))


def of_arrow(table: Any) -> list[tuple[str, Column]]:
    def column(form: str, cells: _native.Column) -> Column:
        kinds = [kind for kind, pattern in ARROW_KINDS.items() if pattern.fullmatch(form)]
        return Column(cells, set(kinds[:1]), zone_of(form[4:]) if form[:2] == "ts" else None)

    capsule = table.__arrow_c_stream__()
    try:
        columns = _native.arrow_columns(capsule)
    except ValueError as error:
        raise InputError(str(error)) from None
    return [(name, column(form, cells)) for name, form, cells in columns]


def zone_of(name: str) -> dt.tzinfo | None:
    """The library has its own list of zones. In UTC, a date is still the right instant."""
    try:
        if name[:1] in ("+", "-"):
            return dt.datetime.strptime(name, "%z").tzinfo
        return dt.timezone.utc if name == "UTC" else zoneinfo.ZoneInfo(name) if name else None
    except (zoneinfo.ZoneInfoNotFoundError, ValueError):
        return dt.timezone.utc
