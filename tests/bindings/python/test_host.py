"""Threads, processes, signals, progress and imports."""

import itertools
import multiprocessing
import re
import signal
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from pathlib import Path

import pytest
from shapes import LINE, ORBITS, ROOT, circle, cloud, dirty_circle

import nbm
from nbm import _library, _options

# Exact coefficients for so many doubles would take days.
ENDLESS = partial(nbm.compute, cloud(1500), 0, exact=True, threads=1)


class Stop(BaseException):
    pass


def stop(*_):
    raise Stop


@pytest.mark.parametrize("progress", [None, True, lambda report: None])
def test_ctrl_c(progress):
    """The other thread also shows that the GIL is released."""
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        ENDLESS(progress=progress)
    signal.signal(signal.SIGINT, before)
    assert nbm.compute(LINE, 0.15).polynomials[0].degree == 1


def test_any_handler_can_stop_the_work():
    before = signal.signal(signal.SIGALRM, stop)
    with pytest.raises(Stop):
        signal.setitimer(signal.ITIMER_REAL, 0.2)
        ENDLESS()
    signal.signal(signal.SIGALRM, before)


@pytest.mark.parametrize(
    ("phase", "run"),
    [
        ("terms", partial(nbm.compute, LINE, 0.15)),
        ("discovery", partial(nbm.discover, dirty_circle())),
        ("laws", partial(nbm.laws, ORBITS, "1%")),
        ("thinning", partial(nbm.thin, LINE, 0.15)),
        ("witness", nbm.compute(LINE, 0.15).witnesses),
        ("stability", nbm.compute(LINE, 0.15).stability),
    ],
)
def test_progress_and_limits(phase, run):
    reports = []
    run(progress=reports.append)
    assert phase in {report.phase for report in reports} and all(r.done <= r.total for r in reports)
    with ThreadPoolExecutor() as pool, pytest.raises(Stop):
        pool.submit(run, progress=stop).result()
    with pytest.raises(MemoryError):
        run(memory_limit=1)


def test_the_meter(monkeypatch, capsys):
    monkeypatch.setattr(_options, "_SIGNAL_INTERVAL", 0)
    monkeypatch.setattr(_options, "monotonic", itertools.count().__next__)
    nbm.compute(LINE, 0.15, progress=True)
    shown = capsys.readouterr().err
    assert "\rnbm: terms, 1 of at most 3" in shown and shown.endswith("  \r")


@pytest.mark.parametrize("method", [None, "fork", "spawn"])
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_pools(method):
    tables = [circle(count) for count in (30_000, 100, 200, 300)]
    job = partial(nbm.compute, tolerance=0.02, max_degree=2)
    expected = [job(table).polynomials for table in tables]
    with (
        ProcessPoolExecutor(2, multiprocessing.get_context(method))
        if method
        else ThreadPoolExecutor(4) as pool
    ):
        assert [result.polynomials for result in pool.map(job, tables)] == expected


def test_only_numpy_is_imported():
    code = "import nbm, sys; repr(nbm.discover([[1, 2]])); print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "numpy" in loaded and not loaded & {"sympy", "sage", "pandas", "matplotlib", "sklearn", "scipy"}
    assert (Path(nbm.__file__).parent / "py.typed").exists()


def test_the_signatures_are_the_headers():
    header = re.sub("//.*", "", (ROOT / "include/nbm/nbm.h").read_text())
    codes = {
        "size_t": "z",
        "uint32_t": "u",
        "int64_t": "l",
        "double": "d",
        "void": "",
        "nbm_progress_fn": "p",
    }

    def code(declaration):
        return "p" if "*" in declaration else codes.get(declaration.split()[0], "i")

    words = _library._SIGNATURES.split()
    for name, signature in zip(words[::2], words[1::2], strict=True):
        gives, arguments = re.search(rf"^(.*\W)nbm_{name}\(([^)]*)\)", header, re.MULTILINE).groups()
        expected = "".join(map(code, arguments.split(",")))
        fallible = "nbm_error **" in arguments
        assert signature.replace("s", "p") == (expected[:-1] if fallible else f"{expected}>{code(gives)}"), (
            name
        )
