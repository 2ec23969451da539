"""The optimum behind the estimator's warning, more closely than its printed objective shows."""

import numpy as np
import pytest
from problems import gaussian
from sklearn.linear_model import ElasticNet, Lasso, Ridge

from coreset._data.rows import Rows
from coreset._estimator.regressor import _objective
from coreset._linalg.factor import Factor


@pytest.mark.parametrize("positive", [False, True])
@pytest.mark.parametrize("intercept", [False, True])
@pytest.mark.parametrize("kind", [Ridge, Lasso, ElasticNet])
def test_the_optimum_has_each_estimators_coefficients(kind, intercept, positive):
    X, y = gaussian(200, 5, omega=2)
    X, weights = X + 1, np.linspace(1, 5, 200)
    model = kind(alpha=0.3, tol=1e-13, max_iter=10**5, fit_intercept=intercept, positive=positive)
    model.fit(X, y, sample_weight=weights)
    factor = Factor.of(Rows(np.c_[X, np.ones(200)], y, weights))
    optimum = _objective(model, weights.sum(), 2).optimum(factor)
    np.testing.assert_allclose(optimum[:-1].T, model.coef_, atol=1e-6)
    np.testing.assert_allclose(optimum[-1], model.intercept_, atol=1e-6)
