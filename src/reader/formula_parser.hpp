// Reads one formula or assignment. Each function throws an Error for the first fault in its text.
#pragma once

#include "syntax/component.hpp"

namespace eb::reader {

// `names` are words such as 'or' that the model declares, and that therefore spell no operator.
syntax::Formula parse_predicate(const Span& text, const syntax::Names& names = {});
syntax::Formula parse_expression(const Span& text, const syntax::Names& names = {});
// The action has no label yet.
syntax::Action parse_assignment(const Span& text, const syntax::Names& names = {});
// A label from its text, quotation marks included.
syntax::Formula quoted_label(const Span& span);

}  // namespace eb::reader
