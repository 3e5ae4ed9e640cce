// Statuses as exceptions, and ownership of the C handles. Part of <nbm/nbm.hpp>.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef NBM_DETAIL_ERROR_HPP
#define NBM_DETAIL_ERROR_HPP

#include <nbm/nbm.h>

#include <memory>
#include <stdexcept>
#include <string>

namespace nbm {

// Why a call failed: see NBM_ERROR_ARGUMENT and the others. Later releases may add more.
enum class Status : nbm_status {
  argument = NBM_ERROR_ARGUMENT,
  data = NBM_ERROR_DATA,
  order = NBM_ERROR_ORDER,
  limit = NBM_ERROR_LIMIT,
  memory = NBM_ERROR_MEMORY,
  cancelled = NBM_ERROR_CANCELLED,
  range = NBM_ERROR_RANGE,
  unavailable = NBM_ERROR_UNAVAILABLE,
  internal = NBM_ERROR_INTERNAL,
};

// what() is one line that names the cause.
class Error : public std::runtime_error {
 public:
  Error(Status status, const std::string &message) : std::runtime_error(message), status_(status) {}
  Status status() const noexcept { return status_; }

 private:
  Status status_;
};

namespace detail {

struct Free {
  void operator()(nbm_error *handle) const noexcept { nbm_error_free(handle); }
  void operator()(nbm_laws *handle) const noexcept { nbm_laws_free(handle); }
  void operator()(nbm_measures *handle) const noexcept { nbm_measures_free(handle); }
  void operator()(nbm_options *handle) const noexcept { nbm_options_free(handle); }
  void operator()(nbm_points *handle) const noexcept { nbm_points_free(handle); }
  void operator()(nbm_poly_list *handle) const noexcept { nbm_poly_list_free(handle); }
  void operator()(nbm_result *handle) const noexcept { nbm_result_free(handle); }
  void operator()(char *string) const noexcept { nbm_string_free(string); }
};

template <class T>
using Owned = std::unique_ptr<T, Free>;

// An output argument. The owner has the handle by the end of the full expression, even if that throws.
template <class T>
class Out {
 public:
  explicit Out(Owned<T> &owner) : owner_(owner) {}
  Out(const Out &) = delete;
  Out &operator=(const Out &) = delete;
  ~Out() { owner_.reset(handle_); }
  T **get() { return &handle_; }

 private:
  Owned<T> &owner_;
  T *handle_ = nullptr;
};

// Calls a C function with its error argument added.
template <class Function, class... Arguments>
void call(Function function, Arguments... arguments) {
  Owned<nbm_error> error;
  const nbm_status status = function(arguments..., Out<nbm_error>(error).get());
  if (status != NBM_OK) throw Error(static_cast<Status>(status), nbm_error_message(error.get()));
}

// Calls a C function whose last output is a new handle.
template <class T, class Function, class... Arguments>
Owned<T> make(Function function, Arguments... arguments) {
  Owned<T> handle;
  call(function, arguments..., Out<T>(handle).get());
  return handle;
}

inline void require_size(const std::string &what, size_t size, size_t expected) {
  if (size == expected) return;
  throw Error(Status::argument,
              what + " has length " + std::to_string(size) + ", not " + std::to_string(expected));
}

// The C interface takes text up to its first NUL, which would silently drop the rest.
inline const char *c_string(const std::string &text) {
  if (text.find('\0') != std::string::npos) throw Error(Status::argument, "a string has a NUL character");
  return text.c_str();
}

}  // namespace detail
}  // namespace nbm

#endif
