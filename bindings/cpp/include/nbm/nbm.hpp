// libnbm for C++14 and later. Header-only, over <nbm/nbm.h>, which has the details of every operation.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
//     auto points = nbm::Points::from_strings({{"1", "1"}, {"3", "2"}, {"5.1", "3"}}, {"0.15", "0"});
//     for (const nbm::Polynomial &g : nbm::compute(points).polynomials()) std::cout << g << '\n';
//
// Errors.     A failure throws nbm::Error. An exception from a callback stops the call, and is rethrown.
// Ownership.  Points, Result and PolynomialList are move-only handles. All else is a value. Nothing that
//             a function returns depends on the life of the object that it came from.
// Threads.    Any number of threads may use one object at once through its const functions.
//
// Include this file, not those in detail/. The namespace nbm::detail is private.

#ifndef NBM_NBM_HPP
#define NBM_NBM_HPP

#include <nbm/detail/error.hpp>
#include <nbm/detail/laws.hpp>
#include <nbm/detail/options.hpp>
#include <nbm/detail/points.hpp>
#include <nbm/detail/polynomial.hpp>
#include <nbm/detail/result.hpp>

#endif
