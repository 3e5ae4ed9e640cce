// Options, and callbacks that may throw. Part of <nbm/nbm.hpp>.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef NBM_DETAIL_OPTIONS_HPP
#define NBM_DETAIL_OPTIONS_HPP

#include <nbm/detail/values.hpp>

#include <exception>
#include <functional>
#include <utility>

namespace nbm {

namespace detail {
class Call;
}

// The order in which terms are tried. In the named ones, the first variable is the greatest.
class Order {
 public:
  using Less = std::function<bool(const Exponents &, const Exponents &)>;

  // DegLex, in which discover() may rank the variables otherwise: see Discovery::order_matrix.
  static Order automatic() { return Order(unset); }
  static Order deglex() { return Order(NBM_ORDER_DEGLEX); }
  static Order degrevlex() { return Order(NBM_ORDER_DEGREVLEX); }
  static Order lex() { return Order(NBM_ORDER_LEX); }

  // By the weights under each row in turn: see nbm_options_set_order_matrix.
  static Order matrix(const Rows<int64_t> &rows) {
    if (rows.empty() || rows[0].empty()) throw Error(Status::order, "the order matrix is empty");
    Order order = deglex();
    order.columns_ = rows[0].size();
    order.matrix_ = detail::flatten(rows, order.columns_, "the order matrix's row ");
    return order;
  }

  // By a comparison, which need not be a term order: see nbm_options_set_order_callback.
  static Order custom(Less less) {
    if (!less) throw Error(Status::argument, "the comparison is empty");
    Order order = deglex();
    order.less_ = std::move(less);
    return order;
  }

 private:
  friend class detail::Call;
  static constexpr nbm_order unset = -1;
  explicit Order(nbm_order named) : named_(named) {}

  nbm_order named_;
  size_t columns_ = 0;
  std::vector<int64_t> matrix_;
  Less less_;
};

// The kind of coefficient to give. It never changes O.
enum class Coefficients : nbm_coefficients {
  like_input = NBM_COEFFICIENTS_LIKE_INPUT,
  exact = NBM_COEFFICIENTS_EXACT,
  doubles = NBM_COEFFICIENTS_DOUBLE,
};

// What decides whether a term joins O: see NBM_RULE_NBM and the others.
enum class Rule : nbm_rule {
  nbm = NBM_RULE_NBM,
  witnessed = NBM_RULE_WITNESSED,
  soi = NBM_RULE_SOI,
};

// What a progress report is about. Later releases may add more.
enum class Phase : nbm_phase {
  terms = NBM_PHASE_TERMS,
  coefficients = NBM_PHASE_COEFFICIENTS,
  witness = NBM_PHASE_WITNESS,
  joint_witness = NBM_PHASE_JOINT_WITNESS,
  stability = NBM_PHASE_STABILITY,
  measures = NBM_PHASE_MEASURES,
  thinning = NBM_PHASE_THINNING,
  discovery = NBM_PHASE_DISCOVERY,
  laws = NBM_PHASE_LAWS,
};

struct Progress {
  Phase phase;
  size_t done;
  size_t total;  // An upper bound on `done`.
};

// Removes a limit.
constexpr int64_t unlimited = NBM_UNLIMITED;

// What computes from a Result uses only threads, memory_limit and progress.
// Later releases may add fields at the end.
struct Options {
  Order order = Order::automatic();
  int64_t max_degree = unlimited;
  int64_t max_polynomials = unlimited;
  Coefficients coefficients = Coefficients::like_input;
  size_t threads = 0;                // 0 for one per core.
  int64_t memory_limit = unlimited;  // In bytes.
  // Runs on the calling thread, every few milliseconds. Return true to go on; return false or throw to stop.
  std::function<bool(const Progress &)> progress = nullptr;
  Rule rule = Rule::nbm;
};

namespace detail {

// One call with options. No exception may cross the library's frames, so it is kept until they are gone.
class Call {
 public:
  explicit Call(const Options &options) : options_(options), handle_(make<nbm_options>(nbm_options_new)) {
    nbm_options *const handle = handle_.get();
    const Order &order = options.order;
    if (order.less_) {
      call(nbm_options_set_order_callback, handle, &Call::compare, this);
    } else if (!order.matrix_.empty()) {
      const size_t rows = order.matrix_.size() / order.columns_;
      call(nbm_options_set_order_matrix, handle, rows, order.columns_, order.matrix_.data());
    } else if (order.named_ != Order::unset) {
      call(nbm_options_set_order, handle, order.named_);
    }
    call(nbm_options_set_max_degree, handle, options.max_degree);
    call(nbm_options_set_max_polynomials, handle, options.max_polynomials);
    call(nbm_options_set_coefficients, handle, static_cast<nbm_coefficients>(options.coefficients));
    call(nbm_options_set_rule, handle, static_cast<nbm_rule>(options.rule));
    call(nbm_options_set_threads, handle, options.threads);
    call(nbm_options_set_memory_limit, handle, options.memory_limit);
    // A comparison cannot cancel, so one that threw does it through the next report.
    if (options.progress || order.less_) call(nbm_options_set_progress, handle, &Call::report, this);
  }
  Call(const Call &) = delete;
  Call &operator=(const Call &) = delete;

  const nbm_options *options() const { return handle_.get(); }

  template <class Function, class... Arguments>
  void run(Function function, Arguments... arguments) {
    try {
      call(function, arguments...);
    } catch (const Error &) {
      if (!thrown_) throw;
    }
    if (thrown_) std::rethrow_exception(thrown_);
  }

 private:
  template <class Body>
  int32_t shield(int32_t after_throw, Body body) noexcept {
    try {
      if (!thrown_) return body();
    } catch (...) {
      thrown_ = std::current_exception();
    }
    return after_throw;
  }

  static int32_t report(void *data, nbm_phase phase, size_t done, size_t total) {
    Call &self = *static_cast<Call *>(data);
    const auto &progress = self.options_.progress;
    return self.shield(1, [&] { return progress && !progress({static_cast<Phase>(phase), done, total}); });
  }

  static int32_t compare(void *data, size_t dimension, const uint32_t *a, const uint32_t *b) {
    Call &self = *static_cast<Call *>(data);
    return self.shield(0, [&] {
      self.a_.assign(a, a + dimension);
      self.b_.assign(b, b + dimension);
      const Order::Less &less = self.options_.order.less_;
      return less(self.a_, self.b_) ? -1 : less(self.b_, self.a_) ? 1 : 0;
    });
  }

  const Options &options_;
  Owned<nbm_options> handle_;
  std::exception_ptr thrown_;
  Exponents a_, b_;
};

// Calls a C function that makes a new handle from another, any further arguments, and options.
template <class T, class Function, class Source, class... Arguments>
Owned<T> derive(Function function, const Source *source, const Options &options, Arguments... arguments) {
  Owned<T> handle;
  Call call(options);
  call.run(function, source, arguments..., call.options(), Out<T>(handle).get());
  return handle;
}

}  // namespace detail
}  // namespace nbm

#endif
