"""Searches for a counter-example to each claim of docs/proofs.md."""

import cvxpy as cp
import numpy as np
import pytest
from problems import AWKWARD, awkward, basis, gaussian, heavy_tailed, plain_ratio, sampled_gram

import coreset
from coreset import Coreset, bounds, domains, instances

CONVEX = [
    None,
    domains.NonNegative(),
    domains.Box(-0.2, 0.4),
    domains.L1Ball(0.5),
    domains.Simplex(),
    domains.Shared(domains.NonNegative()),
]


@pytest.mark.parametrize("seed", range(40))
def test_certificates_bound_arbitrary_coresets(seed):
    rng = np.random.default_rng(seed)
    d, omega = rng.integers(1, 4, size=2)
    A, B = heavy_tailed(12, d, omega, seed)
    size = rng.integers(d + omega, 12)
    c = Coreset(rng.choice(12, size, replace=False), rng.lognormal(size=size))
    kappa, sharper = coreset.certify(A, B, c), coreset.certify(A, B, c, convex=True)
    assert kappa == pytest.approx(np.linalg.cond(sampled_gram(basis(A, B), c)))
    assert sharper == pytest.approx((kappa + 1) ** 2 / (4 * kappa))
    for domain in CONVEX:
        assert coreset.ratio(A, B, c, domain) <= sharper
    for domain in (domains.Sparse(1), domains.Finite(rng.normal(size=(20, d)))):
        assert coreset.ratio(A, B, c, domain) <= kappa
    assert coreset.ratio(A, B, c, norm="spectral") <= sharper
    if seed < 5:
        assert coreset.ratio(A, B, c, domains.NonNegative(), "spectral") <= kappa


def test_both_certificates_are_attained():
    """Two rows with weights 1 and 4, so κ = 4; worked by hand."""
    c = Coreset([0, 1], [1, 4])
    A, b = [[2**0.5], [0.5**0.5]], [1, -2]
    assert coreset.ratio(A, b, c) == pytest.approx(25 / 16)
    # The two points leave the residuals (1.999, 0) and (0, 1); the coreset prefers the first.
    A, b = [[1.999], [-1]], [0, -1]
    assert coreset.ratio(A, b, c, domains.Finite([[0], [1]])) == pytest.approx(1.999**2)
    assert coreset.certify(A, b, c) == pytest.approx(4)


@pytest.mark.parametrize("kind", ["lonely_column", "nearly_exact", "timestamps"])
def test_the_certificate_is_infinite_where_rank_is_lost(kind):
    A, B, _ = awkward(kind)
    rows = np.arange(50 if kind == "lonely_column" else 5)
    assert coreset.certify(A, B, Coreset(rows, np.ones(len(rows)))) == np.inf
    assert coreset.certify(A, B, Coreset(rows, np.ones(len(rows))), convex=True) == np.inf


@pytest.mark.parametrize("kind", AWKWARD)
@pytest.mark.parametrize("method", ["barrier", "lifted"])
def test_the_certificate_lies_between_ratio_and_bound(method, kind):
    A, B, _ = awkward(kind)
    for domain in (None, domains.NonNegative()):
        c = coreset.build(A, B, 20, method, domain=domain)
        certificate = coreset.certify(A, B, c, convex=domain is not None)
        assert coreset.ratio(A, B, c, domain) <= certificate <= c.bound


def test_the_balanced_bound():
    assert [bounds.balanced(1, rho) - 1 for rho in (30, 100, 1000)] == pytest.approx(
        [0.99, 0.094, 0.0031], rel=0.02
    )
    rhos = 10**7, 10**11  # ρ·excess tends to 1 like ρ^(−1/4)
    gaps = [(bounds.balanced(1, rho) - 1) * rho - 1 for rho in rhos]
    assert gaps[1] / gaps[0] == pytest.approx(0.1, rel=0.1)
    values = [bounds.balanced(3, r) for r in range(4, 400)]
    assert values == sorted(values, reverse=True)
    assert all(value <= bounds.frobenius(3, r) for r, value in enumerate(values, 4))


