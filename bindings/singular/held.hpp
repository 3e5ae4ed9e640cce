// A result that travels with the list that a procedure returned, for the procedures that analyse it.

#pragma once

#include "value.hpp"

namespace singular {

using Held = std::shared_ptr<const nbm::Result>;

// Registers the type in which Singular copies and frees results. Called when the module loads.
void register_held_type();

// An attribute holds the result, so the list itself prints, compares and is written as any other.
void attach(sleftv &list, Held result);

// Null unless the value is such a list, or a copy of one.
Held attached(leftv value);

}  // namespace singular
