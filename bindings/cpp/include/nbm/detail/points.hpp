// Points and their thinning. Part of <nbm/nbm.hpp>.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef NBM_DETAIL_POINTS_HPP
#define NBM_DETAIL_POINTS_HPP

#include <nbm/detail/options.hpp>

namespace nbm {

// Points, one to a row, and their tolerance. Immutable.
class Points {
 public:
  // No points, as after a move.
  Points() = default;
  // Takes ownership of a C handle.
  explicit Points(nbm_points *handle) noexcept : handle_(handle) {}
  const nbm_points *handle() const noexcept { return handle_.get(); }

  // Each double is taken as its exact binary value. `coordinates` is row-major, count × dimension.
  static Points from_doubles(size_t count, size_t dimension, const double *coordinates,
                             const double *tolerance) {
    return build(nbm_points_from_doubles, count, dimension, coordinates, tolerance);
  }

  static Points from_doubles(const Rows<double> &rows, const std::vector<double> &tolerance) {
    const size_t dimension = columns(rows, tolerance);
    const std::vector<double> flat = detail::flatten(rows, dimension, "point ");
    return from_doubles(rows.size(), dimension, flat.data(), tolerance.data());
  }

  // Text is taken exactly: "5.1", "1e-4", "-2/3". A tolerance may be a percentage: "0.5%".
  static Points from_strings(const Rows<std::string> &rows, const std::vector<std::string> &tolerance) {
    const size_t dimension = columns(rows, tolerance);
    std::vector<const char *> flat = c_strings(rows, dimension, "point "), widths;
    for (const std::string &x : tolerance) widths.push_back(detail::c_string(x));
    return build(nbm_points_from_strings, rows.size(), dimension, flat.data(), widths.data());
  }

  static Points from_fractions(const Rows<Fraction> &rows, const std::vector<Fraction> &tolerance) {
    const size_t dimension = columns(rows, tolerance);
    detail::Packed flat, widths;
    detail::each_entry(rows, dimension, "point ", std::ref(flat));
    for (const Fraction &x : tolerance) widths(x);
    return build(nbm_points_from_integers, rows.size(), dimension, flat.bytes.data(), flat.sizes.data(),
                 widths.bytes.data(), widths.sizes.data());
  }

  // With a tolerance of 0, as for discover() and rank_laws().
  static Points from_doubles(const Rows<double> &rows) { return from_doubles(rows, zeros(rows, 0.0)); }
  static Points from_strings(const Rows<std::string> &rows) {
    return from_strings(rows, zeros<std::string>(rows, "0"));
  }
  static Points from_fractions(const Rows<Fraction> &rows) {
    return from_fractions(rows, zeros<Fraction>(rows, {false, {}, {1}}));
  }

  // The same points with another tolerance: one row for all of them, or a row for each.
  Points with_tolerance_doubles(const Rows<double> &rows) const {
    const std::vector<double> flat = detail::flatten(rows, dimension(), "tolerance row ");
    return build(nbm_points_with_tolerance_doubles, handle(), rows.size(), flat.data());
  }

  // An entry is a number, or a percentage of its coordinate's magnitude.
  Points with_tolerance_strings(const Rows<std::string> &rows) const {
    const std::vector<const char *> flat = c_strings(rows, dimension(), "tolerance row ");
    return build(nbm_points_with_tolerance_strings, handle(), rows.size(), flat.data());
  }

  Points with_tolerance_fractions(const Rows<Fraction> &rows) const {
    detail::Packed flat;
    detail::each_entry(rows, dimension(), "tolerance row ", std::ref(flat));
    return build(nbm_points_with_tolerance_integers, handle(), rows.size(), flat.bytes.data(),
                 flat.sizes.data());
  }

  // The number of points, repeats included.
  size_t size() const noexcept { return nbm_points_count(handle()); }
  size_t dimension() const noexcept { return nbm_points_dimension(handle()); }

  // The coordinates, rounded. Status::range if one is out of a double's range.
  Rows<double> doubles() const {
    const double *flat = nullptr;
    detail::call(nbm_points_doubles, handle(), &flat);
    return detail::unflatten<double>(flat, size(), dimension());
  }

  Rows<std::string> strings() const {
    const char *const *flat = nullptr;
    detail::call(nbm_points_strings, handle(), &flat);
    return detail::unflatten<std::string>(flat, size(), dimension());
  }

  Rows<Fraction> fractions() const {
    const uint8_t *bytes = nullptr;
    const int64_t *sizes = nullptr;
    detail::call(nbm_points_integers, handle(), &bytes, &sizes);
    const std::vector<Fraction> flat = detail::unpack(bytes, sizes, size() * dimension());
    return detail::unflatten<Fraction>(flat.data(), size(), dimension());
  }

 private:
  template <class T>
  static size_t columns(const Rows<T> &rows, const std::vector<T> &tolerance) {
    if (!rows.empty()) detail::require_size("the tolerance", tolerance.size(), rows[0].size());
    return tolerance.size();
  }

  template <class T>
  static std::vector<T> zeros(const Rows<T> &rows, const T &zero) {
    return std::vector<T>(rows.empty() ? 1 : rows[0].size(), zero);
  }

  static std::vector<const char *> c_strings(const Rows<std::string> &rows, size_t dimension,
                                             const char *row_name) {
    std::vector<const char *> flat;
    detail::each_entry(rows, dimension, row_name,
                       [&](const std::string &x) { flat.push_back(detail::c_string(x)); });
    return flat;
  }

  template <class... Arguments>
  static Points build(Arguments... arguments) {
    return Points(detail::make<nbm_points>(arguments...).release());
  }

  detail::Owned<nbm_points> handle_;
};

// How to group points: see NBM_THINNING_GRID and the others.
enum class Thinning : nbm_thinning {
  grid = NBM_THINNING_GRID,
  aggregation = NBM_THINNING_AGGREGATION,
  subdivision = NBM_THINNING_SUBDIVISION,
};

struct Thinned {
  Points points;                // The mean of each group, with the same tolerance.
  std::vector<size_t> groups;   // The group of each input point.
  std::vector<size_t> weights;  // The size of each group.
};

// Replaces points that the tolerance cannot tell apart by their mean.
inline Thinned thin(const Points &points, Thinning method, const Options &options = {}) {
  std::vector<size_t> groups(points.size()), weights(points.size());
  detail::Owned<nbm_points> means;
  detail::Call call(options);
  call.run(nbm_points_thin, points.handle(), static_cast<nbm_thinning>(method), call.options(),
           detail::Out<nbm_points>(means).get(), groups.data(), weights.data());
  weights.resize(nbm_points_count(means.get()));
  return {Points(means.release()), std::move(groups), std::move(weights)};
}

}  // namespace nbm

#endif
