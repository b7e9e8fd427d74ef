// A property in PRISM's syntax. Its state formulas are Event-B predicates, in which labels may be quoted.
// An atom in braces is an Op::label without a name, around its predicate.
#pragma once

#include <optional>

#include "numbers/rational.hpp"
#include "syntax/component.hpp"

namespace eb::syntax {

struct Property {
  enum class Operator : std::uint8_t { probability, steady_state, reward };
  enum class Path : std::uint8_t { globally, eventually, until, at, cumulative, instantaneous, long_run };
  enum class Optimum : std::uint8_t { unstated, min, max };

  struct Threshold {
    Op relation = Op::greater_equal;
    Rational value;
  };

  Span span;
  Operator op = Operator::probability;
  Optimum optimum = Optimum::unstated;
  std::optional<Threshold> threshold;
  std::optional<Name> reward;
  Path path = Path::long_run;
  Formula time;   // T, a constant or a number; null if the path is unbounded
  Formula left;   // of U
  Formula right;  // the state formula of all but C, I and a reward's S

  [[nodiscard]] bool uses_t() const { return time && is_identifier(time, "T"); }
};

}  // namespace eb::syntax
