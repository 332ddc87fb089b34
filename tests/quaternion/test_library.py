import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import indri
from indri import quaternion as q

sides = st.integers(1, 6)


def random(*shape, seed=0):
    return np.random.default_rng([seed, *shape]).normal(size=(4, *shape))


def real(matrix):
    return q.pack(np.asarray(matrix, float)[None])


def unitary(n):
    u, _, vh = np.linalg.svd(q.to_complex(random(n, n)))
    return q.from_complex(u @ vh)


def assert_orthonormal(vectors):
    gram = q.matmul(q.adjoint(vectors), vectors)
    assert_allclose(gram, real(np.broadcast_to(np.eye(gram.shape[-1]), gram.shape[1:])), atol=1e-12)


def assert_svd(matrix):
    u, s, vh = q.svd(matrix)
    assert_allclose(s, np.linalg.svd(q.to_complex(matrix), compute_uv=False)[..., ::2], atol=1e-12)
    assert_allclose(q.matmul(u * s[..., None, :], vh), matrix, atol=1e-12)
    assert_orthonormal(u)
    assert_orthonormal(q.adjoint(vh))


def test_hamiltons_rules():
    one, i, j, k = np.eye(4)
    assert_allclose([q.multiply(i, j), q.multiply(j, k), q.multiply(k, i)], [k, i, j])
    assert_allclose([q.multiply(j, i), q.multiply(k, k)], [-k, -one])


def test_moduli_multiply_and_conjugates_reverse():
    a, b = random(5), random(5, seed=1)
    assert_allclose(q.modulus(q.multiply(a, b)), q.modulus(a) * q.modulus(b))
    assert_allclose(q.conjugate(q.multiply(a, b)), q.multiply(q.conjugate(b), q.conjugate(a)))


@given(sides, sides, sides)
def test_products_and_their_representations(m, n, p):
    a, b = random(2, m, n), random(n, p, seed=1)
    product = q.multiply(a[..., None], b[:, None, None]).sum(axis=-2)
    assert_allclose(q.matmul(a, b), product, atol=1e-12)
    assert_allclose(q.from_real(q.to_real(a) @ q.to_real(b)), product, atol=1e-12)
    assert_allclose(q.to_complex(a) @ q.to_complex(b), q.to_complex(product), atol=1e-12)
    assert_allclose(q.to_real(q.adjoint(b)), q.to_real(b).T)
    assert_allclose(q.from_complex(q.to_complex(b).conj().T), q.adjoint(b))


@given(sides, sides)
def test_convolution_and_correlation_are_their_sums(m, n):
    x, y = random(3, m), random(1, n, seed=1)
    convolved, correlated = np.zeros((2, 4, 3, m + n - 1))
    for s, t in np.ndindex(m, n):
        convolved[..., s + t] += q.multiply(x[..., s], y[..., t])
        correlated[..., s - t + n - 1] += q.multiply(x[..., s], q.conjugate(y[..., t]))
    assert_allclose(q.convolve(x, y), convolved, atol=1e-12)
    assert_allclose(q.correlate(x, y), correlated, atol=1e-12)


@given(sides, sides)
def test_svd_of_any_shape(m, n):
    assert_svd(random(2, m, n))


@pytest.mark.parametrize(
    "values", [[3, 3, 3, 1, 1], [2, 0, 0, 0, 0], [1] * 5, [0] * 5, [1, 1 + 1e-9, 1, 2, 2]]
)
def test_repeated_values(values):
    basis = unitary(5)
    assert_svd(q.matmul(basis * values, q.adjoint(unitary(7)[..., :5])))
    for matrix in (q.matmul(basis * values, q.adjoint(basis)), real(np.diag(values))):
        found, vectors = q.eigh(matrix)
        assert_allclose(found, sorted(values), atol=1e-12)
        assert_allclose(q.matmul(matrix, vectors), vectors * found, atol=1e-12)
        assert_orthonormal(vectors)


@given(sides)
def test_eigh_of_a_batch(n):
    matrix = random(3, n, n) + q.adjoint(random(3, n, n))
    values, vectors = q.eigh(matrix)
    assert_allclose(q.matmul(vectors * values[:, None], q.adjoint(vectors)), matrix, atol=1e-12)


def test_rank_one_of_equal_entries():
    assert_svd(np.ones((4, 30, 25)) / 50)


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_any_scale(scale):
    assert_allclose(q.svd(random(4, 3) * scale)[1], q.svd(random(4, 3))[1] * scale)


def test_single_precision_stays():
    a = random(3, 3).astype(np.float32)
    assert {part.dtype for part in (*q.svd(a), q.matmul(a, a), q.convolve(a, a))} == {np.dtype(np.float32)}


@pytest.mark.parametrize(
    "call",
    [
        lambda: q.eigh(random(3, 3)),
        lambda: q.eigh(random(3, 2)),
        lambda: q.svd(random(3)),
        lambda: q.svd(random(2, 2) * np.nan),
        lambda: q.matmul(random(2, 3), random(2, 3)),
        lambda: q.multiply(random(2), random(3)),
        lambda: q.convolve(random(2, 5), random(3, 5)),
        lambda: q.correlate(random(), random(3)),
        lambda: q.from_complex(np.eye(3)),
        lambda: q.from_real(np.eye(4) * 1j),
        lambda: q.pack(np.ones(5)),
    ],
)
def test_refusals(call):
    with pytest.raises(indri.IndriError, match="; "):
        call()
