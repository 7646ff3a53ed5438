"""Rank-revealing least squares.

Terms such as 1, T, T² and 1/T are nearly dependent over a 40 K range, and exactly so on three
isotherms. Every fit therefore works in an orthonormal basis of its terms.
"""

from dataclasses import dataclass

import numpy as np

from solnb._typing import Flags, Floats

# Rounding leaves singular values near 1e-16 of the largest; real ones have been seen at 1e-9.
_RANK_CUTOFF = 1e-11
_SPAN_TOLERANCE = 1e-9


@dataclass(frozen=True)
class TruncatedSVD:
    """The span of a matrix's columns: `matrix @ to_constants` equals the orthonormal `vectors`."""

    vectors: Floats
    to_constants: Floats
    norms: Floats
    unseen: Floats
    """Combinations of the normalised columns that sum to zero, one to a column."""

    @classmethod
    def of(cls, matrix: Floats) -> "TruncatedSVD":
        """The basis of a matrix with at least as many rows as columns."""
        norms = np.sqrt(np.einsum("ij,ij->j", matrix, matrix))
        norms[norms == 0] = 1
        left, singular, right = np.linalg.svd(matrix / norms, full_matrices=False)
        rank = int(np.count_nonzero(singular > _RANK_CUTOFF * singular[:1]))
        to_constants = right[:rank].T / singular[:rank] / norms[:, None]
        return cls(left[:, :rank], to_constants, norms, right[rank:].T)

    @property
    def rank(self) -> int:
        return int(self.vectors.shape[1])

    def determines(self, rows: Floats) -> Flags:
        """Whether `row @ constants` is the same for all constants that fit equally well."""
        if not self.unseen.size:
            return np.asarray(~np.isnan(rows.sum(axis=1)))
        scaled = rows / self.norms
        outside = np.linalg.norm(scaled @ self.unseen, axis=1)
        return np.asarray(outside <= _SPAN_TOLERANCE * np.linalg.norm(scaled, axis=1))

    def leverage(self, rows: Floats) -> Floats:
        """The variance of `row @ constants`, in units of the variance of one measurement."""
        return np.asarray(np.sum((rows @ self.to_constants) ** 2, axis=1))
