// Splits a text model into keywords, names, labels and whole formulas. A word is a keyword only where one can stand.
#pragma once

#include <vector>

#include "base/source.hpp"

namespace eb::reader {

// In the order of the tokens of grammar/ComponentParser.g4.
// clang-format off
enum class Word : std::uint8_t {
  none, name, label, formula, stray,
  context, machine, extends, refines, sees, sets, constants, variables, axioms, invariants, theorems, theorem,
  operational, variant, events, event, status, convergence, any, where, with, then, end,
};
// clang-format on

struct Part {
  Word word = Word::none;
  Span span;
};

std::vector<Part> scan_components(const Span& file);
bool opens_with_component(std::string_view text);

}  // namespace eb::reader
