// The computation, and all that follows from its result. Part of <nbm/nbm.hpp>.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef NBM_DETAIL_RESULT_HPP
#define NBM_DETAIL_RESULT_HPP

#include <nbm/detail/points.hpp>
#include <nbm/detail/polynomial.hpp>

#include <sstream>

namespace nbm {

// The arithmetic that made a verdict certain.
enum class Precision : nbm_precision {
  counting = NBM_PRECISION_COUNTING,
  doubles = NBM_PRECISION_DOUBLE,
  higher = NBM_PRECISION_HIGHER,
  exact = NBM_PRECISION_EXACT,
  numerical = NBM_PRECISION_NUMERICAL,  // None did: a verdict of Rule::soi that is not proved.
};

// What became of one tried term: see nbm_result_verdict.
struct Verdict {
  Exponents term;
  bool accepted;  // It joined O. Otherwise it leads a polynomial of G.
  size_t point;   // The point that decided, or SIZE_MAX if every residual is 0.
  double ratio;   // The residual over its bound there.
  Precision precision;
};

// What is proved about O.
enum class Stability : nbm_stability {
  unknown = NBM_STABILITY_UNKNOWN,
  stable = NBM_STABILITY_STABLE,
  unstable = NBM_STABILITY_UNSTABLE,
};

// Numerical evidence, not proof, that adjusted polynomials vanish together on moved points.
struct JointWitness {
  Points points;
  PolynomialList polynomials;
  double radius;  // The largest move relative to its tolerance.

  // Whether one was found. If not, the points and polynomials are empty and the radius is infinite.
  explicit operator bool() const noexcept { return points.handle() != nullptr; }
};

// The paper's own measures, in floating point: see nbm_measures_bounds and the functions after it.
struct Measures {
  // One entry for each polynomial of G. A bound whose hypothesis fails is NaN.
  std::vector<double> residuals, p1_bounds, p3_bounds;
  Rows<double> error_bars;
  // One entry for each verdict.
  std::vector<double> flip_factors;
};

// What a search made of the points: see NBM_CONCLUSION_NOTHING and the others. Later releases may add more.
enum class Conclusion : nbm_conclusion {
  nothing = NBM_CONCLUSION_NOTHING,
  found = NBM_CONCLUSION_FOUND,
  ambiguous = NBM_CONCLUSION_AMBIGUOUS,
  too_few_points = NBM_CONCLUSION_TOO_FEW_POINTS,
};

// What is left of the points once the shape is taken out: see NBM_STANDING_NONE and the others. Later
// releases may add more.
enum class Standing : nbm_standing {
  none = NBM_STANDING_NONE,
  exact = NBM_STANDING_EXACT,
  within_noise = NBM_STANDING_WITHIN_NOISE,
  approximate = NBM_STANDING_APPROXIMATE,
};

// What a search estimated: see nbm_result_discovery.
struct Discovery {
  Conclusion conclusion;
  uint32_t degree;            // The result's greatest; or if nothing was found, the greatest searched.
  std::vector<double> noise;  // Each variable's standard deviation. Empty if nothing was found.
  // Between these factors on the tolerance, the leading terms stay the same.
  double least_factor, greatest_factor;
  Rows<int64_t> order_matrix;  // The order that was taken for Order::automatic(). Empty if it is DegLex.
};

// The equations of a discovery, one for each polynomial of G.
struct Equations {
  // The simplest form that is proved to have a zero within `tolerance` of every kept point; or, where none
  // was found, G's own polynomial.
  std::vector<Polynomial> polynomials;
  std::vector<bool> proved;
  std::vector<std::string> tolerance;
};

// The order ideal O, the polynomials G, and how each term was decided. Immutable.
class Result {
 public:
  // No result, as after a move.
  Result() = default;
  // Takes ownership of a C handle.
  explicit Result(nbm_result *handle) noexcept : handle_(handle) {}
  const nbm_result *handle() const noexcept { return handle_.get(); }

