"""CoresetRegressor."""

import re

import numpy as np
import pytest
import scipy.sparse
import sklearn
from problems import gaussian, heavy_tailed
from sklearn.base import clone
from sklearn.linear_model import ElasticNet, HuberRegressor, Lasso, LassoCV, LinearRegression, Ridge
from sklearn.model_selection import cross_validate
from sklearn.neighbors import KNeighborsRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

import coreset
from coreset import CoresetRegressor

A, b = heavy_tailed(2000)


@parametrize_with_checks([CoresetRegressor(), CoresetRegressor(Ridge(), size=40)])
def test_scikit_learn_checks(estimator, check):
    check(estimator)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("intercept", [True, False])
@pytest.mark.parametrize(
    ("estimator", "penalty"),
    [
        (LinearRegression(), lambda x: 0),
        (LinearRegression(positive=True), lambda x: 0),
        (Ridge(alpha=3000), lambda x: 3000 * x @ x),
        (Lasso(alpha=0.3, tol=1e-10), lambda x: 2 * 2000 * 0.3 * np.abs(x).sum()),
        (ElasticNet(alpha=0.4, tol=1e-10), lambda x: 2000 * 0.4 * (np.abs(x).sum() + x @ x / 2)),
    ],
)
def test_the_guarantee_covers_penalised_objectives(estimator, penalty, intercept):
    X, y = gaussian(2000)
    X, y = X + 1, y + 5 * intercept
    estimator.set_params(fit_intercept=intercept)
    model = CoresetRegressor(estimator, size=200).fit(X, y)

    def objective(fitted):
        return np.sum((fitted.predict(X) - y) ** 2) + penalty(fitted.coef_)

    certificate = coreset.certify(np.c_[X, np.ones(2000)], y, model.coreset_)
    assert model.coreset_.weights.sum() == pytest.approx(2000)
    assert 1 <= objective(model) / objective(estimator.fit(X, y)) <= certificate
    assert certificate <= model.coreset_.bound


def test_an_estimator_without_sample_weight_is_refused():
    with pytest.raises(TypeError, match="takes no sample_weight"):
        CoresetRegressor(KNeighborsRegressor()).fit(A, b)


def beside_a_timestamp():
    Z, y = gaussian(5000)
    return np.c_[1.7e9 + 3e7 * np.random.default_rng(1).random(5000), 1e-9 * Z], y


@pytest.mark.parametrize("container", [np.asarray, np.float32, scipy.sparse.csr_array])
def test_the_default_fit_does_not_depend_on_units(container):
    X, y = beside_a_timestamp()
    best = np.linalg.lstsq(np.c_[(X - X.mean(0)) / X.std(0), np.ones(5000)], y)[1][0]
    model = CoresetRegressor().fit(container(X), y)
    assert np.sum((model.predict(container(X)) - y) ** 2) / best < 1.01 < model.coreset_.bound


@pytest.mark.parametrize("omega", [None, 1, 2])
def test_the_default_is_linear_regression_also_on_dependent_columns(omega):
    X, y = gaussian(omega=omega)
    X = np.c_[X, X[:, 0], np.full(400, 0.1)]
    ours, theirs = CoresetRegressor(size=400).fit(X, y), LinearRegression().fit(X, y)
    np.testing.assert_allclose(ours.coef_, theirs.coef_, atol=1e-12, strict=True)
    np.testing.assert_allclose(ours.intercept_, theirs.intercept_, atol=1e-12, strict=True)


@pytest.mark.parametrize(
    "estimator", [Ridge(solver="lsqr", tol=0.99), Lasso(alpha=1e-3, max_iter=1, tol=1e9)]
)
def test_an_estimator_that_misses_the_bound_earns_a_warning(estimator):
    Z, _ = gaussian(3000, 2)
    X, y = np.c_[Z[:, 0], Z[:, 0] + 0.1 * Z[:, 1]], Z[:, 1] + Z[:, 0] + 0.1 * np.sin(range(3000))
    with pytest.warns(UserWarning, match="did not solve the coreset's problem accurately"):
        CoresetRegressor(estimator).fit(X, y)


