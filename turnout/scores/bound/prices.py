"""Prices for scarce seats, at which about as many want each kind as there are."""

from collections.abc import Iterator

import numpy as np

from turnout.compiled import Array
from turnout.passengers.terms import MINUTE

_BLURS = 8, 4, 2, 1, 0.5, 0.25
"""In minutes. A choice that loses so much more is taken e times less often."""
_ROUNDS = 25
_LEAST_EXPONENT = -60
"""Keeps numbers far from where floats run out, and get slow."""


def prices_of(losses: Array, otherwise: Array, seats: Array) -> Array:
    """`losses` is by passenger and kind of seat, and `otherwise` what each loses without one.

    This is Sinkhorn's scaling, with ever less blur. It need not converge: any prices that are not
    negative give a true bound, and better ones only a higher one.
    """
    is_scarce = (losses < otherwise[:, None]).sum(axis=0) > seats
    otherwise = np.minimum(otherwise, losses[:, ~is_scarce].min(axis=1, initial=np.inf))
    is_keen = losses[:, is_scarce].min(axis=1, initial=np.inf) < otherwise
    losses, otherwise, scarce = losses[is_keen][:, is_scarce], otherwise[is_keen], seats[is_scarce]

    def bound(own: Array) -> float:
        return float(np.minimum(otherwise, (losses + own).min(axis=1)).sum() - own @ scarce)

    prices = np.zeros(len(seats))
    if is_keen.any():
        prices[is_scarce] = max(_ever_sharper(losses, otherwise, scarce), key=bound)
    return prices


def _ever_sharper(losses: Array, otherwise: Array, seats: Array) -> Iterator[Array]:
    yield (prices := np.zeros(len(seats)))
    for minutes in _BLURS:
        blur, paid = minutes * MINUTE, losses + prices
        least = np.minimum(otherwise, paid.min(axis=1))
        liked, declined = _odds((least[:, None] - paid) / blur), _odds((least - otherwise) / blur)
        scale, if_free = np.ones(len(seats)), 1 / _odds(-prices / blur)
        for _ in range(_ROUNDS):
            # `@` would start threads, which crawl while the search has every core.
            shares = 1 / (np.einsum("ij,j->i", liked, scale) + declined)
            wanted = np.einsum("i,ij->j", shares, liked)
            scale = np.clip(seats / wanted, np.exp(_LEAST_EXPONENT), if_free)
        yield (prices := np.maximum(prices - blur * np.log(scale), 0))


def _odds(exponents: Array) -> Array:
    odds: Array = np.exp(np.maximum(exponents, _LEAST_EXPONENT))
    return odds
