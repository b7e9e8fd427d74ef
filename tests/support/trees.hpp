// Builds large inputs, and writes what was read in a form that a test can compare.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "syntax/component.hpp"

namespace eb::testing {

// An input, and what should come of it.
struct Case {
  std::string input;
  std::string expected;
};
using Cases = std::vector<Case>;

inline std::string repeated(std::string_view text, int count) {
  std::string all;
  for (int i = 0; i < count; ++i) all += text;
  return all;
}

// In prefix form: (+ a (∗ b c)).
inline std::string tree(const syntax::Formula& formula) {
  using syntax::Op;
  if (!formula) return "?";
  const Op op = formula->op;
  std::string text = op == Op::apply           ? "apply"
                     : op == Op::image         ? "image"
                     : op == Op::extension     ? "set"
                     : op == Op::comprehension ? "those"
                                               : std::string(spelling(op)) + formula->text;
  if (formula->args.empty()) return text;
  for (const syntax::Formula& bound : formula->bound) text += " [" + tree(bound) + "]";
  for (const syntax::Formula& arg : formula->args) text += (text.empty() ? "" : " ") + tree(arg);
  return "(" + text + ")";
}

inline std::string tree(const syntax::Action& action) {
  constexpr std::string_view signs[] = {"≔", ":∈", ":∣", "⊕|"};
  std::string text;
  for (const syntax::Formula& target : action.targets) text += target->text + " ";
  text += signs[action.how.index()];
  for (const syntax::Formula& formula : formulas_of(action)) text += " " + tree(formula);
  return text;
}

}  // namespace eb::testing
