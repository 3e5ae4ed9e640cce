import numpy as np

import nbm

random = np.random.default_rng(0)
angle = random.uniform(0, 2 * np.pi, 300)
points = 2 * np.c_[np.cos(angle), np.sin(angle)] + random.normal(0, 0.01, (300, 2))
points[[5, 70, 200]] = [[0, 0], [3, 1], [-1, 0.5]]  # three strays

result = nbm.discover(points)
print(result.equations, result.outliers)
