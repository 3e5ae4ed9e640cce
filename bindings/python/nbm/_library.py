"""The C interface, nbm/nbm.h: its functions, handles and errors. ctypes releases the GIL in each call."""

import ctypes
from collections.abc import Callable, Iterable, Mapping, Sequence
from ctypes import POINTER, byref, c_char_p, c_double, c_int32, c_int64, c_size_t, c_uint32, c_void_p
from fractions import Fraction
from pathlib import Path
from typing import Any, ClassVar, TypeVar

# An editable install keeps the compiled files in another of the package's folders.
_FOLDERS = [Path(folder) for folder in __import__(__package__ or "nbm").__path__]


def load(name: str) -> ctypes.CDLL:
    for folder in _FOLDERS:
        if (folder / name).exists():
            return ctypes.CDLL(str(folder / name))
    raise ImportError(f"nbm is not built: {name} is missing from {_FOLDERS[0]}. Install it with pip.")


_TYPES = {
    "p": c_void_p,
    "z": c_size_t,
    "i": c_int32,
    "u": c_uint32,
    "l": c_int64,
    "d": c_double,
    "s": c_char_p,
}

# The arguments of each function. One with a ">" gives what follows that. Any other gives a status, and has
# an error as one more argument.
_SIGNATURES = """
    version >s  error_message p>s  error_free p>  string_free p>
    points_from_doubles zzppp  points_from_strings zzppp  points_from_integers zzppppp
    points_with_tolerance_doubles pzpp  points_with_tolerance_strings pzpp
    points_with_tolerance_integers pzppp
    points_count p>z  points_doubles pp  points_integers ppp  points_thin pipppp  points_free p>
    options_new p  options_set_order pi  options_set_order_matrix pzzp  options_set_max_degree pl
    options_set_max_polynomials pl  options_set_coefficients pi  options_set_threads pz
    options_set_memory_limit pl  options_set_rule pi  options_set_progress ppp  options_free p>
    compute ppp  compute_without_outliers pdpp  discover pdpp
    result_polynomials pp  result_order_ideal ppp  result_tolerance pp  result_outliers ppp
    result_discovery pppppp  result_order_matrix pp  result_equations ppp
    result_standing pp  result_distances ppp  result_remarks pzp
    result_skipped_by_degree p>i  result_stopped_early p>i  result_has_border_basis p>i
    result_verdict_count p>z  result_verdict pzppppp  result_border_basis ppp  result_witnesses ppp
    result_simplest ppp  result_joint_witness ppzpppp  result_stability ppp  result_measures ppp
    result_free p>
    measures_bounds pzppp  measures_error_bars pzpp  measures_flip_factors ppp  measures_free p>
    poly_list_len p>z  poly_list_is_exact p>i  poly_list_exponents pzpp  poly_list_doubles pzpp
    poly_list_integers pzppp  poly_list_head pzp  poly_list_evaluate pzzpp  poly_list_print pzipp
    poly_list_print_decimals pzipp  poly_list_print_solved pzipp  poly_list_save pzp  poly_list_load sp
    poly_list_free p>
    points_laws pzpp  points_rank_laws pzpp  laws_polynomials pp  laws_count p>z  laws_chance p>d
    laws_too_few_points p>i  laws_degree pz>u  laws_errors ppp  laws_constants ppp  laws_free p>
"""

# By status. Any other is a RuntimeError.
_ERRORS = {1: ValueError, 2: ValueError, 3: ValueError, 5: MemoryError, 7: OverflowError, 8: ValueError}


def _checked(function: Callable[..., int]) -> Callable[..., None]:
    def call(*arguments: object) -> None:
        error = c_void_p()
        status = function(*arguments, byref(error))
        if status:
            message = c.error_message(error).decode(errors="replace")
            c.error_free(error)
            raise _ERRORS.get(status, RuntimeError)(message)

    return call