@pytest.mark.parametrize("seed", range(25))
def test_balanced_meets_its_bound(seed):
    rng = np.random.default_rng(seed)
    k, omega = rng.integers(1, 4), rng.integers(1, 30)
    A, B = heavy_tailed(700, k, omega, seed)
    B[rng.integers(700, size=3)] *= 10.0 ** rng.integers(4)
    c = coreset.build(A, B, int(k * rng.choice([2, 15, 24, 30, 100, 200])), "balanced")
    assert plain_ratio(A, B, c) <= c.bound


def test_balanced_keeps_the_better_run_at_small_sizes():
    A, B = heavy_tailed(700, 2, 20)
    for r in range(3, 50, 4):
        both = [plain_ratio(A, B, coreset.build(A, B, r, m)) for m in ("balanced", "frobenius")]
        assert both[0] <= both[1] + 1e-12


@pytest.mark.parametrize("r", [60, 90, 200])
def test_balanced_is_near_the_lower_bound_on_theorem_16s_instance(r):
    A, B = instances.frobenius(150, 2, 0.01)
    assert plain_ratio(A, B, coreset.build(A, B, r, "balanced")) - 1 <= 1.2 * 2 / r


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("domain", [*CONVEX, domains.Convex(lambda x: [cp.norm(x, "fro") <= 0.5])])
def test_gradient_is_exact(domain, seed):
    omega = 1 + seed % 3
    A, B = heavy_tailed(3000, 5, omega, seed)
    c = coreset.build(A, B, method="gradient", domain=domain)
    assert len(c) <= 5 * (omega + 1)
    assert coreset.ratio(A, B, c, domain) == pytest.approx(1, abs=1e-9)


@pytest.mark.parametrize("kind", AWKWARD)
@pytest.mark.parametrize("by", ["recombination", "pool"])
def test_gradient_on_awkward_data(kind, by, request):
    if by == "recombination":
        request.getfixturevalue("useless_pools")
    A, B, rank = awkward(kind, n=3000)
    for domain in CONVEX:
        c = coreset.build(A, B, method="gradient", domain=domain)
        assert len(c) <= 3 * rank
        assert coreset.ratio(A, B, c, domain) == pytest.approx(1, abs=1e-6)


@pytest.mark.parametrize("seed", range(20))
def test_gradient_where_rows_differ_hugely_in_length(seed):
    rng = np.random.default_rng(seed)
    A = rng.normal(size=(300, 3)) * 10.0 ** rng.uniform(-8, 0, size=(300, 1))
    b = rng.normal(size=300)
    for domain in CONVEX[:3]:
        c = coreset.build(A, b, method="gradient", domain=domain)
        assert coreset.ratio(A, b, c, domain) == pytest.approx(1, abs=1e-9)


def test_gradient_says_nothing_about_other_domains():
    A, b = gaussian(3000, 5)
    assert coreset.ratio(A, b, coreset.build(A, b, method="gradient"), domains.Simplex()) > 1.001


@pytest.mark.parametrize("n", [40, 3000, 70_000])
@pytest.mark.parametrize("kind", ["heavy_tailed", "signs", "sorted_dummies"])
def test_caratheodory_keeps_the_gram_matrix(kind, n):
    A, B = heavy_tailed(n, 4, omega=2)
    if kind == "signs":  # few distinct rows, so the elimination meets many ties
        A, B = np.sign(A), np.sign(gaussian(n, 2, seed=9)[0])
    elif kind == "sorted_dummies":
        A = np.eye(4)[np.arange(n) * 4 // n]
    c = coreset.build(A, B, method="caratheodory")
    assert len(c) <= 22
    np.testing.assert_allclose(sampled_gram(basis(A, B), c), np.eye(6), atol=1e-10)
    assert c.weights.sum() == pytest.approx(n)
