// Event-B's operators on finite values. `at` is the formula that is blamed for a fault.
#pragma once

#include "evaluator/store.hpp"
#include "syntax/formula.hpp"

namespace eb::evaluator {

// +, ∗, ÷, /, mod and ^ on numbers of any size.
Value arithmetic(Store& store, syntax::Op op, Value a, Value b, const syntax::Formula& at);
inline bool is_less(const Store& store, Value a, Value b) {
  return is_small(a) && is_small(b) ? a < b : store.rational(a) < store.rational(b);
}

// dom, ran, ∼, union, inter, min and max.
Value of_set(Store& store, Value set, const syntax::Formula& at);
// The infix operators on sets and relations, and r[S].
Value of_sets(Store& store, Value a, Value b, const syntax::Formula& at);
bool is_subset(const Store& store, Value a, Value b);

void check_size(std::size_t elements, const syntax::Formula& at);

}  // namespace eb::evaluator