@pytest.mark.parametrize("positive", [False, True])
@pytest.mark.parametrize("intercept", [False, True])
@pytest.mark.parametrize("kind", [Ridge, Lasso, ElasticNet])
def test_the_warning_knows_each_estimators_optimum(kind, intercept, positive):
    X, y = gaussian(200, 5, omega=2)
    X, weights = X + 1, np.linspace(1, 5, 200)
    y = y + 4 * X[:, :2].sum(axis=1, keepdims=True)  # two positive slopes take more than one step
    model = kind(alpha=180 if kind is Ridge else 0.3, fit_intercept=intercept, positive=positive)

    def objective(fitted):
        l1, l2 = np.abs(fitted.coef_).sum(), np.sum(fitted.coef_**2)
        penalty = {Ridge: l2, Lasso: 2 * l1, ElasticNet: l1 + l2 / 2}[kind]
        return np.sum(weights @ (fitted.predict(X) - y) ** 2) + 180 * penalty  # 0.3·Σ weights

    hasty = clone(model).set_params(tol=0.99 if kind is Ridge else 1e9, max_iter=1)
    if kind is Ridge and not positive:
        hasty.set_params(solver="lsqr")
    with pytest.warns(UserWarning) as caught:
        fitted = CoresetRegressor(hasty, size=200).fit(X, y, sample_weight=weights)
    said = re.search(r"all rows is (\S+), the optimum is (\S+),", str(caught[-1].message))
    model.set_params(tol=1e-13, max_iter=10**5).fit(X, y, sample_weight=weights)
    assert said.groups() == (f"{objective(fitted):.7g}", f"{objective(model):.7g}")


@pytest.mark.parametrize(
    ("estimator", "method", "omega", "covered"),
    [
        (None, "gradient", 2, True),
        (LinearRegression(), "balanced", 2, True),
        (Ridge(), "caratheodory", 2, True),
        (None, "spectral", None, True),
        (None, "spectral", 2, False),
        (LinearRegression(positive=True), "gradient", None, False),
        (LinearRegression(fit_intercept=False), "frobenius", None, False),
        (Ridge(), "agnostic", None, False),
        (HuberRegressor(), "barrier", None, False),
        (LassoCV(cv=2), "caratheodory", None, False),
    ],
)
def test_there_is_a_bound_only_where_the_method_covers_it(estimator, method, omega, covered):
    model = CoresetRegressor(estimator, method=method).fit(*gaussian(1000, omega=omega))
    assert (model.coreset_.bound is not None) == covered


@pytest.mark.parametrize("weight", [64, 64.0, np.full(2000, 64, np.float16), [64] * 2000])
def test_scalar_and_narrow_weights(weight):
    model = CoresetRegressor(Ridge(1e5), method="caratheodory").fit(A, b, sample_weight=weight)
    np.testing.assert_allclose(model.coef_, Ridge(1e5).fit(A, b, sample_weight=64.0).coef_)


@pytest.mark.parametrize("method", ["barrier", "leverage"])
def test_the_global_random_state_is_left_alone(method):
    before = str(np.random.get_state())  # noqa: NPY002
    CoresetRegressor(method=method).fit(A, b)
    assert str(np.random.get_state()) == before  # noqa: NPY002


class Recording(LinearRegression):
    def fit(self, X, y, sample_weight=None, label=None):
        self.label_ = label
        return super().fit(X, y, sample_weight)


def test_metadata_routing():
    weights = np.linspace(1, 9, 2000)
    with sklearn.config_context(enable_metadata_routing=True):
        model = CoresetRegressor(Recording().set_fit_request(label=True))
        model.set_fit_request(sample_weight=True).set_score_request(sample_weight=False)
        params = {"sample_weight": weights, "label": np.arange(2000)}
        split = [(np.arange(1000, 2000), np.arange(1000))]
        found = cross_validate(model, A, b, cv=split, params=params, return_estimator=True)
        fitted = found["estimator"][0]
        assert fitted.estimator_.label_.tolist() == (1000 + fitted.coreset_.indices).tolist()
        assert fitted.coreset_.weights.sum() == pytest.approx(weights[1000:].sum())

        steps = (step.set_fit_request(sample_weight=True) for step in (StandardScaler(), Ridge()))
        model = CoresetRegressor(make_pipeline(*steps), method="caratheodory").fit(A, b)
        np.testing.assert_allclose(model.estimator_[0].scale_, A.std(axis=0))


def test_a_search_reaches_the_default_estimators_parameters():
    X, y = gaussian()
    model = CoresetRegressor(size=30).set_params(estimator__positive=True)
    assert model.fit(X, y).coef_.min() == 0 > CoresetRegressor(size=30).fit(X, y).coef_.min()
