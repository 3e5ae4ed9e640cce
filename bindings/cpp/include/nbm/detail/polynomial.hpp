// Lists of polynomials, and their terms. Part of <nbm/nbm.hpp>.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef NBM_DETAIL_POLYNOMIAL_HPP
#define NBM_DETAIL_POLYNOMIAL_HPP

#include <nbm/detail/values.hpp>

#include <cstddef>
#include <iterator>
#include <ostream>
#include <utility>

namespace nbm {

// The language that a polynomial is printed in.
enum class Dialect : nbm_dialect {
  text = NBM_DIALECT_TEXT,
  singular = NBM_DIALECT_SINGULAR,
  cocoa = NBM_DIALECT_COCOA,
  macaulay2 = NBM_DIALECT_MACAULAY2,
  latex = NBM_DIALECT_LATEX,
};

namespace detail {

// Walks a container whose operator[] returns values.
template <class Container, class Value>
class Iterator {
  struct Arrow {
    Value value;
    const Value *operator->() const { return &value; }
  };

 public:
  using iterator_category = std::input_iterator_tag;
  using value_type = Value;
  using difference_type = std::ptrdiff_t;
  using pointer = Arrow;
  using reference = Value;

  Iterator() = default;
  Iterator(const Container *container, size_t index) : container_(container), index_(index) {}
  Value operator*() const { return (*container_)[index_]; }
  Arrow operator->() const { return {**this}; }
  Iterator &operator++() { return *this = Iterator(container_, index_ + 1); }
  Iterator operator++(int) { return Iterator(container_, index_++); }
  bool operator==(const Iterator &other) const { return index_ == other.index_; }
  bool operator!=(const Iterator &other) const { return index_ != other.index_; }

 private:
  const Container *container_ = nullptr;
  size_t index_ = 0;
};

// One polynomial of a C list, which it keeps alive.
struct Entry {
  std::shared_ptr<const nbm_poly_list> list;
  size_t index;
  size_t terms;
  const uint32_t *exponents;
};

}  // namespace detail

// A term of a polynomial, with its coefficient.
class Term {
 public:
  Exponents exponents() const {
    const size_t dimension = nbm_poly_list_dimension(entry_->list.get());
    return Exponents(entry_->exponents + row_ * dimension, entry_->exponents + (row_ + 1) * dimension);
  }

  // Rounded. Status::range if a coefficient of the polynomial is out of a double's range.
  double coefficient() const {
    const double *coefficients = nullptr;
    detail::call(nbm_poly_list_doubles, entry_->list.get(), entry_->index, nullptr, &coefficients);
    return coefficients[row_];
  }

  // "-41/20" if exact, and otherwise the shortest decimal that reads back as the double.
  std::string coefficient_string() const {
    const char *const *coefficients = nullptr;
    detail::call(nbm_poly_list_strings, entry_->list.get(), entry_->index, nullptr, &coefficients);
    return coefficients[row_];
  }

  // In lowest terms. A double gives its exact binary value.
  Fraction coefficient_fraction() const {
    const uint8_t *bytes = nullptr;
    const int64_t *sizes = nullptr;
    detail::call(nbm_poly_list_integers, entry_->list.get(), entry_->index, nullptr, &bytes, &sizes);
    for (size_t j = 0; j < 2 * row_; ++j) bytes += std::abs(sizes[j]);
    return std::move(detail::unpack(bytes, sizes + 2 * row_, 1)[0]);
  }

 private:
  friend class Polynomial;
  Term(std::shared_ptr<const detail::Entry> entry, size_t row) : entry_(std::move(entry)), row_(row) {}

  std::shared_ptr<const detail::Entry> entry_;
  size_t row_;
};

// A range of the terms whose coefficient is not 0, greatest first. Immutable, and cheap to copy.
class Polynomial {
 public:
  using iterator = detail::Iterator<Polynomial, Term>;

  size_t size() const noexcept { return entry_ ? entry_->terms : 0; }
  // In a list of witnesses or simplest forms, this means that none was found.
  bool empty() const noexcept { return size() == 0; }
  size_t dimension() const noexcept { return nbm_poly_list_dimension(list()); }
  iterator begin() const { return {this, 0}; }
  iterator end() const { return {this, size()}; }

