"""The three lemmas: their guarantees, and their agreement with the printed formulas."""

import numpy as np
import pytest
from problems import basis, gaussian, heavy_tailed, sampled_gram

import coreset
from coreset import Coreset
from coreset.sparsifiers import dual_set_frobenius, dual_set_spectral, single_set_spectral

RULES = ["first", "difference", "quotient", "cross"]


def transcription(V, Q, r, side, rule="quotient", inverse_weights=False, printed_step=False):
    """Algorithms 2, 5 and 6 symbol for symbol; the last two arguments restore the misprints."""
    (n, k), ell = V.shape, Q.shape[1]
    inv, eig = np.linalg.inv, np.linalg.eigvalsh
    delta = (1 + (ell / r if printed_step else np.sqrt(ell / r))) / (1 - np.sqrt(k / r))
    A, B, picks, D = np.zeros((k, k)), np.zeros((ell, ell)), [], []
    for tau in range(r):
        low, up = tau - np.sqrt(r * k), delta * (tau + np.sqrt(ell * r))
        M = inv(A - (low + 1) * np.eye(k))
        phi = np.sum(1 / (eig(A) - low - 1)) - np.sum(1 / (eig(A) - low))
        L = np.sum(V @ M @ M * V, axis=1) / phi - np.sum(V @ M * V, axis=1)
        if side == "spectral":
            N = inv(B - (up + delta) * np.eye(ell))
            phi = np.sum(1 / (up - eig(B))) - np.sum(1 / (up + delta - eig(B)))
            U = np.sum(Q @ N @ N * Q, axis=1) / phi - np.sum(Q @ N * Q, axis=1)
        else:
            U = np.sum(Q**2, axis=1) * (1 - np.sqrt(k / r)) / np.sum(Q**2)
        admissible = np.flatnonzero((U <= L) & (L > 0))
        if not admissible.size:
            raise LookupError("no admissible row")
        merit = {"first": -np.arange(n), "difference": L - U, "quotient": L / U}[rule]
        i = admissible[np.isclose(merit[admissible], merit[admissible].max(), 1e-9, 0)][0]
        t = 2 / (L[i] + U[i])
        A, B = A + t * np.outer(V[i], V[i]), B + t * np.outer(Q[i], Q[i])
        picks.append(i)
        D.append(1 / np.sqrt(t) if inverse_weights else np.sqrt(t))
    return Coreset(picks, (np.array(D) * np.sqrt((1 - np.sqrt(k / r)) / r)) ** 2)


def eigenvalues(U, c):
    return np.linalg.eigvalsh(sampled_gram(U, c))


@pytest.fixture(params=[(3, 4), (3, 40), (8, 9), (8, 60)], ids=str)
def case(request):
    k, r = request.param
    Y, Psi = heavy_tailed(1500, k, omega=5, seed=r)
    return Y, Psi, k, r


@pytest.mark.parametrize("search", ["working_set", "exhaustive"])
@pytest.mark.parametrize("rule", RULES)
class TestGuarantees:
    def test_lemma_2(self, case, rule, search):
        Y, _, k, r = case
        c = single_set_spectral(Y, r, rule=rule, search=search)
        values = eigenvalues(basis(Y), c)
        assert len(c) <= r
        assert (1 - np.sqrt(k / r)) ** 2 <= values[0] <= values[-1] <= (1 + np.sqrt(k / r)) ** 2

    def test_lemma_20(self, case, rule, search):
        Y, Psi, k, r = case
        c = dual_set_spectral(Y, Psi, r, rule=rule, search=search)
        assert eigenvalues(basis(Y), c)[0] >= (1 - np.sqrt(k / r)) ** 2
        assert eigenvalues(basis(Psi), c)[-1] <= (1 + np.sqrt(5 / r)) ** 2

    def test_lemma_20_with_the_identity(self, case, rule, search):
        Y, _, k, r = case
        c = dual_set_spectral(Y, None, r, rule=rule, search=search)
        assert eigenvalues(basis(Y), c)[0] >= (1 - np.sqrt(k / r)) ** 2
        assert c.weights.max() <= (1 + np.sqrt(len(Y) / r)) ** 2

    def test_lemma_19(self, case, rule, search):
        Y, Psi, k, r = case
        c = dual_set_frobenius(Y, Psi, r, rule=rule, search=search)
        assert eigenvalues(basis(Y), c)[0] >= (1 - np.sqrt(k / r)) ** 2
        assert np.trace(sampled_gram(Psi, c)) <= np.sum(Psi**2)