  size_t dimension() const noexcept { return nbm_result_dimension(handle()); }
  // Whether a term went untried because of max_degree, or because of max_polynomials.
  bool skipped_by_degree() const noexcept { return nbm_result_skipped_by_degree(handle()) != 0; }
  bool stopped_early() const noexcept { return nbm_result_stopped_early(handle()) != 0; }
  // Whether O has one term for each distinct point.
  bool has_border_basis() const noexcept { return nbm_result_has_border_basis(handle()) != 0; }

  // G, ascending by leading term.
  PolynomialList polynomials() const {
    return PolynomialList(detail::make<nbm_poly_list>(nbm_result_polynomials, handle()).release());
  }

  // O, ascending.
  std::vector<Exponents> order_ideal() const {
    size_t count = 0;
    const uint32_t *exponents = nullptr;
    detail::call(nbm_result_order_ideal, handle(), &count, &exponents);
    return detail::unflatten<uint32_t>(exponents, count, dimension());
  }

  // In the order in which the terms were tried.
  std::vector<Verdict> verdicts() const {
    std::vector<Verdict> verdicts(nbm_result_verdict_count(handle()));
    for (size_t i = 0; i < verdicts.size(); ++i) {
      Verdict &verdict = verdicts[i];
      const uint32_t *term = nullptr;
      int32_t accepted = 0;
      nbm_precision precision = 0;
      detail::call(nbm_result_verdict, handle(), i, &term, &accepted, &verdict.point, &verdict.ratio,
                   &precision);
      verdict.term.assign(term, term + dimension());
      verdict.accepted = accepted != 0;
      verdict.precision = static_cast<Precision>(precision);
    }
    return verdicts;
  }

  // The tolerance that the result is for: each variable's greatest.
  std::vector<std::string> tolerance() const {
    const char *const *texts = nullptr;
    detail::call(nbm_result_tolerance, handle(), &texts);
    return std::vector<std::string>(texts, texts + dimension());
  }

  // The points that were set aside, ascending. Every other index of a point counts the kept ones.
  std::vector<size_t> outliers() const { return detail::copy_of<size_t>(nbm_result_outliers, handle()); }

  // This and the next three give Status::unavailable for a result of compute().
  Discovery discovery() const {
    Discovery found{};
    nbm_conclusion conclusion = NBM_CONCLUSION_NOTHING;
    const double *noise = nullptr;
    const int64_t *matrix = nullptr;
    detail::call(nbm_result_discovery, handle(), &conclusion, &found.degree, &noise, &found.least_factor,
                 &found.greatest_factor);
    detail::call(nbm_result_order_matrix, handle(), &matrix);
    found.conclusion = static_cast<Conclusion>(conclusion);
    if (noise != nullptr) found.noise.assign(noise, noise + dimension());
    if (matrix != nullptr) found.order_matrix = detail::unflatten<int64_t>(matrix, dimension(), dimension());
    return found;
  }

  Standing standing() const {
    nbm_standing standing = NBM_STANDING_NONE;
    detail::call(nbm_result_standing, handle(), &standing);
    return static_cast<Standing>(standing);
  }

  // How far each point is from the shape, outliers included: see nbm_result_distances. Empty with no shape.
  std::vector<double> distances() const { return detail::copy_of<double>(nbm_result_distances, handle()); }

  // The finding in sentences, with rows counted from `first_row`. The equations belong after the first.
  std::vector<std::string> remarks(size_t first_row = 0) const {
    std::istringstream text(detail::make<char>(nbm_result_remarks, handle(), first_row).get());
    std::vector<std::string> lines;
    for (std::string line; std::getline(text, line);) lines.push_back(line);
    return lines;
  }

  // Status::unavailable unless the result is from discover().
  Equations equations() const {
    detail::Owned<nbm_poly_list> owned;
    const char *const *texts = nullptr;
    detail::call(nbm_result_equations, handle(), detail::Out<nbm_poly_list>(owned).get(), &texts);
    const PolynomialList simplest(owned.release()), fitted = polynomials();
    Equations equations{{}, {}, std::vector<std::string>(texts, texts + dimension())};
    for (size_t i = 0; i < fitted.size(); ++i) {
      equations.proved.push_back(!simplest[i].empty());
      equations.polynomials.push_back(equations.proved.back() ? simplest[i] : fitted[i]);
    }
    return equations;
  }

