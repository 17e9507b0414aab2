"""The distributions that are drawn from, as functions of independent standard normals."""

import numpy as np

from northsea.fishery.arrays import Array, dot, ratio

# Above this the yearly logistic map oscillates for ever. The growth fit stops there too.
_MOST_GROWTH_RATE = 2.0
# The least fractions of their own values that elasticities keep. A cross elasticity of exactly
# zero could take a good out of the demand system's group.
_LEAST_CROSS, _LEAST_OWN = 1e-3, 0.1


def covariance_root(covariance: Array) -> Array:
    """R such that `normals @ R` has this covariance, which may be singular.

    Where no distribution has it, negative eigenvalues are dropped and the variances are kept.
    """
    sd = np.sqrt(np.diag(covariance))
    eigenvalues, vectors = np.linalg.eigh(ratio(covariance, np.outer(sd, sd)))
    root = (vectors * np.sqrt(np.maximum(eigenvalues, 0))) @ vectors.T
    return root * ratio(sd, np.linalg.norm(root, axis=0))


class Autoregression:
    """x[t] = autocorrelation x[t-1] + news, by species, and stationary from the first year.

    `sd` and `correlation` are those of x itself, not of the news.
    """

    def __init__(self, sd: Array, autocorrelation: Array, correlation: Array) -> None:
        covariance = correlation * np.outer(sd, sd)
        self._kept = autocorrelation
        self._start = covariance_root(covariance)
        self._news = covariance_root(covariance * (1 - np.outer(autocorrelation, autocorrelation)))

    def path(self, normals: Array) -> Array:
        """Years and species are the last axes."""
        x = dot(self._news.T, normals)
        x[..., 0, :] = dot(self._start.T, normals[..., 0, :])
        for t in range(1, x.shape[-2]):
            x[..., t, :] += self._kept * x[..., t - 1, :]
        return x


def growth_parameters(
    rate: Array,
    capacity_t: Array,
    rate_sd: Array,
    capacity_sd: Array,
    correlation: Array,
    normals: Array,
) -> tuple[Array, Array]:
    """Jointly lognormal r and K, from two rows of normals.

    Growth is linear in r and r / K. The data give the mean curve, so those two keep their means.
    """
    first, second = normals[..., 0, :], normals[..., 1, :]
    log_rate = rate_sd * first
    log_capacity = capacity_sd * (correlation * first + np.sqrt(1 - correlation**2) * second)
    centre = capacity_sd**2 / 2 - correlation * rate_sd * capacity_sd
    drawn_rate = rate * np.exp(log_rate - rate_sd**2 / 2)
    most_rate = np.maximum(rate, _MOST_GROWTH_RATE)
    return np.minimum(drawn_rate, most_rate), capacity_t * np.exp(log_capacity + centre)


def elasticity_matrix(central: Array, standard_error: Array, normals: Array) -> Array:
    """Each elasticity moves by its standard error times its normal, but keeps its sign or zero.

    An equation that sums to zero, to within its own-price standard error, keeps its sum: its
    own-price elasticity makes up for the moves of the others.
    """

    def moved(values: Array, change: Array, least: float) -> Array:
        return values * np.maximum(1 + ratio(change, values), least)

    own, own_error = np.diag(central), np.diag(standard_error)
    crosses = central - np.diag(own)
    drawn = moved(crosses, standard_error * normals, _LEAST_CROSS)
    sums_to_zero = np.abs(central.sum(axis=1)) <= own_error + 1e-9
    follows = sums_to_zero & (crosses * standard_error).any(axis=1)
    change = np.where(follows, (crosses - drawn).sum(axis=1), own_error * np.diag(normals))
    return drawn + np.diag(moved(own, change, _LEAST_OWN))
