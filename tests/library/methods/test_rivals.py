"""The rivals from statistics, design and machine learning, each against its definition."""

import itertools

import numpy as np
import pytest
import scipy.linalg
import scipy.optimize
import scipy.stats
from problems import AWKWARD, awkward, basis, gaussian, heavy_tailed, sampled_gram

import coreset

ACCEPT, REJECT = 1e-3, 1e-6  # p-values
DESIGNS = ["iboss", "d_optimal", "gappy"]
WITHOUT_REPEATS = ["pivotal", *DESIGNS]


@pytest.fixture
def as_if_large(small_blocks, small_pools):
    """Many blocks, and pools that hold a small part of the rows."""
    small_blocks(2000)
    small_pools(32)


def rows_of(A, size, method, **options):
    return coreset.build(A, size=size, method=method, **options).indices.tolist()


def leverages(A):
    return np.sum(basis(A) ** 2, axis=1)


def one_hot(counts):
    return np.repeat(np.eye(len(counts)), counts, axis=0)


@pytest.mark.parametrize("method", ["optimal", "shrinkage"])
def test_draws_follow_their_distribution(method):
    A, B = heavy_tailed(20, 2, omega=2, seed=3)
    h, U = leverages(A), basis(A)
    product = np.sqrt(h) * np.linalg.norm(B - U @ (U.T @ B), axis=1)
    laws = {
        "optimal": 2 / 3 * product / product.sum() + 1 / 3 * h / 2,  # √(k/r) = 1/3
        "shrinkage": 0.9 * h / 2 + 0.1 / 20,
        "leverage": h / 2,
    }
    counts = np.zeros(20)
    for seed in range(300):
        c = coreset.build(A, B, 18, method, rng=seed)
        draws = c.weights * 18 * laws[method][c.indices]  # each draw weighs 1/(r·p)
        np.testing.assert_allclose(draws, draws.round())
        counts[c.indices] += draws.round()
    for name, chances in laws.items():
        p_value = scipy.stats.chisquare(counts, 5400 * chances).pvalue
        assert p_value > ACCEPT if name == method else p_value < REJECT


def test_optimal_draws_by_leverage_when_the_fit_is_exact():
    A, b = gaussian(noise=0)
    c = coreset.build(A, b, 30, "optimal", rng=0)
    draws = c.weights * 30 * leverages(A)[c.indices] / 4
    np.testing.assert_allclose(draws, draws.round())


@pytest.mark.parametrize("search", ["working_set", "exhaustive"])
def test_pivotal_includes_each_row_with_its_capped_leverage(search, as_if_large):
    A, _ = gaussian(80, 2)
    A[0] = 20  # a row that is certain
    h, r, runs = leverages(A), 6, 1000
    scale = scipy.optimize.brentq(lambda c: np.minimum(1, c * h).sum() - r, 0, 1e6, xtol=1e-13)
    chances, counts = np.minimum(1, scale * h), np.zeros(80)
    assert chances.max() == 1
    for seed in range(runs):
        c = coreset.build(A, size=r, method="pivotal", rng=seed, search=search)
        assert len(c) == r
        np.testing.assert_allclose(c.weights * chances[c.indices], 1)
        counts[c.indices] += 1

    def p_value(law):
        """The least over all rows, with Bonferroni's correction."""
        tails = (
            scipy.stats.binom.cdf(counts, runs, law),
            scipy.stats.binom.sf(counts - 1, runs, law),
        )
        return 160 * np.min(tails)

    assert p_value(chances) > ACCEPT
    assert p_value(np.minimum(1, r * h / 2)) < REJECT


