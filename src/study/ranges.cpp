#include "study/ranges.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/diagnostic.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "numbers/rational.hpp"

namespace eb::study {
namespace {

std::optional<Rational> number_in(std::string text) {
  if (text.size() > limit::integer_bits) return std::nullopt;
  for (const auto& [typed, meant] : {std::pair{"−", "-"}, {"–", "-"}, {"\u00a0", " "}, {"\u202f", " "}}) {
    for (std::size_t at = text.find(typed); at != std::string::npos; at = text.find(typed, at)) {
      text.replace(at, std::string_view(typed).size(), meant);
    }
  }
  return parse_decimal(trimmed(text));
}

Span in_place_of(const Span& text, const Position& at, const Rational& value) {
  return whole({text.source->file, exact_text(value), at.line, at.column});
}

std::vector<std::string> comma_hint(const Span& text) {
  if (text.text().find(',') == std::string_view::npos)
    return {R"(help: write a number, a list, "from:to" or "from:step:to")"};
  return {"help: if this is a decimal comma, write a decimal point"};
}

}  // namespace

std::vector<Span> expanded(const Span& text) {
  std::vector<Rational> parts;
  for (const std::string& part : split(text.text(), ':')) {
    const std::optional<Rational> number = number_in(part);
    if (!number) return {text};
    parts.push_back(*number);
  }
  // 3.0 is a value for an integer constant too.
  if (parts.size() == 1) {
    const bool plain = parts[0].get_den() != 1 || text.text() == exact_text(parts[0]);
    return {plain ? text : in_place_of(text, position_of(text), parts[0])};
  }
  const Rational step = parts.size() == 3 ? parts[1] : 1;
  if (parts.size() > 3 || step == 0 || (parts.back() - parts[0]) / step < 0) {
    reject(text, fmt::format("the range '{}' has no values", text.text()),
           {R"(help: write "from:to" or "from:step:to")"});
  }
  const Rational steps = (parts.back() - parts[0]) / step;
  if (steps >= limit::sweep_points) {
    reject(text, fmt::format("the range '{}' has more than the limit of {} values", text.text(), limit::sweep_points),
           {R"(help: give a larger step, as in "0:1000:1000000")"});
  }
  constexpr std::size_t most_digits = 400;  // more than a double can span
  for (const Rational& part : parts) {
    if (part.get_str().size() > most_digits) reject(text, "the numbers of this range have too many digits");
  }
  const Position at = position_of(text);
  std::vector<Span> values;
  for (long i = 0; i <= steps; ++i) values.push_back(in_place_of(text, at, parts[0] + i * step));
  return values;
}

std::vector<double> times_from(const std::vector<Span>& texts) {
  constexpr double latest = 9e15;  // beyond it, a double cannot count iterations
  std::vector<double> times;
  for (const Span& text : texts) {
    for (const Span& each : expanded(text)) {
      const std::optional<Rational> time = number_in(std::string(each.text()));
      if (!time) reject(text, fmt::format("'{}' is not a time", text.text()), comma_hint(text));
      if (*time < 0 || *time > latest) reject(text, fmt::format("a time must be between 0 and {:g}", latest));
      times.push_back(nearest_double(*time));
    }
    if (times.size() > limit::time_points)
      reject(text, fmt::format("there are more than the limit of {} times", limit::time_points));
  }
  std::ranges::sort(times);
  times.erase(std::unique(times.begin(), times.end()), times.end());
  return times;
}

std::size_t set_size_from(const Span& text) {
  const std::optional<Rational> size = number_in(std::string(text.text()));
  if (!size || size->get_den() != 1 || *size < 1 || *size > limit::set_elements) {
    reject(text, fmt::format("the size of a set is a whole number from 1 to {}", limit::set_elements));
  }
  return size->get_num().get_ui();
}

void too_many_points(const Span& constant) {
  reject(constant, fmt::format("the sweep has more than the limit of {} points", limit::sweep_points));
}

}  // namespace eb::study
