"""Prints the seconds that scikit-image's RANSAC takes to fit an ellipse: ransac.py POINTS.csv THRESHOLD."""

import statistics
import sys
import timeit

import numpy as np
from skimage.measure import EllipseModel, ransac

points = np.loadtxt(sys.argv[1], delimiter=",")


def fit() -> None:
    ransac(points, EllipseModel, min_samples=5, residual_threshold=float(sys.argv[2]))


print(statistics.median(timeit.repeat(fit, number=1, repeat=3)))
