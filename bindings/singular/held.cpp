#include "held.hpp"

#include <Singular/attrib.h>
#include <Singular/blackbox.h>

namespace singular {
namespace {

const char *const name = "nbmHeldResult";
int type = 0;

}  // namespace

void register_held_type() {
  if (type != 0) return;
  blackbox *methods = static_cast<blackbox *>(omAlloc0(sizeof(blackbox)));
  methods->blackbox_Init = [](blackbox *) -> void * { return nullptr; };
  methods->blackbox_destroy = [](blackbox *, void *data) { delete static_cast<Held *>(data); };
  methods->blackbox_Copy = [](blackbox *, void *data) -> void * {
    return data == nullptr ? nullptr : new (std::nothrow) Held(*static_cast<Held *>(data));
  };
  methods->blackbox_String = [](blackbox *, void *) { return omStrDup("a result of nbm"); };
  type = setBlackboxStuff(methods, name);
}

void attach(sleftv &list, Held result) { atSet(&list, omStrDup(name), new Held(std::move(result)), type); }

Held attached(leftv value) {
  const void *data = atGet(value, name, type);
  return data == nullptr ? nullptr : *static_cast<const Held *>(data);
}

}  // namespace singular
