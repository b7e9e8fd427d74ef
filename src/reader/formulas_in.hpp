// Parses the formulas of a component. A fault becomes a diagnostic, and the reading goes on.
#pragma once

#include "base/diagnostic.hpp"
#include "syntax/component.hpp"

namespace eb::reader {

// `owner` is the event, or empty.
syntax::Labelled labelled_predicate(const std::string& owner, syntax::Name label, const Span& text, bool theorem,
                                    Diagnostics& diagnostics);
syntax::Labelled labelled_expression(syntax::Name label, const Span& text, Diagnostics& diagnostics);
syntax::Action labelled_action(const std::string& owner, syntax::Name label, const Span& text,
                               Diagnostics& diagnostics);
// Adds a set, constant, variable or parameter, unless its name is not an identifier.
void declare(std::vector<syntax::Name>& names, const Span& text, Diagnostics& diagnostics);

}  // namespace eb::reader
