#include "reader/formulas_in.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "reader/formula_parser.hpp"
#include "reader/scanner.hpp"

namespace eb::reader {
namespace {

template <class Result>
Result attempt(Result (*parse)(const Span&), const std::string& owner, const syntax::Name& label, const Span& text,
               Diagnostics& diagnostics) {
  try {
    return parse(text);
  } catch (const Error& error) {
    diagnostics.push_back(error.diagnostics.front());
    diagnostics.back().message += fmt::format(" (in {}{}{})", owner, owner.empty() ? "" : "/", label.text);
    return {};
  }
}

}  // namespace

syntax::Labelled labelled_predicate(const std::string& owner, syntax::Name label, const Span& text, bool theorem,
                                    Diagnostics& diagnostics) {
  syntax::Formula formula = attempt(parse_predicate, owner, label, text, diagnostics);
  return {std::move(label), std::move(formula), theorem};
}

syntax::Labelled labelled_expression(syntax::Name label, const Span& text, Diagnostics& diagnostics) {
  syntax::Formula formula = attempt(parse_expression, "", label, text, diagnostics);
  return {std::move(label), std::move(formula)};
}

syntax::Action labelled_action(const std::string& owner, syntax::Name label, const Span& text,
                               Diagnostics& diagnostics) {
  syntax::Action action = attempt(parse_assignment, owner, label, text, diagnostics);
  action.label = std::move(label);
  return action;
}

void declare(std::vector<syntax::Name>& names, const Span& text, Diagnostics& diagnostics) {
  const std::string name(trimmed(text.text()));
  if (is_plain_identifier(name)) {
    names.push_back({name, text});
  } else {
    diagnostics.push_back({text, fmt::format("'{}' cannot be the name of an identifier", name)});
  }
}

}  // namespace eb::reader
