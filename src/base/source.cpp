#include "base/source.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace eb {

Span whole(Source source) {
  const auto size = static_cast<std::uint32_t>(source.text.size());
  return {std::make_shared<const Source>(std::move(source)), 0, size};
}

Position position_of(const Span& span) {
  const std::string_view before = std::string_view(span.source->text).substr(0, span.begin);
  const auto lines = static_cast<int>(std::ranges::count(before, '\n'));
  const auto column = static_cast<int>(characters_in(before.substr(before.rfind('\n') + 1)));
  return {span.source->first_line + lines, column + (lines == 0 ? span.source->first_column : 1)};
}

}  // namespace eb