class _Functions:
    """The C functions, without their prefix. A failure raises an exception."""

    def __init__(self) -> None:
        library, words = load("libnbm.so"), _SIGNATURES.split()
        for name, signature in zip(words[::2], words[1::2], strict=True):
            function = getattr(library, "nbm_" + name)
            arguments, infallible, gives = signature.partition(">")
            function.argtypes = [_TYPES[code] for code in (arguments if infallible else arguments + "p")]
            function.restype = _TYPES.get(gives) if infallible else c_int32
            setattr(self, name, function if infallible else _checked(function))


c: Any = _Functions()
H = TypeVar("H", bound="Handle")


class Handle(c_void_p):
    """Owns what the library writes into it."""

    free: ClassVar[Any]

    @classmethod
    def of(cls: type[H], function: Callable[..., None], *arguments: object) -> H:
        """The handle that a function gives after these arguments."""
        handle = cls()
        function(*arguments, byref(handle))
        return handle

    def __del__(self) -> None:
        self.free(self)


class PointsHandle(Handle):
    free = c.points_free


class OptionsHandle(Handle):
    free = c.options_free


class ResultHandle(Handle):
    free = c.result_free


class ListHandle(Handle):
    free = c.poly_list_free


class MeasuresHandle(Handle):
    free = c.measures_free


class LawsHandle(Handle):
    free = c.laws_free


class Text(Handle):
    free = c.string_free

    def read(self) -> str:
        return ctypes.string_at(self).decode()


def version() -> str:
    return str(c.version().decode())


def lent(kind: Any, function: Callable[..., None], *arguments: object, width: int = 1) -> list[Any]:
    """A copy of the array that a function lends with a count of its rows."""
    count, items = c_size_t(), POINTER(kind)()
    function(*arguments, byref(count), byref(items))
    return list(items[: count.value * width])


def lent_terms(dimension: int, function: Callable[..., None], *arguments: object) -> list[tuple[int, ...]]:
    exponents = iter(lent(c_uint32, function, *arguments, width=dimension))
    return list(zip(*[exponents] * dimension, strict=True))


def lent_fractions(count: int, function: Callable[..., None], *arguments: object) -> list[Fraction]:
    data, lengths = c_void_p(), POINTER(c_int64)()
    function(*arguments, byref(data), byref(lengths))
    sizes = lengths[: 2 * count]
    packed, start, integers = ctypes.string_at(data, sum(map(abs, sizes))), 0, []
    for size in sizes:
        magnitude = int.from_bytes(packed[start : start + abs(size)], "little")
        integers.append(-magnitude if size < 0 else magnitude)
        start += abs(size)
    return list(map(Fraction, integers[::2], integers[1::2]))


def pack(fractions: Iterable[Fraction]) -> tuple[bytes, object]:
    """The two arrays of nbm_points_from_integers."""
    integers = [n for x in fractions for n in (x.numerator, x.denominator)]
    parts = [abs(n).to_bytes((n.bit_length() + 7) // 8, "little") for n in integers]
    sizes = (c_int64 * len(parts))()
    sizes[:] = [-len(part) if n < 0 else len(part) for n, part in zip(integers, parts, strict=True)]
    return b"".join(parts), sizes


def strings(texts: Sequence[str]) -> object:
    # The library would stop at a NUL, and silently drop the rest.
    array = (c_char_p * len(texts))()
    array[:] = [text.replace("\0", "\ufffd").encode(errors="replace") for text in texts]
    return array


def choice(name: str, value: object, choices: Sequence[str]) -> int:
    """The C constant for one of some words, which are in the constants' order."""
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")
    return choices.index(value)


PICKLE_VERSION = 1


def check_pickle(state: Mapping[str, Any]) -> None:
    if state["version"] > PICKLE_VERSION:
        raise ValueError(
            f"the pickle has format {state['version']}, and nbm {version()} reads up to {PICKLE_VERSION}: "
            "upgrade nbm"
        )
