"""The options of one call, its progress, and stopping it."""

import ctypes
import operator
import sys
import threading
from collections.abc import Callable, Generator, Sequence
from ctypes import byref, c_double, c_int32, c_int64, c_size_t
from time import monotonic
from typing import Any, NamedTuple, TypeAlias

from ._library import OptionsHandle, c, choice, load

_PHASES = (
    "terms",
    "coefficients",
    "witness",
    "joint_witness",
    "stability",
    "measures",
    "thinning",
    "discovery",
    "laws",
)


class Progress(NamedTuple):
    """One report to a `progress` function. `total` is an upper bound on `done`."""

    phase: str
    done: int
    total: int


Order: TypeAlias = str | Sequence[Sequence[int]]
Reporter: TypeAlias = bool | Callable[[Progress], object] | None

_Poll = ctypes.CFUNCTYPE(c_int32)
_report = ctypes.cast(load("libnbm_watch.so").nbm_watch_report, ctypes.c_void_p)
# Seconds between looks for a signal.
_SIGNAL_INTERVAL = 0.02


class _Watch(ctypes.Structure):
    _fields_ = (
        ("poll", _Poll),
        ("interval", c_double),
        ("last", c_double),
        ("phase", c_size_t),
        ("done", c_size_t),
        ("total", c_size_t),
    )


def _polls(
    reporter: Callable[[Progress], object] | None, watch: _Watch, raised: list[BaseException]
) -> Generator[int, None, None]:
    """Yields 0 to go on, and 1 once there was an exception.

    A function would not do: a pending Ctrl-C is raised as it is entered, outside its `try`, and ctypes
    then drops the exception. A generator resumes inside.
    """
    try:
        yield 0
        while True:
            if reporter is not None:
                reporter(Progress(_PHASES[watch.phase], watch.done, watch.total))
            yield 0
    except GeneratorExit:
        return
    except BaseException as error:
        raised.append(error)
    while True:
        yield 1


class _Meter:
    """One line on standard error, for work that takes more than a moment."""

    def __init__(self) -> None:
        self.due, self.shown = monotonic() + 0.2, ""

    def __call__(self, progress: Progress) -> None:
        if monotonic() >= self.due:
            self.due = monotonic() + 0.2
            self.show(f"nbm: {progress.phase.replace('_', ' ')}, {progress.done} of at most {progress.total}")

    def show(self, line: str) -> None:
        if line or self.shown:
            print(f"\r{line:{len(self.shown)}}\r", end="", file=sys.stderr, flush=True)
        self.shown = line


def count(name: str, value: Any) -> int:
    """An integer that C can hold. A greater one would be no limit either."""
    if not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be an integer, not {value!r}")
    if value < 0:
        raise ValueError(f"{name} must not be negative, and it is {value}")
    return min(operator.index(value), sys.maxsize)


def plain_order(order: Any) -> str | list[list[int]]:
    """A name, or a matrix of Python's own integers."""
    if isinstance(order, str):
        return order
    try:
        rows = [[operator.index(entry) for entry in row] for row in order]
    except TypeError:
        raise TypeError(f"order must be a name or a matrix of integers, not {order!r}") from None
    if len(set(map(len, rows))) != 1 or any(abs(entry) >= 2**63 for row in rows for entry in row):
        raise ValueError("the order matrix needs rows of one length, with entries below 2**63")
    return rows


class Options:
    """For a `with` block around one call. The block raises whatever stopped the call."""

    def __init__(
        self,
        threads: int | None,
        memory_limit: int | None,
        progress: Reporter,
        *,
        order: str | list[list[int]] | None = None,
        max_degree: int | None = None,
        max_polynomials: int | None = None,
        exact: bool | None = None,
        rule: str = "nbm",
    ) -> None:
        self.handle = handle = OptionsHandle.of(c.options_new)
        if isinstance(order, str):
            c.options_set_order(handle, choice("order", order, ("deglex", "degrevlex", "lex")))
        elif order is not None:
            flat = [entry for row in order for entry in row]
            c.options_set_order_matrix(handle, len(order), len(order[0]), (c_int64 * len(flat))(*flat))
        if rule != "nbm":
            c.options_set_rule(handle, choice("rule", rule, ("nbm", "witnessed", "soi")))
        if exact is not None:
            c.options_set_coefficients(handle, 1 if exact else 2)
        for name, value in (
            ("max_degree", max_degree),
            ("max_polynomials", max_polynomials),
            ("threads", threads),
            ("memory_limit", memory_limit),
        ):
            if value is not None:
                getattr(c, "options_set_" + name)(handle, count(name, value))
        if progress not in (None, True, False) and not callable(progress):
            raise TypeError(f"progress must be True or a function, not {progress!r}")
        self.reporter = progress if callable(progress) else _Meter() if progress else None
        self.raised: list[BaseException] = []
        self.watch = _Watch()

    def __enter__(self) -> OptionsHandle:
        reporter, watch = self.reporter, self.watch
        # Only the main thread receives signals.
        if reporter is not None or threading.current_thread() is threading.main_thread():
            polls = _polls(reporter, watch, self.raised)
            next(polls)
            watch.poll = _Poll(polls.__next__)
            watch.interval = _SIGNAL_INTERVAL if reporter is None or isinstance(reporter, _Meter) else 0
            c.options_set_progress(self.handle, _report, byref(watch))
        return self.handle

    def __exit__(self, *_: object) -> None:
        # The generator and the structure hold each other.
        self.watch.poll = _Poll()
        if isinstance(self.reporter, _Meter):
            self.reporter.show("")
        if self.raised:
            raise self.raised.pop() from None