  Term operator[](size_t row) const {
    if (row < size()) return Term(entry_, row);
    throw Error(Status::argument,
                "there is no term " + std::to_string(row) + " among " + std::to_string(size()));
  }

  // The one term outside O: the leading term in G, and the border term in a border basis.
  Term head() const {
    size_t row = 0;
    detail::call(nbm_poly_list_head, list(), index(), &row);
    return (*this)[row];
  }

  // The value at each point. Unlike a sum over the rounded coefficients, it stays accurate at high degree.
  std::vector<double> evaluate(const Rows<double> &points) const {
    const std::vector<double> flat = detail::flatten(points, dimension(), "point ");
    std::vector<double> values(points.size());
    detail::call(nbm_poly_list_evaluate, list(), index(), points.size(), flat.data(), values.data());
    return values;
  }

  // With every digit. No names means x, y, z or x1, x2, and so on. A name unsafe in the dialect is replaced.
  std::string to_string(Dialect dialect = Dialect::text, const std::vector<std::string> &names = {}) const {
    return print(nbm_poly_list_print, dialect, names);
  }

  // The same, with each exact coefficient as a decimal if that ends: 12508.9 for 125089/10.
  std::string to_decimal_string(Dialect dialect = Dialect::text,
                                const std::vector<std::string> &names = {}) const {
    return print(nbm_poly_list_print_decimals, dialect, names);
  }

  // As an equation, solved for the last variable where that is possible: "q = 98*p/(p + 6.2)".
  std::string to_solved_string(Dialect dialect = Dialect::text,
                               const std::vector<std::string> &names = {}) const {
    return print(nbm_poly_list_print_solved, dialect, names);
  }

  friend std::ostream &operator<<(std::ostream &out, const Polynomial &g) { return out << g.to_string(); }

 private:
  friend class PolynomialList;
  explicit Polynomial(std::shared_ptr<const detail::Entry> entry) : entry_(std::move(entry)) {}
  const nbm_poly_list *list() const noexcept { return entry_ ? entry_->list.get() : nullptr; }
  size_t index() const noexcept { return entry_ ? entry_->index : 0; }

  std::string print(decltype(&nbm_poly_list_print) function, Dialect dialect,
                    const std::vector<std::string> &names) const {
    if (!names.empty()) detail::require_size("the list of names", names.size(), dimension());
    std::vector<const char *> pointers;
    for (const std::string &name : names) pointers.push_back(detail::c_string(name));
    const auto text = detail::make<char>(function, list(), index(), static_cast<nbm_dialect>(dialect),
                                         names.empty() ? nullptr : pointers.data());
    return text.get();
  }

  std::shared_ptr<const detail::Entry> entry_;
};

// A range of polynomials. Immutable.
class PolynomialList {
 public:
  using iterator = detail::Iterator<PolynomialList, Polynomial>;

  // No polynomials, as after a move.
  PolynomialList() = default;
  // Takes ownership of a C handle.
  explicit PolynomialList(nbm_poly_list *handle) : handle_(handle, detail::Free()) {}
  PolynomialList(PolynomialList &&) = default;
  PolynomialList &operator=(PolynomialList &&) = default;
  const nbm_poly_list *handle() const noexcept { return handle_.get(); }

  size_t size() const noexcept { return nbm_poly_list_len(handle()); }
  bool empty() const noexcept { return size() == 0; }
  size_t dimension() const noexcept { return nbm_poly_list_dimension(handle()); }
  // Whether no coefficient is a rounded one.
  bool is_exact() const noexcept { return nbm_poly_list_is_exact(handle()) != 0; }
  iterator begin() const { return {this, 0}; }
  iterator end() const { return {this, size()}; }

  Polynomial operator[](size_t index) const {
    auto entry = std::make_shared<detail::Entry>();
    detail::call(nbm_poly_list_exponents, handle(), index, &entry->terms, &entry->exponents);
    entry->list = handle_;
    entry->index = index;
    return Polynomial(std::move(entry));
  }

  // As [g1, g2].
  friend std::ostream &operator<<(std::ostream &out, const PolynomialList &list) {
    out << '[';
    for (size_t i = 0; i < list.size(); ++i) out << (i == 0 ? "" : ", ") << list[i];
    return out << ']';
  }

 private:
  std::shared_ptr<nbm_poly_list> handle_;
};

}  // namespace nbm

#endif
