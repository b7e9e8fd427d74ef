// Lists the elements of a set one by one, so that a search can stop early in a huge one.
#include <algorithm>

#include "evaluator/compiler.hpp"
#include "evaluator/faults.hpp"
#include "evaluator/finiteness.hpp"
#include "evaluator/operations.hpp"

namespace eb::evaluator {
namespace {

using syntax::Formula;
using syntax::Op;
using Visitor = absl::FunctionRef<bool(Value)>;

// Counts in binary, so ∅ comes first and the first elements are used before the others.
bool each_subset(Store& store, std::span<const Value> all, Visitor visit) {
  std::vector<bool> chosen(all.size());
  while (true) {
    Values subset;
    for (std::size_t i = 0; i < all.size(); ++i) {
      if (chosen[i]) subset.push_back(all[i]);
    }
    if (!visit(store.set(subset))) return false;
    const auto next = std::find(chosen.begin(), chosen.end(), false);
    if (next == chosen.end()) return true;
    std::fill(chosen.begin(), next, false);
    *next = true;
  }
}

struct Functions {
  Store& store;
  syntax::Arrow arrow;
  std::span<const Value> domain;
  std::span<const Value> range;
  std::vector<bool> used;
  Values pairs;

  bool extend(std::size_t next, Visitor visit) {
    if (next == domain.size()) return visit(store.set(Values(pairs)));
    if (!arrow.total && !extend(next + 1, visit)) return false;
    for (std::size_t i = 0; i < range.size(); ++i) {
      if (used[i]) continue;
      used[i] = arrow.injective;
      pairs.push_back(store.pair(domain[next], range[i]));
      if (!extend(next + 1, visit)) return false;
      pairs.pop_back();
      used[i] = false;
    }
    return true;
  }
};

Each each_relation(Compiler& compiler, const Formula& set) {
  const Formula product = make(Op::product, set->args, set->span, set->type.element());
  return [&compiler, set, product, from = compiler.value(set->args[0]), to = compiler.value(set->args[1]),
          member = compiler.member(set)](Visitor visit) {
    constexpr std::size_t deepest = 10'000;
    Store& store = compiler.store();
    const syntax::Arrow arrow = arrow_of(set->op);
    const auto offer = [&](Value relation) {
      compiler.spend(set);
      return !member(relation) || visit(relation);
    };
    const Value domain = from();
    if (domain == Store::empty_set) return offer(Store::empty_set);
    const Value range = to();
    if (!arrow.functional) return each_subset(store, store.elements(of_sets(store, domain, range, product)), offer);
    const std::size_t points = store.elements(domain).size();
    const std::size_t values = store.elements(range).size();
    if ((arrow.total && arrow.injective && points > values) || (arrow.surjective && points < values)) return true;
    if (points > deepest) check_size(SIZE_MAX, set);
    return Functions{store, arrow, store.elements(domain), store.elements(range), std::vector<bool>(values)}.extend(
        0, offer);
  };
}

// id, prj1 and prj2 over a finite type.
Each each_pair(Compiler& compiler, const Formula& set) {
  return [&store = compiler.store(), lefts = compiler.each(type_set(set->type.element().left(), set->span)),
          images = compiler.images(set)](Visitor visit) {
    return lefts([&](Value x) {
      Values y;
      images(x, y);
      return visit(store.pair(x, y[0]));
    });
  };
}

}  // namespace

Each Compiler::each(const Formula& named) {
  const Formula& set = unfolded(named, infinite());
  Store& values = store();
  switch (set->op) {
    case Op::interval:
      return [&values, set, low = value(set->args[0]), high = value(set->args[1])](Visitor visit) {
        Value x = low();
        for (const Value last = high(); !is_less(values, last, x); x = arithmetic(values, Op::plus, x, 1, set)) {
          if (!visit(x)) return false;
        }
        return true;
      };
    case Op::power_set:
    case Op::power_set1:
      return [&values, all = value(set->args[0]), with_empty = set->op == Op::power_set](Visitor visit) {
        return each_subset(values, values.elements(all()),
                           [&](Value s) { return (s == Store::empty_set && !with_empty) || visit(s); });
      };
    case Op::product:
      return [&values, lefts = each(set->args[0]), rights = each(set->args[1])](Visitor visit) {
        return lefts([&](Value x) { return rights([&](Value y) { return visit(values.pair(x, y)); }); });
      };
    case Op::identity:
    case Op::first_projection:
    case Op::second_projection: return each_pair(*this, set);
    case Op::integers:
    case Op::naturals:
    case Op::naturals1:
    case Op::reals:
    case Op::successor:
    case Op::predecessor: return [set](Visitor) -> bool { throw Unlisted(set); };
    default:
      if (is_arrow(set->op)) return each_relation(*this, set);
      return [&values, all = value(set)](Visitor visit) { return std::ranges::all_of(values.elements(all()), visit); };
  }
}

}  // namespace eb::evaluator
