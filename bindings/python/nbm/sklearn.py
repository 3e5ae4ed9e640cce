"""A transformer for scikit-learn 1.6 and later."""

from typing import Any

import numpy as np
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from ._compute import compute, discover
from ._options import Order
from ._table import Floats

__all__ = ["VanishingIdeal"]


class VanishingIdeal(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Features that are the values of the polynomials which almost vanish on the training data.

    They are near 0 for samples like those. Where no equation is found, there are no features.

    Parameters
    ----------
    tolerance : as for `nbm.compute`, default=None
        With None, `nbm.discover` estimates it, with the degree and the outliers.
    max_degree : int, default=None
    order : str or matrix, default=None
    outliers : float, default=None
        The greatest share of the samples to set aside. By default none with a tolerance, and 0.4 without.

    Attributes
    ----------
    polynomials_ : list of nbm.Polynomial
        One for each feature.
    order_ideal_ : list of tuple
    tolerance_ : ndarray of shape (n_features_in_,)
    outliers_ : list of int
    n_features_in_ : int
    feature_names_in_ : ndarray of str
        Only after fitting a data frame.
    """

    def __init__(
        self,
        tolerance: Any = None,
        max_degree: int | None = None,
        *,
        order: Order | None = None,
        outliers: float | None = None,
    ) -> None:
        self.tolerance = tolerance
        self.max_degree = max_degree
        self.order = order
        self.outliers = outliers

    def fit(self, X: Any, y: Any = None) -> "VanishingIdeal":
        """Finds the polynomials. `y` is ignored."""
        X = validate_data(self, X, dtype=np.float64)
        given = {
            "order": self.order,
            "outliers": self.outliers,
            "names": getattr(self, "feature_names_in_", None),
        }
        options: dict[str, Any] = {name: value for name, value in given.items() if value is not None}
        search = discover if self.tolerance is None else compute
        result = search(X, self.tolerance, max_degree=self.max_degree, **options)
        # Not the result itself, which would carry the training data into every pickle.
        self.polynomials_, self.order_ideal_ = result.polynomials, result.order_ideal
        self.tolerance_, self.outliers_ = result.tolerance, result.outliers
        self._n_features_out = len(result.polynomials)
        return self

    def transform(self, X: Any) -> Floats:
        """Each polynomial's value at each sample."""
        check_is_fitted(self)
        X = validate_data(self, X, dtype=np.float64, order="C", reset=False)
        values = np.empty((len(X), len(self.polynomials_)))
        for k, g in enumerate(self.polynomials_):
            values[:, k] = g(X)
        return values