@pytest.mark.parametrize(("n", "k", "r"), [(60, 3, 40), (90, 72, 80)], ids=["narrow", "wide"])
@pytest.mark.parametrize("rule", RULES[:3])
def test_exhaustive_search_matches_the_formulas(rule, n, k, r):
    """From rank 72 on, the resolvents come from Woodbury's identity."""
    Y, Psi = gaussian(n, k, omega=2 if k < 72 else k)
    V, options = basis(Y), {"rule": rule, "search": "exhaustive"}
    pairs = [
        (single_set_spectral(Y, r, **options), transcription(V, V, r, "spectral", rule)),
        (
            dual_set_spectral(Y, Psi, r, **options),
            transcription(V, basis(Psi), r, "spectral", rule),
        ),
        (
            dual_set_spectral(Y, None, r, **options),
            transcription(V, np.eye(n), r, "spectral", rule),
        ),
        (dual_set_frobenius(Y, Psi, r, **options), transcription(V, Psi, r, "frobenius", rule)),
    ]
    for ours, plain in pairs:
        np.testing.assert_array_equal(ours.indices, plain.indices)
        np.testing.assert_allclose(ours.weights, plain.weights, rtol=1e-8)


def test_misprinted_weights_break_lemma_2():
    U = basis(gaussian(1000, 10)[0])
    promised = (1 - np.sqrt(10 / 200)) ** 2
    printed = transcription(U, U, 200, "spectral", inverse_weights=True)
    assert eigenvalues(U, printed)[-1] < promised / 100


def test_misprinted_step_runs_out_of_rows():
    U = basis(gaussian(1000, 5)[0])
    with pytest.raises(LookupError, match="no admissible row"):
        transcription(U, U, 50, "spectral", rule="first", printed_step=True)
    assert len(transcription(U, U, 50, "spectral", rule="first")) <= 50


@pytest.mark.parametrize("r", [81, 400])
def test_lemma_2_at_a_wide_rank(r):
    Y = heavy_tailed(1500, 80)[0]
    values = eigenvalues(basis(Y), single_set_spectral(Y, r))
    assert (1 - np.sqrt(80 / r)) ** 2 <= values[0] <= values[-1] <= (1 + np.sqrt(80 / r)) ** 2


@pytest.mark.parametrize("method", ["barrier", "lifted", "spectral", "frobenius", "balanced"])
def test_a_useless_pool_is_repaired_by_scans(method, useless_pools):
    A, B = heavy_tailed(2000, 4, omega=2)
    c = coreset.build(A, B, 150, method)
    assert len(c) > 4
    assert coreset.ratio(A, B, c, norm=coreset.METHODS[method].norms[0]) <= c.bound


@pytest.mark.parametrize("search", ["working_set", "exhaustive"])
def test_lifted_is_theorem_1_on_the_kronecker_product(search):
    A, B = gaussian(40, 3, omega=3)
    big_A, big_b = np.kron(np.eye(3), A), B.T.ravel()
    ours = coreset.build(A, B, 30, "lifted", search=search, rule="difference")
    explicit = coreset.build(big_A, big_b, 30, "barrier", search=search, rule="difference")
    flat = Coreset(ours.columns * 40 + ours.indices, ours.weights)
    np.testing.assert_array_equal(flat.indices, explicit.indices)
    np.testing.assert_allclose(flat.weights, explicit.weights, rtol=1e-8)
    assert ours.bound == explicit.bound == coreset.bounds.lifted(3, 3, 30)
    np.testing.assert_allclose(
        coreset.solve(A, B, ours).T.ravel(), coreset.solve(big_A, big_b, explicit)
    )
    assert coreset.ratio(A, B, ours) == pytest.approx(coreset.ratio(big_A, big_b, explicit))
    assert coreset.certify(A, B, ours) == pytest.approx(coreset.certify(big_A, big_b, explicit))


def test_sparsifiers_refuse_too_small_a_size():
    with pytest.raises(coreset.SizeError, match="must exceed the rank") as error:
        single_set_spectral(gaussian()[0], 4)
    assert error.value.needed == 5
