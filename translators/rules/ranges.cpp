// PRISM's symbolic engines check each command in every valuation of the variables, reachable or not. Where an
// unreachable one would send an update out of range or spoil a probability, the guard is made to exclude it.
#include <algorithm>

#include "translators/encoding.hpp"

namespace eb::translators {
namespace {

using symbolic::number;
using Op = symbolic::TermNode::Op;

void add_ranges(const Draft& draft, const prism::Assignments& assignments, const Term& when, Terms& needs) {
  for (const auto& [name, value] : assignments) {
    const prism::Variable& variable = draft.variable(name);
    if (variable.low && value->low < variable.low->low) needs.push_back(implies(when, less_equal(variable.low, value)));
    if (variable.low && value->high > variable.high->high)
      needs.push_back(implies(when, less_equal(value, variable.high)));
  }
}

Term needs_of(const Draft& draft, const Move& move) {
  Terms needs;
  add_ranges(draft, move.certain, symbolic::truth(true), needs);
  for (const prism::Updates& coin : move.coins) {
    Terms weights;
    for (const prism::Update& update : coin) {
      const Term possible = less(number(0), weights.emplace_back(update.weight));
      add_ranges(draft, update.assignments,
                 has_variables(possible) ? possible : symbolic::truth(value_of(possible, {}) != 0), needs);
      if (may_turn_negative(update.weight)) needs.push_back(less_equal(number(0), update.weight));
    }
    if (!draft.instance.system.continuous && has_variables(sum(weights))) needs.push_back(is_one(sum(weights)));
  }
  return all(needs);
}

}  // namespace

bool may_turn_negative(const Term& term) {
  const std::function<bool(const Term&)> has_minus = [&](const Term& part) {
    const auto first = part->args.begin() + (part->op == Op::choice ? 1 : 0);
    return part->op == Op::negative || (part->args.empty() && part->low < 0) ||
           std::any_of(first, part->args.end(), has_minus);
  };
  return has_variables(term) && term->low < 0 && has_minus(term);
}

void keep_in_range(Encoding& encoding, std::vector<Call>& calls, const Term& allowed) {
  Draft& draft = encoding.draft;
  std::vector<Terms> needs(calls.size());
  for (std::size_t i = 0; i < calls.size(); ++i) {
    if (may_turn_negative(calls[i].weight)) needs[i].push_back(less_equal(number(0), calls[i].weight));
    const Term fires = has_variables(calls[i].weight) ? less(number(0), calls[i].weight)
                                                      : symbolic::truth(value_of(calls[i].weight, {}) > 0);
    for (const Option& option : calls[i].options)
      needs[i].push_back(implies(all({fires, option.condition}), needs_of(draft, option.move)));
  }
  const auto hazard = [&] {
    Terms ways;
    for (std::size_t i = 0; i < calls.size(); ++i) ways.push_back(all({calls[i].guard, negation(all(needs[i]))}));
    return all({allowed, any(ways)});
  }();
  if (draft.is_impossible(hazard)) return;
  // Without exploration, only the invariants can show that the stronger guard blocks nothing.
  if (encoding.unroller.notes_faults && !draft.is_impossible(all({encoding.invariants, hazard}))) {
    throw symbolic::NoEncoding("its invariants do not show that its variables stay in range");
  }
  for (std::size_t i = 0; i < calls.size(); ++i) calls[i].guard = all({calls[i].guard, all(needs[i])});
}

}  // namespace eb::translators
