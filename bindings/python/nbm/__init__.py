"""Polynomials that almost vanish on measured points.

discover(points)              the equations, with no tolerance or degree given, and despite outliers
compute(points, tolerance)    the Numerical Buchberger-Möller algorithm, decided as in exact arithmetic
laws(points, "1%")            the relations with the fewest terms, from a short table
thin(points, tolerance)       the means of points that the tolerance cannot tell apart
sklearn.VanishingIdeal        a transformer for scikit-learn
"""

import importlib
from typing import TYPE_CHECKING

from ._compute import compute, discover, thin
from ._laws import Laws, laws
from ._library import version as _version
from ._options import Progress
from ._polynomial import Polynomial
from ._records import FitWarning, JointWitness, Measures, Thinned, Verdict
from ._result import Result

__all__ = [
    "FitWarning",
    "JointWitness",
    "Laws",
    "Measures",
    "Polynomial",
    "Progress",
    "Result",
    "Thinned",
    "Verdict",
    "compute",
    "discover",
    "laws",
    "thin",
]
__version__ = _version()

# Pickles then name only what is public, and survive a change of the private modules.
for _name in __all__:
    globals()[_name].__module__ = __name__

if TYPE_CHECKING:
    from . import sklearn as sklearn
else:

    def __getattr__(name):
        if name == "sklearn":
            return importlib.import_module(".sklearn", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
