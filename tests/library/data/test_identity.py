"""One contract for all containers and mixtures: rows, columns and gaps keep their identity."""

import itertools
from functools import partial

import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse
import xarray as xr

import coreset
from coreset import Coreset, CoresetRegressor, Stream, domains

rng = np.random.default_rng(0)
TABLE = pd.DataFrame(rng.integers(1, 99, (90, 2)) * 1.0, rng.permutation(900)[:90], ["u", "v"])
TABLE["y"] = 2 * TABLE.u - 3 * TABLE.v
X, Y = TABLE[["u", "v"]], TABLE.y


def masked(part):
    """What lies under the mask looks like data."""
    return np.ma.array(part.fillna(1).to_numpy(), mask=part.isna().to_numpy())


def arrow(part, encode=lambda column: column):
    if part.ndim == 1:
        return encode(pa.chunked_array([pa.array(part[:40]), pa.array(part[40:], pa.float64())]))
    return pa.table({name: arrow(part[name], encode) for name in part})


def polars(part, dtype=pl.Float64):
    return pl.from_arrow(arrow(part)).cast(dtype)


def xarray(part):
    return xr.DataArray(part, dims=["row", "column"][: part.ndim])


#: From a pandas object to each container, and whether that keeps the labels of rows and columns.
KINDS = {
    "numpy": (np.asarray, False, False),
    "lists": (lambda part: part.astype(object).where(part.notna(), None).values.tolist(), 0, 0),
    "masked": (masked, False, False),
    "list of masked": (lambda part: list(masked(part)), False, False),
    "sparse": (lambda part: scipy.sparse.coo_array(part.to_numpy()), False, False),
    "dask array": (lambda part: da.from_array(masked(part), 40), False, False),
    "pandas": (lambda part: part, True, True),
    "nullable pandas": (lambda part: part.astype("Int32"), True, True),
    "pandas on arrow": (lambda part: part.astype("float64[pyarrow]"), True, True),
    "dask frame": (partial(dd.from_pandas, chunksize=40, sort=False), True, True),
    "xarray": (xarray, True, True),
    "chunked xarray": (lambda part: xarray(part).chunk(row=25), True, True),
    "arrow": (arrow, False, True),
    "arrow dictionary": (partial(arrow, encode=lambda each: each.dictionary_encode()), False, True),
    "polars": (polars, False, True),
    "polars integers": (partial(polars, dtype=pl.Int16), False, True),
    "polars decimals": (partial(polars, dtype=pl.Decimal(9, 2)), False, True),
}
MAKE = {name: make for name, (make, *_) in KINDS.items()}
WITH_ROW_LABELS = [name for name in KINDS if KINDS[name][1]]
WITH_COLUMN_LABELS = [name for name in KINDS if KINDS[name][2]]


@pytest.fixture(autouse=True)
def one_thread():
    with dask.config.set(scheduler="synchronous"):
        yield


def streamed(A, b, weights=None):
    stream = Stream(5)
    stream.update(A, b, weights)
    return stream


DOORS = {
    "solve": coreset.solve,
    "rank": coreset.rank,
    "build": partial(coreset.build, size=5),
    "ratio": partial(coreset.ratio, c=Coreset([0, 1], [1, 1])),
    "certify": partial(coreset.certify, c=Coreset([0, 1], [1, 1])),
    "stream": streamed,
}


@pytest.mark.parametrize("kind", KINDS)
def test_every_mixture_gives_the_fit(kind):
    for other in KINDS:
        np.testing.assert_allclose(coreset.solve(MAKE[kind](X), MAKE[other](Y)), [2, -3])
    A, b, w = MAKE[kind](X), MAKE[kind](Y + X.u**2), MAKE[kind](X.v)
    expected = coreset.build(X.values, (Y + X.u**2).values, 9, "caratheodory", weights=X.v.values)
    np.testing.assert_allclose(
        coreset.solve(A, b, coreset.build(A, b, 9, "caratheodory", weights=w)),
        coreset.solve(X.values, (Y + X.u**2).values, expected),
    )


