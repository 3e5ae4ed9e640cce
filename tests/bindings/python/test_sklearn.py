"""The transformer."""

import pickle

import numpy as np
import pandas as pd
import pytest
from shapes import STRAYS, circle, dirty_circle
from sklearn.utils.estimator_checks import check_estimator

import nbm


@pytest.mark.filterwarnings("ignore::nbm.FitWarning", "ignore::sklearn.exceptions.SkipTestWarning")
@pytest.mark.parametrize("parameters", [{}, {"tolerance": 0.1}, {"tolerance": 0.5, "max_degree": 2}])
def test_the_estimator_checks(parameters):
    check_estimator(nbm.sklearn.VanishingIdeal(**parameters))


def test_features_tell_strays_apart():
    frame = pd.DataFrame(dirty_circle(), columns=["u", "v"])
    model = nbm.sklearn.VanishingIdeal().set_output(transform="pandas")
    features = model.fit_transform(frame)
    assert list(features.columns) == list(model.get_feature_names_out()) == ["vanishingideal0"]
    assert np.flatnonzero(abs(features["vanishingideal0"]) > 0.1).tolist() == model.outliers_ == STRAYS
    assert model.polynomials_[0].names == ("u", "v")


def test_a_pickle_is_small_and_evaluates_the_same():
    points = circle(5000, centre=1e9)
    model = nbm.sklearn.VanishingIdeal(0.02, 2).fit(points)
    stored = pickle.dumps(model)
    assert len(stored) < 2000 and abs(model.transform(points)).max() < 0.06
    assert np.array_equal(pickle.loads(stored).transform(points), model.transform(points))
