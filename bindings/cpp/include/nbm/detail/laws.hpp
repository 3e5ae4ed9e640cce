// Laws with few terms. Part of <nbm/nbm.hpp>.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef NBM_DETAIL_LAWS_HPP
#define NBM_DETAIL_LAWS_HPP

#include <nbm/detail/points.hpp>
#include <nbm/detail/polynomial.hpp>

namespace nbm {

// The laws that fit some points, and how far to trust them: see nbm_laws_count and the functions after it.
struct Laws {
  PolynomialList polynomials;     // Best first. Each is proved to have a zero in every tolerance box.
  size_t count;                   // How many fit as well as the best. It may exceed the list's length.
  double chance;                  // That the best fits by luck, or a rival is the true law. NaN with no law.
  bool too_few_points;            // Whether that chance is too high to trust the best law.
  std::vector<uint32_t> degrees;  // How far laws of 2, 3 and 4 terms were tried.
  std::vector<double> errors;     // From rank_laws(): the relative error that each is proved for.
  std::vector<size_t> constants;  // The variables that were left out as constant.
};

namespace detail {

inline Laws laws(decltype(&nbm_points_laws) function, const Points &points, size_t max_terms,
                 const Options &options) {
  const Owned<nbm_laws> owned = derive<nbm_laws>(function, points.handle(), options, max_terms);
  const nbm_laws *const found = owned.get();
  return {PolynomialList(make<nbm_poly_list>(nbm_laws_polynomials, found).release()),
          nbm_laws_count(found),
          nbm_laws_chance(found),
          nbm_laws_too_few_points(found) != 0,
          {nbm_laws_degree(found, 2), nbm_laws_degree(found, 3), nbm_laws_degree(found, 4)},
          copy_of<double>(nbm_laws_errors, found),
          copy_of<size_t>(nbm_laws_constants, found)};
}

}  // namespace detail

// The polynomials with the fewest terms, at most 2, 3 or 4, that fit within the points' tolerance.
inline Laws laws(const Points &points, size_t max_terms = 3, const Options &options = {}) {
  return detail::laws(nbm_points_laws, points, max_terms, options);
}

// Like laws(), for points whose tolerance is not known. It ranks laws by the relative error that they need.
inline Laws rank_laws(const Points &points, size_t max_terms = 3, const Options &options = {}) {
  return detail::laws(nbm_points_rank_laws, points, max_terms, options);
}

}  // namespace nbm

#endif
