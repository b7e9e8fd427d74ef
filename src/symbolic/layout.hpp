// Spreads an identifier over scalar variables: one for each element of a set, and one for each point of a function.
#pragma once

#include <functional>

#include "symbolic/shape.hpp"
#include "symbolic/structure.hpp"

namespace eb::symbolic {

// One scalar variable of a layout.
struct Slot {
  std::string name;  // the identifier's, then the elements that lead to the scalar
  syntax::Type type;
  Shape shape;
};

// Builds the structure from one term for each slot, which `supply` gives in a fixed order.
Structure decode(const evaluator::Constants& constants, const Slot& whole,
                 const std::function<Term(const Slot&)>& supply);
// The terms for those slots, in that order. They mean nothing if the value does not fit the shape.
Terms encode(const evaluator::Constants& constants, const Slot& whole, const Structure& value);

// A variable with the slot's sort and bounds.
Term variable_for(const Slot& slot, std::string name);

}  // namespace eb::symbolic
