"""Prices from a log-linear demand system that is repaired to obey consumer theory."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from price_model.log_linear import Array, LogLinearPrices


@dataclass(frozen=True, eq=False)
class DemandSystem(LogLinearPrices):
    """ln(relative supply) = `elasticities` @ ln(scale), and `responses` is the inverse."""

    elasticities: Array
    lowered_eigenvalues: Array

    @classmethod
    def from_compensated(
        cls,
        compensated: Array,
        spending_shares: Array,
        group_elasticity: float,
        eigenvalue_ceiling: float,
        price_floor: float,
        price_ceiling: float,
    ) -> "DemandSystem":
        """A good with no cross elasticities keeps its own, and stands outside the group."""
        matrix = np.diag(np.diag(compensated))
        lowered = np.empty(0)
        if (inside := in_group(compensated)).any():
            group = np.ix_(inside, inside)
            shares = spending_shares[inside] / spending_shares[inside].sum()
            matrix[group], lowered = _uncompensated(
                compensated[group], shares, group_elasticity, eigenvalue_ceiling
            )
        responses = np.linalg.inv(matrix).astype(float)
        return cls(responses, price_floor, price_ceiling, matrix, lowered)

    def imbalance(self, relative_supply: Array, scales: Array) -> Array:
        """Supply less demand, as a fraction of the base quantity. Zero unless a price is held."""
        return relative_supply - np.exp(self.elasticities @ np.log(scales))


def in_group(compensated: Array) -> NDArray[np.bool_]:
    """Which goods have a cross elasticity with another."""
    crosses = compensated != np.diag(np.diag(compensated))
    return crosses.any(axis=0) | crosses.any(axis=1)


def _uncompensated(
    compensated: Array, shares: Array, group_elasticity: float, eigenvalue_ceiling: float
) -> tuple[Array, Array]:
    # Symmetry and homogeneity.
    weighted = shares[:, None] * compensated
    slutsky = (weighted + weighted.T) / 2
    np.fill_diagonal(slutsky, 0.0)
    np.fill_diagonal(slutsky, -slutsky.sum(axis=1))

    # Curvature: demand slopes down in every direction.
    roots = np.sqrt(shares)
    outer = np.outer(roots, roots)
    eigenvalues, vectors = np.linalg.eigh(slutsky / outer - outer)
    repaired = (vectors * np.minimum(eigenvalues, eigenvalue_ceiling)) @ vectors.T

    # The group's own eigenvalue is set outright, whatever the ceiling did to it.
    repaired += (group_elasticity - roots @ repaired @ roots) * outer
    return repaired * roots / roots[:, None], eigenvalues[eigenvalues > eigenvalue_ceiling]