def test_pivotal_takes_one_row_from_each_cell_of_its_tree():
    """64 shuffled points on a line, of equal leverage: each run of 8 holds a chance of 1."""
    position = np.random.default_rng(0).permutation(64)
    A = np.c_[np.cos(position * np.pi / 64), np.sin(position * np.pi / 64)]
    A = A @ [[1, 1], [1e-3, -1e-3]]  # so that the principal axis is cos, which is monotone
    np.testing.assert_allclose(leverages(A), 2 / 64)
    for seed in range(20):
        assert sorted(position[rows_of(A, 8, "pivotal", rng=seed)] // 8) == list(range(8))


def test_pivotal_beats_independent_draws_on_a_smooth_residual(as_if_large):
    x = np.random.default_rng(0).uniform(-1, 1, 3000)
    A, b = np.vander(x, 4), np.abs(x)

    def median_excess(method):
        coresets = [coreset.build(A, b, 40, method, rng=seed) for seed in range(30)]
        return np.median([coreset.ratio(A, b, c) - 1 for c in coresets])

    assert median_excess("pivotal") < median_excess("leverage") / 2


def plain_iboss(Z, per_end):
    left = list(range(len(Z)))
    for column in Z.T:
        left = sorted(left, key=column.__getitem__)[per_end:-per_end]
    return sorted(set(range(len(Z))) - set(left))


@pytest.mark.parametrize("per_end", [1, 7])
def test_iboss_is_its_definition_and_skips_constant_columns(per_end, as_if_large):
    Z, _ = heavy_tailed(1000, 6)
    A = np.insert(Z, [0, 3, 6], [1, 0, -5], axis=1)
    assert rows_of(A, 12 * per_end, "iboss") == plain_iboss(Z, per_end)
    w = 1.0 * (np.arange(1000) >= 400)
    assert rows_of(A, 12 * per_end, "iboss", weights=w) == [
        400 + row for row in plain_iboss(Z[400:], per_end)
    ]


def test_iboss_spends_a_remainder_on_the_greatest_first():
    A = np.c_[np.arange(10), [5, 4, 3, 9, 0, 8, 1, 6, 7, 2]]
    sizes = {1: [9], 2: [3, 9], 3: [0, 3, 9], 4: [0, 3, 4, 9], 5: [0, 3, 4, 8, 9]}
    assert {size: rows_of(A, size, "iboss") for size in sizes} == sizes


def test_iboss_takes_ties_from_all_over_the_file():
    A = np.c_[np.arange(1000) % 2, np.ones(1000)]
    rows = np.array(rows_of(A, 40, "iboss"))
    assert np.bincount(rows % 2).tolist() == [20, 20]
    assert np.bincount(rows // 250, minlength=4).min() >= 5


@pytest.mark.parametrize("problem", [gaussian, heavy_tailed])
def test_gappy_starts_from_the_pivots_of_all_rows_even_with_pools(problem, as_if_large):
    A, _ = problem(3000, 12)
    pivots = scipy.linalg.qr(basis(A).T, pivoting=True, mode="r")[1][:12]
    assert rows_of(A, 12, "gappy") == sorted(pivots)


def plain_gappy(U, r):
    rows = scipy.linalg.qr(U.T, pivoting=True, mode="r")[1][: U.shape[1]].tolist()
    h = np.sum(U**2, axis=1)
    while len(rows) < r:
        _, singular, Vt = np.linalg.svd(U[rows])
        g = singular[-2] ** 2 - singular[-1] ** 2
        bound = g + h - np.sqrt((g + h) ** 2 - 4 * g * (U @ Vt[-1]) ** 2)
        bound[rows] = -1
        rows.append(int(bound.argmax()))
    return sorted(rows)


@pytest.mark.parametrize("problem", [gaussian, heavy_tailed])
def test_gappy_is_its_definition(problem, as_if_large):
    A, _ = problem(600, 5)
    assert rows_of(A, 40, "gappy", search="exhaustive") == plain_gappy(basis(A), 40)


@pytest.mark.parametrize("problem", [gaussian, heavy_tailed])
def test_pools_cost_gappy_little(problem):
    U = basis(problem(20_000, 6)[0])
    pooled, plain = rows_of(U, 60, "gappy"), plain_gappy(U, 60)
    assert scipy.linalg.svdvals(U[pooled])[-1] > 0.95 * scipy.linalg.svdvals(U[plain])[-1]


@pytest.mark.parametrize("method", ["gappy", "d_optimal"])
def test_with_one_column_the_longest_rows_are_best(method, as_if_large):
    A, _ = gaussian(500, 1)
    assert rows_of(A, 20, method) == sorted(np.argsort(-np.abs(A[:, 0]))[:20])


@pytest.mark.parametrize("size", [4, 5, 9, 150])
@pytest.mark.parametrize("problem", [gaussian, heavy_tailed])
def test_no_swap_with_any_row_improves_d_optimal(problem, size, as_if_large):
    for seed in range(3):
        U = basis(problem(800, 4, seed=seed)[0])
        rows = rows_of(U, size, "d_optimal")
        gram, atoms = U[rows].T @ U[rows], U[:, :, None] * U[:, None, :]
        outside = np.delete(atoms, rows, axis=0)
        best = max(np.linalg.det(gram - atoms[i] + outside).max() for i in rows)
        assert best <= (1 + 1e-6) * np.linalg.det(gram)


def test_d_optimal_finds_a_gainful_row_that_is_not_among_the_longest(small_pools):
    """With r = k, a swap multiplies |det| by the new row's coefficient on the old one."""
    small_pools(8)
    for seed in range(10):
        A, _ = gaussian(2000, 12, seed=seed)
        assert np.abs(A @ np.linalg.inv(A[rows_of(A, 12, "d_optimal")])).max() <= 1 + 1e-6


def test_d_optimal_finds_the_known_design_for_a_parabola():
    """A third of the measurements at each of −1, 0 and 1."""
    x = np.repeat(np.linspace(-1, 1, 21), 10)
    assert x[rows_of(np.vander(x, 3), 12, "d_optimal")].tolist() == [-1] * 4 + [0] * 4 + [1] * 4


@pytest.mark.parametrize("method", DESIGNS)
def test_designs_cover_every_level_although_whole_pools_tie(method, as_if_large):
    A = one_hot([900, 500, 500, 100, 1])
    assert A[rows_of(A, 5, method)].sum(axis=0).tolist() == [1] * 5


def test_d_optimal_shares_rows_equally_among_levels(as_if_large):
    A = one_hot([900, 500, 500, 100, 2])
    assert A[rows_of(A, 42, "d_optimal")].sum(axis=0).tolist() == [10, 10, 10, 10, 2]


def test_gappy_serves_the_weakest_level_when_the_gap_is_zero():
    A = one_hot([64, 64, 64, 64])
    assert A[rows_of(A, 20, "gappy")].sum(axis=0).tolist() == [5] * 4


def plain_giga(Q, r):
    """The published steps, on explicit atoms, until one would need row r + 1."""
    atoms = (Q[:, :, None] * Q[:, None, :]).reshape(len(Q), -1)
    total, lengths = atoms.sum(axis=0), np.linalg.norm(atoms, axis=1)
    target, atoms = total / np.linalg.norm(total), atoms / lengths[:, None]
    w = np.eye(len(Q))[0]  # at the first step all atoms tie
    while True:
        y = w @ atoms
        directions = atoms - np.outer(atoms @ y, y)
        norms = np.maximum(np.linalg.norm(directions, axis=1), 1e-6)
        n = np.argmax(directions @ (target - (target @ y) * y) / norms)
        if np.count_nonzero(w) == r and w[n] == 0:
            return w / lengths * (total @ y)
        z0, z1, z2 = target @ atoms[n], target @ y, atoms[n] @ y
        step = (z0 - z1 * z2) / ((z0 - z1 * z2) + (z1 - z0 * z2))
        w = (1 - step) * w + step * np.eye(len(Q))[n]
        w /= np.linalg.norm(w @ atoms)


def best_weights(Q):
    """The authors' refit: non-negative least squares on explicit atoms, and its misfit."""
    atoms = np.array([np.outer(q, q).ravel() for q in Q])
    return scipy.optimize.nnls(atoms.T, np.eye(Q.shape[1]).ravel())


@pytest.mark.parametrize("size", [1, 6, 30])
def test_giga_walks_as_published_and_then_finds_the_best_weights(size, as_if_large):
    A, B = heavy_tailed(300, 6, omega=2)
    rows = np.flatnonzero(plain_giga(basis(A, B), size))
    weights = best_weights(basis(A, B)[rows])[0]
    c = coreset.build(A, B, size, "giga", search="exhaustive")
    assert c.indices.tolist() == rows[weights > 0].tolist()
    np.testing.assert_allclose(c.weights, weights[weights > 0])


def test_giga_finds_nearly_the_best_weights_without_forming_atoms():
    A, b = heavy_tailed(1500, 40)
    c, Q = coreset.build(A, b, 300, "giga"), basis(A, b)
    least = best_weights(Q[c.indices])[1]
    assert np.linalg.norm(sampled_gram(Q, c) - np.eye(41)) == pytest.approx(least)


@pytest.mark.parametrize(("d", "size"), [(2, 30), (5, 100), (10, 150), (22, 900)])
def test_an_exact_giga_keeps_a_row_for_each_moment(d, size):
    A, b = heavy_tailed(3000, d)
    c = coreset.build(A, b, size, "giga")
    assert len(c) == (d + 1) * (d + 2) // 2
    np.testing.assert_allclose(sampled_gram(basis(A, b), c), np.eye(d + 1), atol=1e-9)


def test_an_exact_giga_keeps_fewer_rows_where_moments_vanish():
    """No row is in two levels, which leaves Σ 1 and Σ b in each level, and Σ b² in all."""
    A, b = one_hot([50] * 12), np.random.default_rng(0).normal(size=600)
    c = coreset.build(A, b, 80, "giga")
    assert len(c) == 2 * 12 + 1
    np.testing.assert_allclose(sampled_gram(basis(A, b), c), np.eye(13), atol=1e-12)


def test_giga_stops_when_it_is_exact(as_if_large):
    A, b = heavy_tailed(3000, 2)
    c = coreset.build(A, b, 2000, "giga")
    assert len(c) < 100
    np.testing.assert_allclose(sampled_gram(basis(A, b), c), np.eye(3), atol=1e-9)


@pytest.mark.parametrize("kind", AWKWARD)
def test_pools_keep_the_rank_and_use_the_whole_size_on_awkward_data(kind, as_if_large):
    A, B, rank = awkward(kind, n=1000)
    for method, size in itertools.product(["d_optimal", "gappy"], [rank, 30]):
        assert coreset.rank(A[rows_of(A, size, method)]) == rank
    for method in WITHOUT_REPEATS:
        rows = rows_of(A, 30, method, rng=0)
        assert len(rows) == 30
        assert A[rows].any(axis=1).all()
    assert coreset.certify(A, B, coreset.build(A, B, 60, "giga"), convex=True) < 1.01


@pytest.mark.parametrize("method", WITHOUT_REPEATS)
def test_all_rows_are_kept_if_few_have_weight(method):
    A, _ = gaussian()
    w = np.arange(400.0) * (np.arange(400) < 11)
    c = coreset.build(A, size=30, method=method, weights=w, rng=0)
    assert c.indices.tolist() == c.weights.tolist() == list(range(1, 11))


@pytest.mark.parametrize("method", DESIGNS)
def test_designs_weigh_their_rows_equally(method):
    assert coreset.build(gaussian()[0], size=25, method=method).weights.tolist() == [16] * 25


@pytest.mark.parametrize("method", ["d_optimal", "gappy"])
def test_designs_need_as_many_rows_as_the_rank(method):
    with pytest.raises(coreset.SizeError, match="at least 2"):
        coreset.build(awkward("rank_deficient")[0], size=1, method=method)
