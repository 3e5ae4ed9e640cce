// nbm for CoCoALib. A function of nbm::cocoa that has the name of one of CoCoALib's takes its arguments.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// QB receives O, and AlmostVanishing receives G. BBasis receives the border basis if O has one term for each
// point, and is otherwise emptied. After an exception, every output is as it was.
// Errors are CoCoA::ErrorInfo. Under a CoCoA::SignalWatcher, a signal throws CoCoA::InterruptedBySignal.
//
// Each function takes nbm::Options as one more argument. The ring's order replaces theirs, and
// coefficients are exact unless they ask for doubles.

#ifndef NBM_COCOA_HPP
#define NBM_COCOA_HPP

#include <nbm/detail/cocoa.hpp>

namespace nbm {
namespace cocoa {

using PointR = std::vector<CoCoA::RingElem>;
using PointDbl = std::vector<double>;

// Points with one tolerance for each coordinate.
inline Points MakePoints(const std::vector<PointR> &points, const std::vector<CoCoA::RingElem> &tolerance) {
  return detail::cocoa::points(points, tolerance);
}

// With a tolerance of 0, as for Discover and RankLaws.
inline Points MakePoints(const std::vector<PointR> &points) {
  const CoCoA::RingElem none(detail::cocoa::ring_of(points));
  return MakePoints(points, PointR(points[0].size(), none));
}

// With a row of tolerances for each point.
inline Points MakePointsWithErrorBars(const std::vector<PointR> &points, const std::vector<PointR> &bars) {
  return detail::cocoa::guard([&] {
    return MakePoints(points).with_tolerance_fractions(detail::fraction_rows(bars, detail::cocoa::read));
  });
}

// In P and its order.
inline void NBM(std::vector<CoCoA::PPMonoidElem> &QB, std::vector<CoCoA::RingElem> &BBasis,
                std::vector<CoCoA::RingElem> &AlmostVanishing, const CoCoA::SparsePolyRing &P,
                const Points &points, const Options &options = {}) {
  detail::cocoa::guard([&] {
    const Options used = detail::cocoa::in_ring(P, points, options);
    detail::cocoa::deliver(QB, BBasis, AlmostVanishing, P, compute(points, used), points.size(), used);
  });
}

inline void NBM(std::vector<CoCoA::PPMonoidElem> &QB, std::vector<CoCoA::RingElem> &BBasis,
                std::vector<CoCoA::RingElem> &AlmostVanishing, const CoCoA::SparsePolyRing &P,
                const std::vector<PointR> &points, const std::vector<CoCoA::RingElem> &tolerance,
                const Options &options = {}) {
  NBM(QB, BBasis, AlmostVanishing, P, MakePoints(points, tolerance), options);
}

// In a new ring over the points' field, with DegRevLex.
inline void NBM(std::vector<CoCoA::PPMonoidElem> &QB, std::vector<CoCoA::RingElem> &BBasis,
                std::vector<CoCoA::RingElem> &AlmostVanishing, const std::vector<PointR> &points,
                const std::vector<CoCoA::RingElem> &tolerance, const Options &options = {}) {
  const CoCoA::SparsePolyRing P = detail::cocoa::new_ring(detail::cocoa::ring_of(points), points, tolerance);
  NBM(QB, BBasis, AlmostVanishing, P, points, tolerance, options);
}

// In a new ring over QQ, with DegRevLex. Each double is taken as its exact binary value.
inline void NBM(std::vector<CoCoA::PPMonoidElem> &QB, std::vector<CoCoA::RingElem> &BBasis,
                std::vector<CoCoA::RingElem> &AlmostVanishing, const std::vector<PointDbl> &points,
                const std::vector<double> &tolerance, const Options &options = {}) {
  const CoCoA::SparsePolyRing P = detail::cocoa::new_ring(CoCoA::RingQQ(), points, tolerance);
  NBM(QB, BBasis, AlmostVanishing, P, detail::cocoa::points(points, tolerance), options);
}

// The Stable Order Ideal algorithm, in P and its order. Its verdicts are numerical: see NBM_RULE_SOI.
inline void SOI(std::vector<CoCoA::PPMonoidElem> &QB, std::vector<CoCoA::RingElem> &BBasis,
                std::vector<CoCoA::RingElem> &AlmostVanishing, const CoCoA::SparsePolyRing &P,
                const std::vector<PointR> &points, const std::vector<CoCoA::RingElem> &tolerance,
                CoCoA::ConstRefRingElem gamma, Options options = {}) {
  std::vector<CoCoA::BigRat> widths;
  for (const CoCoA::RingElem &x : tolerance) widths.push_back(detail::cocoa::rational(x));
  const Points data = MakePoints(points, tolerance);
  options.rule = Rule::soi;
  NBM(QB, BBasis, AlmostVanishing, P, detail::cocoa::for_soi(data, widths, detail::cocoa::rational(gamma)),
      options);
}

// In a new ring over the points' field, with DegRevLex.
inline void SOI(std::vector<CoCoA::PPMonoidElem> &QB, std::vector<CoCoA::RingElem> &BBasis,
                std::vector<CoCoA::RingElem> &AlmostVanishing, const std::vector<PointR> &points,
                const std::vector<CoCoA::RingElem> &tolerance, CoCoA::ConstRefRingElem gamma,
                const Options &options = {}) {
  const CoCoA::SparsePolyRing P = detail::cocoa::new_ring(detail::cocoa::ring_of(points), points, tolerance);
  SOI(QB, BBasis, AlmostVanishing, P, points, tolerance, gamma, options);
}

// In a new ring over QQ, with DegRevLex. Each double is taken as its exact binary value.
inline void SOI(std::vector<CoCoA::PPMonoidElem> &QB, std::vector<CoCoA::RingElem> &BBasis,
                std::vector<CoCoA::RingElem> &AlmostVanishing, const std::vector<PointDbl> &points,
                const std::vector<double> &tolerance, double gamma, Options options = {}) {
  const CoCoA::SparsePolyRing P = detail::cocoa::new_ring(CoCoA::RingQQ(), points, tolerance);
  const Points data = detail::cocoa::points(points, tolerance);
  std::vector<CoCoA::BigRat> widths;
  for (const double x : tolerance) widths.push_back(CoCoA::ConvertTo<CoCoA::BigRat>(x));
  options.rule = Rule::soi;
  NBM(QB, BBasis, AlmostVanishing, P,
      detail::cocoa::for_soi(data, widths, CoCoA::ConvertTo<CoCoA::BigRat>(gamma)), options);
}

// How well the points lie on the shape that a search found: see nbm::Result's functions of these names.
struct Finding {
  Standing standing;
  std::vector<double> distances;
  std::vector<std::string> remarks;
};

// Like NBM, after setting aside at most `share` of the points. `outliers` receives their indices.
inline Finding NBMWithoutOutliers(std::vector<CoCoA::PPMonoidElem> &QB, std::vector<CoCoA::RingElem> &BBasis,
                                  std::vector<CoCoA::RingElem> &AlmostVanishing, std::vector<long> &outliers,
                                  const CoCoA::SparsePolyRing &P, const Points &points, double share,
                                  const Options &options = {}) {
  return detail::cocoa::guard([&] {
    const Options used = detail::cocoa::in_ring(P, points, options);
    const Result result = compute_without_outliers(points, share, used);
    const std::vector<size_t> aside = result.outliers();
    Finding finding{result.standing(), result.distances(), result.remarks()};
    detail::cocoa::deliver(QB, BBasis, AlmostVanishing, P, result, points.size() - aside.size(), used);
    outliers.assign(aside.begin(), aside.end());
    return finding;
  });
}

struct Discovered {
  std::vector<CoCoA::RingElem> equations;  // As in nbm::Equations, and so are the next two.
  std::vector<bool> proved;
  std::vector<std::string> tolerance;
  std::vector<long> outliers;
  Discovery estimates;  // The conclusion, the degree and the noise.
  Standing standing;    // As in Finding, and so are the next two.
  std::vector<double> distances;
  std::vector<std::string> remarks;
};

// The relations that most of the points satisfy, with no tolerance and no degree given: see nbm::discover.
// One that is not proved has double coefficients, unless the options ask for exact ones.
inline Discovered Discover(const CoCoA::SparsePolyRing &P, const Points &points, Options options = {},
                           double share = NBM_DEFAULT_SHARE) {
  if (options.coefficients == Coefficients::like_input) options.coefficients = Coefficients::doubles;
  return detail::cocoa::guard([&]() -> Discovered {
    const Result result = discover(points, detail::cocoa::in_ring(P, points, options), share);
    const Equations found = result.equations();
    const std::vector<size_t> aside = result.outliers();
    return {detail::cocoa::polynomials(P, found.polynomials),
            found.proved,
            found.tolerance,
            std::vector<long>(aside.begin(), aside.end()),
            result.discovery(),
            result.standing(),
            result.distances(),
            result.remarks()};
  });
}

// Sets `polynomials` to the laws with the fewest terms, best first, and returns all that nbm::laws does.
inline Laws FindLaws(std::vector<CoCoA::RingElem> &polynomials, const CoCoA::SparsePolyRing &P,
                     const Points &points, size_t max_terms = 3, const Options &options = {}) {
  return detail::cocoa::laws(polynomials, nbm_points_laws, P, points, max_terms, options);
}

// The same for points whose tolerance is not known: see nbm::rank_laws.
inline Laws RankLaws(std::vector<CoCoA::RingElem> &polynomials, const CoCoA::SparsePolyRing &P,
                     const Points &points, size_t max_terms = 3, const Options &options = {}) {
  return detail::cocoa::laws(polynomials, nbm_points_rank_laws, P, points, max_terms, options);
}

// NewPts receives the mean of each group of points that the tolerance cannot tell apart, and `weights` the
// groups' sizes. Every point is within the tolerance of its group's mean.
inline void Preprocess(std::vector<PointR> &NewPts, std::vector<long> &weights,
                       const std::vector<PointR> &points, const std::vector<CoCoA::RingElem> &tolerance,
                       Thinning method, const Options &options = {}) {
  detail::cocoa::guard([&] {
    const Thinned thinned =
        thin(MakePoints(points, tolerance), method, detail::cocoa::interruptible(options));
    detail::cocoa::preprocess(NewPts, weights, detail::cocoa::ring_of(points), thinned);
  });
}

// The fastest.
inline void PreprocessPtsGrid(std::vector<PointR> &NewPts, std::vector<long> &weights,
                              const std::vector<PointR> &points,
                              const std::vector<CoCoA::RingElem> &tolerance, const Options &options = {}) {
  Preprocess(NewPts, weights, points, tolerance, Thinning::grid, options);
}

// Best for many small groups.
inline void PreprocessPtsAggr(std::vector<PointR> &NewPts, std::vector<long> &weights,
                              const std::vector<PointR> &points,
                              const std::vector<CoCoA::RingElem> &tolerance, const Options &options = {}) {
  Preprocess(NewPts, weights, points, tolerance, Thinning::aggregation, options);
}

// Best for few large groups.
inline void PreprocessPtsSubdiv(std::vector<PointR> &NewPts, std::vector<long> &weights,
                                const std::vector<PointR> &points,
                                const std::vector<CoCoA::RingElem> &tolerance, const Options &options = {}) {
  Preprocess(NewPts, weights, points, tolerance, Thinning::subdivision, options);
}

// Subdivides if the grid's groups are fewer than their mean size, and otherwise aggregates.
inline void PreprocessPts(std::vector<PointR> &NewPts, std::vector<long> &weights,
                          const std::vector<PointR> &points, const std::vector<CoCoA::RingElem> &tolerance,
                          const Options &options = {}) {
  std::vector<PointR> cells;
  std::vector<long> sizes;
  PreprocessPtsGrid(cells, sizes, points, tolerance, options);
  const bool few = cells.size() * cells.size() < points.size();
  Preprocess(NewPts, weights, points, tolerance, few ? Thinning::subdivision : Thinning::aggregation,
             options);
}

}  // namespace cocoa
}  // namespace nbm

#endif