@pytest.mark.parametrize("argument", ["A", "B", "weights"])
@pytest.mark.parametrize("kind", KINDS)
def test_a_missing_cell_is_refused_at_every_door(kind, argument):
    data = {"A": X, "B": Y, "weights": X.v}
    data[argument] = MAKE[kind](data[argument].drop(TABLE.index[70]).reindex(TABLE.index))
    A, b, w = data.values()
    for door in DOORS.values():
        with pytest.raises(ValueError, match=f"{argument} (contains? NaN|has masked)"):
            door(A, b, weights=w)
    if kind != "sparse" or argument == "A":  # scikit-learn takes no sparse vectors
        with pytest.raises(ValueError, match=r"NaN|masked"):
            CoresetRegressor(size=9).fit(A, b, w)


@pytest.mark.parametrize(("first", "second"), [*itertools.product(WITH_ROW_LABELS, repeat=2)])
def test_differing_row_labels_are_refused(first, second):
    A, turned = MAKE[first](X), MAKE[second](Y[::-1].abs())
    for door in DOORS.values():
        with pytest.raises(ValueError, match="A and B have different row labels"):
            door(A, turned)
    with pytest.raises(ValueError, match="A and weights have different row labels"):
        coreset.solve(A, Y.values, weights=turned)
    with pytest.warns(UserWarning, match="X and y have different row labels"):
        CoresetRegressor(size=9).fit(A, turned)


def test_labels_that_say_nothing_about_each_other_pair_by_position(tmp_path):
    days = xr.DataArray(Y.values, {"day": pd.date_range("2020", periods=90)})
    np.testing.assert_allclose(coreset.solve(X, days), [2, -3])
    for part in range(2):
        X[45 * part :][:45].to_csv(tmp_path / f"{part}.csv", index=False)
    np.testing.assert_allclose(coreset.solve(dd.read_csv(tmp_path / "*.csv"), Y), [2, -3])


def test_the_index_that_arrow_took_from_pandas_is_no_feature():
    np.testing.assert_allclose(coreset.solve(pa.table(X), Y), [2, -3])
    with pytest.raises(ValueError, match="different row labels"):
        coreset.solve(pa.table(X), Y[::-1])


def test_a_polars_column_of_arrays_is_a_matrix():
    np.testing.assert_allclose(coreset.solve(pl.Series(X.to_numpy()), Y), [2, -3])
    with pytest.raises(ValueError, match="NaN at row 1"):
        coreset.rank(pl.Series([[1.0, 2], None], dtype=pl.Array(pl.Float64, 2)))


@pytest.mark.parametrize("make", [pd.DataFrame, pa.table, pl.from_pandas, dd.from_pandas])
def test_text_and_times_are_not_taken_for_numbers(make):
    for column in (["1", "2"], pd.Categorical(["1", "2"]), pd.to_timedelta([1, 2], "s")):
        with pytest.raises(TypeError, match="not real numbers: 'odd'"):
            coreset.rank(make(pd.DataFrame({"u": [1.0, 2], "odd": column})))


@pytest.mark.parametrize("kind", WITH_COLUMN_LABELS)
def test_columns_may_not_change_places(kind):
    stream, turned = streamed(MAKE[kind](X), Y.values), X[["v", "u"]]
    for other in WITH_COLUMN_LABELS:
        stream.update(MAKE[other](X), Y.values)
        with pytest.raises(ValueError, match="A has the column 'v' where it had 'u'"):
            stream.update(MAKE[other](turned), Y.values)
        with pytest.raises(ValueError, match="A has the column 'v' where it had 'u'"):
            stream.merge(streamed(MAKE[other](turned), Y.values))
    with pytest.raises(ValueError, match="B has the column 'v' where it had 'u'"):
        streamed(X, X).update(X.values, MAKE[kind](turned))
    for domain in (domains.Box(turned.min(), None), domains.Finite(MAKE[kind](turned))):
        with pytest.raises(
            ValueError, match=r"the domain has its labels in the order \['v', 'u'\]"
        ):
            coreset.solve(MAKE[kind](X), Y.values, domain=domain)


