// NBM for CoCoALib: nbm::cocoa::NBM takes the arguments of CoCoA::ApproxPts::NBM, and gives its results.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// QB receives O, and AlmostVanishing receives G. BBasis receives the border basis if O has one term for each
// point, and is otherwise emptied. After an exception, all three are as they were.
// Errors are CoCoA::ErrorInfo. Under a CoCoA::SignalWatcher, a signal throws CoCoA::InterruptedBySignal.
//
// Each overload takes nbm::Options as one more argument. The ring's order replaces theirs, and
// coefficients are exact unless they ask for doubles.

#ifndef NBM_COCOA_HPP
#define NBM_COCOA_HPP

#include <CoCoA/library.H>
#include <nbm/detail/mpq.hpp>
#include <nbm/nbm.hpp>

namespace nbm {
namespace detail {
namespace cocoa {

[[noreturn]] inline void fail(const CoCoA::ERR::ID &id, const std::string &cause) {
  throw CoCoA::ErrorInfo(id, cause, CoCoA::ErrorContext("nbm::cocoa::NBM", __FILE__, __LINE__));
}

inline Fraction read(const CoCoA::RingElem &x) {
  CoCoA::BigRat value;
  if (IsRingTwinFloat(owner(x))) {
    try {
      if (IsRational(value, x)) return from_mpq(mpqref(value));
    } catch (const CoCoA::RingTwinFloat::InsufficientPrecision &) {
      // It cannot tell which rational it is, so its digits are taken instead.
    }
    const CoCoA::MantExp2 digits = CoCoA::MantissaAndExponent2(x);
    const long place = digits.myExponent + 1 - digits.myNumDigits;
    value = digits.mySign * digits.myMantissa * power(CoCoA::BigRat(2, 1), place);
  } else if (!IsZero(characteristic(owner(x))) || !IsRational(value, x)) {
    fail(CoCoA::ERR::BadArg, "a coordinate or tolerance is neither a rational nor a twin-float");
  }
  return from_mpq(mpqref(value));
}

inline Order order(const CoCoA::SparsePolyRing &P) {
  const CoCoA::ConstMatrixView matrix = OrdMat(P);
  Rows<int64_t> rows;
  for (long i = 0; i < NumRows(matrix); ++i) {
    rows.emplace_back();
    for (long k = 0; k < NumCols(matrix); ++k) rows.back().push_back(CoCoA::ConvertTo<long>(matrix(i, k)));
  }
  return Order::matrix(rows);
}

inline CoCoA::PPMonoidElem term(const CoCoA::SparsePolyRing &P, const Exponents &exponents) {
  return CoCoA::PPMonoidElem(PPM(P), std::vector<long>(exponents.begin(), exponents.end()));
}

inline std::vector<CoCoA::RingElem> polynomials(const CoCoA::SparsePolyRing &P, const PolynomialList &list) {
  std::vector<CoCoA::RingElem> converted;
  CoCoA::BigRat value;
  for (const Polynomial &g : list) {
    CoCoA::CheckForInterrupt("nbm::cocoa::NBM");
    converted.emplace_back(P);
    for (const Term &t : g) {
      set_mpq(mpqref(value), t.coefficient_fraction());
      PushBack(converted.back(), CoCoA::RingElem(CoeffRing(P), value), term(P, t.exponents()));
    }
  }
  return converted;
}

inline const CoCoA::ERR::ID &error_id(Status status) {
  switch (status) {
    case Status::argument:
    case Status::data:
    case Status::order: return CoCoA::ERR::BadArg;
    case Status::limit:
    case Status::memory:
    case Status::range: return CoCoA::ERR::ArgTooBig;
    default: return CoCoA::ERR::ExternalLib;
  }
}

inline Points points(const Rows<double> &rows, const std::vector<double> &tolerance) {
  return Points::from_doubles(rows, tolerance);
}

inline Points points(const Rows<CoCoA::RingElem> &rows, const std::vector<CoCoA::RingElem> &tolerance) {
  return Points::from_fractions(fraction_rows(rows, read), fractions(tolerance, read));
}

template <class T>
long dimension(const Rows<T> &rows, const std::vector<T> &tolerance) {
  if (rows.empty() || tolerance.empty()) fail(CoCoA::ERR::ReqNonEmpty, "the points or the tolerance");
  for (const std::vector<T> &row : rows) {
    if (row.size() != tolerance.size())
      fail(CoCoA::ERR::BadArraySize, "each point needs one coordinate for each tolerance");
  }
  return CoCoA::len(tolerance);
}

template <class T>
void run(std::vector<CoCoA::PPMonoidElem> &QB, std::vector<CoCoA::RingElem> &BBasis,
         std::vector<CoCoA::RingElem> &AlmostVanishing, const CoCoA::SparsePolyRing &P, const Rows<T> &rows,
         const std::vector<T> &tolerance, const Options &wanted) try {
  if (NumIndets(P) != dimension(rows, tolerance))
    fail(CoCoA::ERR::BadArraySize, "the ring needs one indeterminate for each coordinate");
  if (!IsField(CoeffRing(P)) || !IsOrderedDomain(CoeffRing(P)))
    fail(CoCoA::ERR::BadRing, "the coefficients must be an ordered field, such as QQ");
  Options options = wanted;
  options.order = order(P);
  if (options.coefficients == Coefficients::like_input) options.coefficients = Coefficients::exact;
  options.progress = [&](const Progress &progress) {
    CoCoA::CheckForInterrupt("nbm::cocoa::NBM");
    if (wanted.progress && !wanted.progress(progress)) throw CoCoA::InterruptReceived("nbm::cocoa::NBM");
    return true;
  };

  const Result result = compute(points(rows, tolerance), options);
  std::vector<CoCoA::PPMonoidElem> terms;
  for (const Exponents &exponents : result.order_ideal()) terms.push_back(term(P, exponents));
  std::vector<CoCoA::RingElem> g = polynomials(P, result.polynomials()), border;
  // Repeated points have a border basis too, but callers of ApproxPts::NBM read its absence as "not stable".
  if (terms.size() == rows.size()) border = polynomials(P, result.border_basis(options));
  QB.swap(terms);
  BBasis.swap(border);
  AlmostVanishing.swap(g);
} catch (const Error &error) {
  fail(error_id(error.status()), error.what());
}

}  // namespace cocoa
}  // namespace detail

namespace cocoa {

using PointR = std::vector<CoCoA::RingElem>;
using PointDbl = std::vector<double>;

// In P and its order.
inline void NBM(std::vector<CoCoA::PPMonoidElem> &QB, std::vector<CoCoA::RingElem> &BBasis,
                std::vector<CoCoA::RingElem> &AlmostVanishing, const CoCoA::SparsePolyRing &P,
                const std::vector<PointR> &points, const std::vector<CoCoA::RingElem> &tolerance,
                const Options &options = {}) {
  detail::cocoa::run(QB, BBasis, AlmostVanishing, P, points, tolerance, options);
}

// In a new ring over the points' field, with DegRevLex.
inline void NBM(std::vector<CoCoA::PPMonoidElem> &QB, std::vector<CoCoA::RingElem> &BBasis,
                std::vector<CoCoA::RingElem> &AlmostVanishing, const std::vector<PointR> &points,
                const std::vector<CoCoA::RingElem> &tolerance, const Options &options = {}) {
  const std::vector<CoCoA::symbol> names = CoCoA::NewSymbols(detail::cocoa::dimension(points, tolerance));
  NBM(QB, BBasis, AlmostVanishing, NewPolyRing(owner(points[0][0]), names), points, tolerance, options);
}

// In a new ring over QQ, with DegRevLex. Each double is taken as its exact binary value.
inline void NBM(std::vector<CoCoA::PPMonoidElem> &QB, std::vector<CoCoA::RingElem> &BBasis,
                std::vector<CoCoA::RingElem> &AlmostVanishing, const std::vector<PointDbl> &points,
                const std::vector<double> &tolerance, const Options &options = {}) {
  const long dimension = detail::cocoa::dimension(points, tolerance);
  const CoCoA::SparsePolyRing P = NewPolyRing(CoCoA::RingQQ(), CoCoA::NewSymbols(dimension));
  detail::cocoa::run(QB, BBasis, AlmostVanishing, P, points, tolerance, options);
}

}  // namespace cocoa
}  // namespace nbm

#endif
