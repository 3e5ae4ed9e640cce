// CoCoALib's numbers, polynomials and errors, to and from the library's. Part of <nbm/cocoa.hpp>.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef NBM_DETAIL_COCOA_HPP
#define NBM_DETAIL_COCOA_HPP

#include <CoCoA/library.H>
#include <nbm/detail/mpq.hpp>
#include <nbm/nbm.hpp>

namespace nbm {
namespace detail {
namespace cocoa {

// CoCoALib has no version macro. This one came with its new errors, after release 0.99850.
#ifdef CoCoA_THROW_ERROR2
[[noreturn]] inline void fail(const CoCoA::ERR::ID &id, const std::string &cause) {
  throw CoCoA::ErrorInfo(id, cause, CoCoA::ErrorContext("nbm::cocoa", __FILE__, __LINE__));
}
inline const CoCoA::ERR::ID &empty_id() { return CoCoA::ERR::ReqNonEmpty; }
#else
[[noreturn]] inline void fail(const CoCoA::ERR::ID &id, const std::string &cause) {
  throw CoCoA::ErrorInfo(id, "nbm::cocoa: " + cause, __FILE__, __LINE__);
}
inline const CoCoA::ERR::ID &empty_id() { return CoCoA::ERR::Empty; }
#endif

inline const CoCoA::ERR::ID &error_id(Status status) {
  switch (status) {
    case Status::argument:
    case Status::data:
    case Status::order: return CoCoA::ERR::BadArg;
    case Status::limit:
    case Status::memory:
    case Status::range: return CoCoA::ERR::ArgTooBig;
    default: return CoCoA::ERR::ShouldNeverGetHere;
  }
}

// Runs `body`, and throws its errors as CoCoALib's.
template <class Body>
auto guard(Body body) -> decltype(body()) {
  try {
    return body();
  } catch (const Error &error) {
    fail(error_id(error.status()), error.what());
  }
}

inline CoCoA::BigRat rational(const CoCoA::RingElem &x) {
  CoCoA::BigRat value;
  if (IsRingTwinFloat(owner(x))) {
    try {
      if (IsRational(value, x)) return value;
    } catch (const CoCoA::RingTwinFloat::InsufficientPrecision &) {
      // It cannot tell which rational it is, so its digits are taken instead.
    }
    const CoCoA::MantExp2 digits = CoCoA::MantissaAndExponent2(x);
    const long place = digits.myExponent + 1 - digits.myNumDigits;
    value = digits.mySign * digits.myMantissa * power(CoCoA::BigRat(2, 1), place);
  } else if (!IsZero(characteristic(owner(x))) || !IsRational(value, x)) {
    fail(CoCoA::ERR::BadArg, "a coordinate or tolerance is neither a rational nor a twin-float");
  }
  return value;
}

inline Fraction read(const CoCoA::RingElem &x) {
  const CoCoA::BigRat value = rational(x);
  return from_mpq(mpqref(value));
}

inline CoCoA::RingElem element(const CoCoA::ring &K, const Fraction &x) {
  CoCoA::BigRat value;
  set_mpq(mpqref(value), x);
  return CoCoA::RingElem(K, value);
}

template <class T>
long dimension(const Rows<T> &rows, const std::vector<T> &tolerance) {
  if (rows.empty() || tolerance.empty()) fail(empty_id(), "the points or the tolerance");
  for (const std::vector<T> &row : rows) {
    if (row.size() != tolerance.size())
      fail(CoCoA::ERR::BadArraySize, "each point needs one coordinate for each tolerance");
  }
  return CoCoA::len(tolerance);
}

inline Points points(const Rows<double> &rows, const std::vector<double> &tolerance) {
  dimension(rows, tolerance);
  return guard([&] { return Points::from_doubles(rows, tolerance); });
}

inline Points points(const Rows<CoCoA::RingElem> &rows, const std::vector<CoCoA::RingElem> &tolerance) {
  dimension(rows, tolerance);
  return guard([&] { return Points::from_fractions(fraction_rows(rows, read), fractions(tolerance, read)); });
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

template <class List>
std::vector<CoCoA::RingElem> polynomials(const CoCoA::SparsePolyRing &P, const List &list) {
  std::vector<CoCoA::RingElem> converted;
  for (const Polynomial &g : list) {
    CoCoA::CheckForInterrupt("nbm::cocoa");
    converted.emplace_back(P);
    for (const Term &t : g)
      PushBack(converted.back(), element(CoeffRing(P), t.coefficient_fraction()), term(P, t.exponents()));
  }
  return converted;
}

// The caller's options, polling for CoCoALib's signals too.
inline Options interruptible(Options options) {
  options.progress = [wanted = options.progress](const Progress &progress) {
    CoCoA::CheckForInterrupt("nbm::cocoa");
    if (wanted && !wanted(progress)) throw CoCoA::InterruptReceived("nbm::cocoa");
    return true;
  };
  return options;
}

// The options for results in P, which must suit the points.
inline Options in_ring(const CoCoA::SparsePolyRing &P, const Points &points, Options options) {
  if (static_cast<size_t>(NumIndets(P)) != points.dimension())
    fail(CoCoA::ERR::BadArraySize, "the ring needs one indeterminate for each coordinate");
  if (!IsField(CoeffRing(P)) || !IsOrderedDomain(CoeffRing(P)))
    fail(CoCoA::ERR::BadRing, "the coefficients must be an ordered field, such as QQ");
  options.order = order(P);
  if (options.coefficients == Coefficients::like_input) options.coefficients = Coefficients::exact;
  return interruptible(options);
}

template <class T>
CoCoA::SparsePolyRing new_ring(const CoCoA::ring &K, const Rows<T> &rows, const std::vector<T> &tolerance) {
  return NewPolyRing(K, CoCoA::NewSymbols(dimension(rows, tolerance)));
}

inline CoCoA::ring ring_of(const Rows<CoCoA::RingElem> &rows) {
  if (rows.empty() || rows[0].empty()) fail(empty_id(), "the points");
  return owner(rows[0][0]);
}

// Sets the three outputs of ApproxPts::NBM, or none.
inline void deliver(std::vector<CoCoA::PPMonoidElem> &QB, std::vector<CoCoA::RingElem> &BBasis,
                    std::vector<CoCoA::RingElem> &AlmostVanishing, const CoCoA::SparsePolyRing &P,
                    const Result &result, size_t count, const Options &options) {
  std::vector<CoCoA::PPMonoidElem> terms;
  for (const Exponents &exponents : result.order_ideal()) terms.push_back(term(P, exponents));
  std::vector<CoCoA::RingElem> g = polynomials(P, result.polynomials()), border;
  // Repeated points have a border basis too, but callers of ApproxPts::NBM read its absence as "not stable".
  if (terms.size() == count) border = polynomials(P, result.border_basis(options));
  QB.swap(terms);
  BBasis.swap(border);
  AlmostVanishing.swap(g);
}

// The library's SOI has gamma = 1/10. Its limit is (1 + gamma) times the tolerance's norm, and nothing else
// depends on the tolerance's size, so another gamma is a factor on the tolerance.
inline Points for_soi(const Points &points, std::vector<CoCoA::BigRat> tolerance,
                      const CoCoA::BigRat &gamma) {
  if (gamma < 0) fail(CoCoA::ERR::BadArg, "gamma is negative");
  for (CoCoA::BigRat &x : tolerance) x *= (1 + gamma) * CoCoA::BigRat(10, 11);
  const auto convert = [](const CoCoA::BigRat &x) { return from_mpq(mpqref(x)); };
  return guard([&] { return points.with_tolerance_fractions({fractions(tolerance, convert)}); });
}

inline Laws laws(std::vector<CoCoA::RingElem> &converted, decltype(&nbm_points_laws) function,
                 const CoCoA::SparsePolyRing &P, const Points &points, size_t max_terms,
                 const Options &options) {
  return guard([&] {
    Laws found = detail::laws(function, points, max_terms, in_ring(P, points, options));
    converted = polynomials(P, found.polynomials);
    return found;
  });
}

inline void preprocess(Rows<CoCoA::RingElem> &NewPts, std::vector<long> &weights, const CoCoA::ring &K,
                       const Thinned &thinned) {
  Rows<CoCoA::RingElem> means;
  for (const std::vector<Fraction> &point : thinned.points.fractions()) {
    means.emplace_back();
    for (const Fraction &x : point) means.back().push_back(element(K, x));
  }
  weights.assign(thinned.weights.begin(), thinned.weights.end());
  NewPts.swap(means);
}

}  // namespace cocoa
}  // namespace detail
}  // namespace nbm

#endif