  // Each function from here on computes anew.

  // The O-border basis of the points' ideal, ascending by border term. Status::unavailable if there is none.
  PolynomialList border_basis(const Options &options = {}) const {
    return list(nbm_result_border_basis, options);
  }

  // For each polynomial of G, one that is proved to have a zero in every tolerance box, or an empty one.
  PolynomialList witnesses(const Options &options = {}) const { return list(nbm_result_witnesses, options); }

  // Like witnesses(), with the simplest coefficients found.
  PolynomialList simplest(const Options &options = {}) const { return list(nbm_result_simplest, options); }

  // For all of G.
  JointWitness joint_witness(const Options &options = {}) const { return joint(0, nullptr, options); }

  // For the polynomials of G with these indices.
  JointWitness joint_witness_of(const std::vector<size_t> &chosen, const Options &options = {}) const {
    const size_t none = 0;  // A null pointer would choose all.
    return joint(chosen.size(), chosen.empty() ? &none : chosen.data(), options);
  }

  Stability stability(const Options &options = {}) const {
    nbm_stability stability = NBM_STABILITY_UNKNOWN;
    detail::Call call(options);
    call.run(nbm_result_stability, handle(), call.options(), &stability);
    return static_cast<Stability>(stability);
  }

  Measures measures(const Options &options = {}) const {
    const auto source = detail::derive<nbm_measures>(nbm_result_measures, handle(), options);
    const size_t polynomials = this->polynomials().size();
    const std::vector<double> zeros(polynomials);
    Measures measures{zeros, zeros, zeros, {}, {}};
    for (size_t i = 0; i < polynomials; ++i) {
      detail::call(nbm_measures_bounds, source.get(), i, &measures.residuals[i], &measures.p1_bounds[i],
                   &measures.p3_bounds[i]);
      measures.error_bars.push_back(detail::copy_of<double>(nbm_measures_error_bars, source.get(), i));
    }
    measures.flip_factors = detail::copy_of<double>(nbm_measures_flip_factors, source.get());
    return measures;
  }

 private:
  PolynomialList list(decltype(&nbm_result_witnesses) function, const Options &options) const {
    return PolynomialList(detail::derive<nbm_poly_list>(function, handle(), options).release());
  }

  JointWitness joint(size_t count, const size_t *chosen, const Options &options) const {
    detail::Owned<nbm_points> points;
    detail::Owned<nbm_poly_list> polynomials;
    double radius = 0;
    detail::Call call(options);
    call.run(nbm_result_joint_witness, handle(), call.options(), count, chosen,
             detail::Out<nbm_points>(points).get(), detail::Out<nbm_poly_list>(polynomials).get(), &radius);
    return {Points(points.release()), PolynomialList(polynomials.release()), radius};
  }

  detail::Owned<nbm_result> handle_;
};

// Runs NBM. O, and so the leading terms of G, are those that exact arithmetic gives.
inline Result compute(const Points &points, const Options &options = {}) {
  return Result(detail::derive<nbm_result>(nbm_compute, points.handle(), options).release());
}

// Like compute(), after setting aside as few points as it can, and at most `share` of them: see
// nbm_compute_without_outliers.
inline Result compute_without_outliers(const Points &points, double share, const Options &options = {}) {
  return Result(
      detail::derive<nbm_result>(nbm_compute_without_outliers, points.handle(), options, share).release());
}

// Finds the relations that most of the points satisfy, with no tolerance and no degree given, and sets aside
// at most `share` of them: see nbm_discover. Read standing(), equations(), outliers() and remarks().
inline Result discover(const Points &points, const Options &options = {}, double share = NBM_DEFAULT_SHARE) {
  return Result(detail::derive<nbm_result>(nbm_discover, points.handle(), options, share).release());
}

}  // namespace nbm

#endif