@pytest.mark.parametrize(
    "empty", [pd.DataFrame(columns=["u", "v"]), pd.DataFrame(), [], pl.DataFrame({"u": []})]
)
def test_an_empty_block_changes_nothing(empty):
    stream = streamed(X, Y)
    stream.update(empty, pd.Series([], dtype=object))
    assert stream.n == 90


SHOPS = pd.DataFrame({"shop": rng.integers(40, size=2000), "u": rng.normal(size=2000)})
SHOPS = SHOPS.assign(v=rng.normal(size=2000)).eval("y = 2 * u - 3 * v")
SHUFFLES = {
    "set_index": lambda frame: frame.set_index("shop"),
    "sort": lambda frame: frame.sort_values("shop"),
    "merge": lambda frame: frame.merge(dd.from_pandas(pd.DataFrame({"shop": range(40)}), 4)),
}


@pytest.mark.parametrize("shuffle", SHUFFLES)
def test_slices_of_a_shuffled_frame_stay_paired_and_in_place(shuffle):
    with dask.config.set(scheduler="threads"):
        frame = SHUFFLES[shuffle](dd.from_pandas(SHOPS, npartitions=4))
        A, b, noisy = frame[["u", "v"]], frame["y"], frame["y"] + frame["u"] ** 2
        np.testing.assert_allclose(coreset.solve(A, b), [2, -3])
        np.testing.assert_allclose(CoresetRegressor(size=9).fit(A, b).coef_, [2, -3])
        c = coreset.build(A, noisy, method="caratheodory")
        expected = np.linalg.lstsq(SHOPS[["u", "v"]], SHOPS.y + SHOPS.u**2)[0]
        np.testing.assert_allclose(coreset.solve(A, noisy, c), expected)


def test_an_order_that_cannot_be_repeated_is_refused_until_it_is_persisted():
    frame = dd.from_pandas(SHOPS, npartitions=4).set_index("shop")
    on_disk = frame.shuffle("u", shuffle_method="disk")
    whole = frame.to_dask_array(lengths=True)
    for A, b in [
        (frame[["u", "v"]], frame["y"].compute()),
        (frame[["u", "v"]], frame["y"].compute()[::-1]),  # Its labels may differ so by chance.
        (frame[["u", "v"]], frame["y"].compute().values),
        (on_disk[["u", "v"]], on_disk["y"]),
        (frame[["u", "v"]].to_dask_array(lengths=True), frame["y"].to_dask_array(lengths=True)),
    ]:
        with pytest.raises(ValueError, match=r"cannot be paired.*persist"):
            coreset.solve(A, b)
    np.testing.assert_allclose(coreset.solve(whole[:, :2], whole[:, 2]), [2, -3])
    with pytest.raises(ValueError, match=r"no fixed positions.*persist"):
        coreset.build(whole[:, :2], whole[:, 2], 9)
    kept = on_disk.persist()
    np.testing.assert_allclose(coreset.solve(kept[["u", "v"]], kept["y"].compute()), [2, -3])


def test_a_sort_without_ties_pairs_with_data_in_memory():
    frame, b = dd.from_pandas(SHOPS, npartitions=4), SHOPS.sort_values("u").y
    by_index = frame.assign(key=frame.u).set_index("key")
    np.testing.assert_allclose(coreset.solve(by_index[["u", "v"]], b.values), [2, -3])
    np.testing.assert_allclose(coreset.solve(frame.sort_values("u")[["u", "v"]], b), [2, -3])
