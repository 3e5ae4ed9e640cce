// Objects of Singular's interpreter, owned, so that an error or an interrupt leaks nothing.

#pragma once

// Singular's macros would break the standard headers, so it comes last.
#include <nbm/nbm.hpp>

#include <Singular/libsingular.h>
#include <Singular/lists.h>

namespace singular {

class Value {
 public:
  Value(int type, void *data) : type_(type), data_(data) {}
  Value(Value &&other) noexcept : type_(std::exchange(other.type_, NONE)), data_(other.data_) {}
  ~Value() {
    if (type_ == NONE) return;
    sleftv rest;
    rest.Init();
    give(rest);
    rest.CleanUp();
  }

  static Value integer(long n) { return {INT_CMD, reinterpret_cast<void *>(n)}; }
  static Value text(const char *text) { return {STRING_CMD, omStrDup(text)}; }

  // A list of item(0), item(1), and so on.
  template <class Item>
  static Value list(size_t count, Item item) {
    lists items = static_cast<lists>(omAllocBin(slists_bin));
    items->Init(static_cast<int>(count));
    Value value(LIST_CMD, items);
    for (size_t i = 0; i < count; ++i) item(i).give(items->m[i]);
    return value;
  }

  template <class... Values>
  static Value tuple(Values... values) {
    Value *items[] = {&values...};
    return list(sizeof...(values), [&](size_t i) { return std::move(*items[i]); });
  }

  static Value empty_list() {
    return list(0, [](size_t) { return integer(0); });
  }

  template <class T>
  T release() {
    type_ = NONE;
    return static_cast<T>(data_);
  }

  void give(sleftv &to) {
    to.rtyp = type_;
    to.data = release<void *>();
  }

 private:
  int type_;
  void *data_;
};

}  // namespace singular
