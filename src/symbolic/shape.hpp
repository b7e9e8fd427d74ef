// What is known about the values that an identifier can have: the bounds of each scalar in them.
#pragma once

#include <optional>

#include "base/limits.hpp"
#include "evaluator/constants.hpp"

namespace eb::symbolic {

struct Shape {
  std::optional<evaluator::Value> low;
  std::optional<evaluator::Value> high;
  syntax::Formula low_source;  // the bounds as the user wrote them, where they are known
  syntax::Formula high_source;
  std::optional<evaluator::Values> listed;  // all the scalar's values, if they are few; ascending
  std::vector<Shape> parts;                 // of a pair, or the element of a set
  bool functional = false;
  std::optional<std::size_t> domain_size;  // if every value has a domain of this size
};

using Shapes = std::map<std::string, Shape>;

// What the conjuncts (invariants or axioms) say of the identifiers. It may allow more values than they do.
Shapes shapes_from(const syntax::Formulas& identifiers, const syntax::Formulas& conjuncts,
                   const evaluator::Constants& constants, const Budget& budget);
// The least shape that holds the values.
Shape shape_of(const evaluator::Constants& constants, const syntax::Type& type,
               std::span<const evaluator::Value> values);
bool is_bounded(const syntax::Type& type, const Shape& shape);
// Every value that fits the shape. Throws NoEncoding if they are too many.
evaluator::Values values_in(const evaluator::Constants& constants, const syntax::Type& type, const Shape& shape);

}  // namespace eb::symbolic
