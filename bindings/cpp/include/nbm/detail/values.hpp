// Plain values, and their passage to and from the C interface's flat arrays. Part of <nbm/nbm.hpp>.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef NBM_DETAIL_VALUES_HPP
#define NBM_DETAIL_VALUES_HPP

#include <nbm/detail/error.hpp>

#include <cstdint>
#include <cstdlib>
#include <vector>

namespace nbm {

// A term, as the exponent of each variable.
using Exponents = std::vector<uint32_t>;

// A matrix, such as one point to a row.
template <class T>
using Rows = std::vector<std::vector<T>>;

// A rational of any size, for exchange with a big-number library. <nbm/gmp.hpp> does that for GMP.
struct Fraction {
  bool negative = false;
  // Magnitudes, least significant byte first. No bytes is 0.
  std::vector<uint8_t> numerator, denominator;
};

namespace detail {

// Calls `visit` on each entry, in row-major order. Every row must have `columns` entries.
template <class T, class Visit>
void each_entry(const Rows<T> &rows, size_t columns, const char *row_name, Visit visit) {
  for (size_t i = 0; i < rows.size(); ++i) {
    if (rows[i].size() != columns) require_size(row_name + std::to_string(i + 1), rows[i].size(), columns);
    for (const T &entry : rows[i]) visit(entry);
  }
}

template <class T>
std::vector<T> flatten(const Rows<T> &rows, size_t columns, const char *row_name) {
  std::vector<T> flat;
  each_entry(rows, columns, row_name, [&](const T &entry) { flat.push_back(entry); });
  return flat;
}

template <class T, class Entry>
Rows<T> unflatten(const Entry *flat, size_t count, size_t columns) {
  Rows<T> rows;
  rows.reserve(count);
  for (size_t i = 0; i < count; ++i) rows.emplace_back(flat + i * columns, flat + (i + 1) * columns);
  return rows;
}

// The array that a C function lends.
template <class T, class Function, class... Arguments>
std::vector<T> copy_of(Function function, Arguments... arguments) {
  size_t count = 0;
  const T *values = nullptr;
  call(function, arguments..., &count, &values);
  return std::vector<T>(values, values + count);
}

// Fractions in the form of nbm_points_from_integers.
struct Packed {
  // An empty vector may have a null pointer, which the C interface takes for a missing argument.
  Packed() { bytes.reserve(1); }

  void operator()(const Fraction &x) {
    bytes.insert(bytes.end(), x.numerator.begin(), x.numerator.end());
    bytes.insert(bytes.end(), x.denominator.begin(), x.denominator.end());
    sizes.push_back((x.negative ? -1 : 1) * static_cast<int64_t>(x.numerator.size()));
    sizes.push_back(static_cast<int64_t>(x.denominator.size()));
  }

  std::vector<uint8_t> bytes;
  std::vector<int64_t> sizes;
};

inline std::vector<Fraction> unpack(const uint8_t *bytes, const int64_t *sizes, size_t count) {
  std::vector<Fraction> fractions(count);
  for (Fraction &x : fractions) {
    x.negative = *sizes < 0;
    for (std::vector<uint8_t> *magnitude : {&x.numerator, &x.denominator}) {
      magnitude->assign(bytes, bytes + std::abs(*sizes++));
      bytes += magnitude->size();
    }
  }
  return fractions;
}

}  // namespace detail
}  // namespace nbm

#endif
