"""What the Python package adds to the C interface: python benches/python.py, with the package installed.

The peer is a C function, compiled here, that makes the same calls to the same library on the same
array. The two take turns, and each figure is the least of its rounds. Exits with 1 if a target is missed.
"""

import ctypes
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import nbm
from nbm._library import load

PEER = """
#include <nbm/nbm.h>
size_t run(size_t count, size_t dimension, const double *coordinates, const double *tolerance, int degree) {
  nbm_points *points; nbm_options *options; nbm_result *result; nbm_poly_list *list;
  if (nbm_points_from_doubles(count, dimension, coordinates, tolerance, &points, NULL) ||
      nbm_options_new(&options, NULL) || nbm_options_set_max_degree(options, degree, NULL) ||
      nbm_compute(points, options, &result, NULL) || nbm_result_polynomials(result, &list, NULL)) return 0;
  size_t found = nbm_poly_list_len(list);
  nbm_poly_list_free(list); nbm_result_free(result); nbm_options_free(options); nbm_points_free(points);
  return found;
}
"""


def compile_peer() -> Any:
    include = Path(__file__).resolve().parents[1] / "include"
    with tempfile.TemporaryDirectory() as folder:
        command = ["cc", "-O2", "-shared", "-fPIC", f"-I{include}", "-o", f"{folder}/peer.so"]
        subprocess.run(
            [*command, "-xc", "-", "-xnone", load("libnbm.so")._name], input=PEER, text=True, check=True
        )
        run = ctypes.CDLL(f"{folder}/peer.so").run
    run.argtypes = [ctypes.c_size_t, ctypes.c_size_t, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_int]
    run.restype = ctypes.c_size_t
    return run


def least_times(jobs: list[Callable[[], int]], rounds: int, calls: int) -> list[float]:
    times = [float("inf")] * len(jobs)
    for _ in range(rounds):
        found = set()
        for i, job in enumerate(jobs):
            start = time.perf_counter()
            for _ in range(calls):
                found.add(job())
            times[i] = min(times[i], (time.perf_counter() - start) / calls)
        assert len(found) == 1 and 0 not in found, "the two disagree"
    return times


def compare(peer: Any, points: Any, tolerance: float, degree: int, rounds: int, calls: int) -> list[float]:
    array = np.array(points, float)
    widths = np.full(array.shape[1], tolerance)
    arguments = *array.shape, array.ctypes.data, widths.ctypes.data, degree
    jobs = [
        lambda: len(nbm.compute(points, tolerance, max_degree=degree).polynomials),
        lambda: peer(*arguments),
    ]
    return least_times(jobs, rounds, calls)


def main() -> int:
    peer, random = compile_peer(), np.random.default_rng(1)
    u, v = random.uniform(0, 2 * np.pi, (2, 10**6))
    torus = np.c_[(2 + np.cos(v)) * np.cos(u), (2 + np.cos(v)) * np.sin(u), np.sin(v)]
    large, large_c = compare(peer, torus + random.uniform(-1e-3, 1e-3, torus.shape), 1e-3, 4, 7, 1)
    small, small_c = compare(peer, [[1, 6], [2, 3], [2.449, 2.449], [3, 2], [6, 1]], 0.018, 9, 200, 20)
    rows = [
        ("torus 1e6, degree 4", large, large_c, "1.1 times C", large <= 1.1 * large_c),
        ("Example 6.3", small, small_c, "0.2 ms", small < 200e-6),
    ]
    print("| Job | Python | C | Ratio | Target |\n|---|---|---|---|---|")
    for job, ours, theirs, target, met in rows:
        times = f"{1e3 * ours:.4g} ms | {1e3 * theirs:.4g} ms | {ours / theirs:.2f}"
        print(f"| {job} | {times} | {target}: {'met' if met else 'MISSED'} |")
    return 0 if all(row[-1] for row in rows) else 1


if __name__ == "__main__":
    sys.exit(main())
