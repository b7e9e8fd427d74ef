// Parallel deterministic assignments are updates joined by '&'. A set or function updates each of its variables.
#include <algorithm>

#include "translators/encoding.hpp"

namespace eb::translators {
namespace {

// Whether the terms are within their variables' ranges, and stand for the whole value.
Term fits(Encoding& encoding, const Encoding::Layout& layout, const symbolic::Structure& value, const Terms& terms) {
  Terms conditions;
  std::size_t next = 0;
  const symbolic::Structure stored = decode(encoding.constants, layout.whole, [&](const symbolic::Slot& slot) {
    const Term& term = terms[next++];
    if (term->sort != symbolic::Sort::boolean) {
      conditions.push_back(all(
          {less_equal(symbolic::number(*slot.shape.low), term), less_equal(term, symbolic::number(*slot.shape.high))}));
    }
    return term;
  });
  conditions.push_back(equal(stored, value));
  return all(conditions);
}

}  // namespace

prism::Assignments assign(Encoding& encoding, const syntax::Formulas& targets,
                          const std::vector<symbolic::Structure>& values, bool initial) {
  prism::Assignments assignments;
  for (std::size_t i = 0; i < targets.size(); ++i) {
    const Encoding::Layout& layout = encoding.layouts.at(targets[i]->text);
    const Terms terms = encode(encoding.constants, layout.whole, values[i]);
    const std::vector<instance::Bound>& bounds = encoding.system().bounds;
    const auto bound =
        std::ranges::find(bounds, targets[i]->text, [](const instance::Bound& each) { return each.variable->text; });
    const Term inside = bound == bounds.end() ? symbolic::truth(true) : encoding.unroller.member(values[i], bound->set);
    if (initial && (has_variables(inside) || value_of(inside, {}) == 0))
      throw symbolic::NoEncoding("it may start out of bounds");
    if (!initial && !is_true(inside)) assignments.push_back({encoding.out_of_bounds->name, negation(inside)});
    if (encoding.unroller.notes_faults) {
      const Term fitting = implies(inside, fits(encoding, layout, values[i], terms));
      initial ? encoding.require(fitting) : encoding.unroller.require(fitting);
    }
    for (std::size_t slot = 0; slot < terms.size(); ++slot) {
      const Term& variable = encoding.draft.variables[layout.first + slot].self;
      if (!same(variable, terms[slot])) assignments.push_back({variable->name, terms[slot]});
    }
  }
  return assignments;
}

prism::Assignments assign(Encoding& encoding, const syntax::Formulas& targets, const syntax::Formulas& values,
                          bool initial) {
  std::vector<symbolic::Structure> structures;
  for (const syntax::Formula& value : values) structures.push_back(encoding.unroller.value(value));
  return assign(encoding, targets, structures, initial);
}

}  // namespace eb::translators
