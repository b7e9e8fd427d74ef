// The command line's overrides, and the points of a sweep.
#include <fmt/format.h>

#include <algorithm>

#include "base/diagnostic.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "study/named_lists.hpp"
#include "study/ranges.hpp"
#include "study/study.hpp"

namespace eb::study {
namespace {

Names named(const std::string& option, const std::vector<std::string>& texts) {
  Names names;
  for (const std::string& text : texts) names.push_back({text, whole({option, text})});
  return names;
}

Definition assignment(const std::string& option, const std::string& text) {
  const Span all = whole({option, text});
  const std::size_t sign = text.find('=');
  if (sign == std::string::npos) reject(all, fmt::format("expected {} NAME=VALUE", option));
  const auto at = static_cast<std::uint32_t>(sign);
  return {{std::string(trimmed(text.substr(0, at))), {all.source, 0, at}}, {all.source, at + 1, all.end}};
}

// "1,2,3" or "[1, 2, 3]". Commas inside an expression's brackets do not count.
std::vector<Span> listed(Span text) {
  const std::string_view all = text.text();
  if (all.starts_with("0,") && all.size() > 2 && std::ranges::all_of(all.substr(2), is_digit)) {
    reject(text, fmt::format("'{}' could be a number with a decimal comma or a list", all),
           {fmt::format("help: write 0.{} or [{}]", all.substr(2), all)});
  }
  if (all.starts_with('[') && all.ends_with(']')) text = {text.source, text.begin + 1, text.end - 1};
  std::vector<Span> parts{{text.source, text.begin, text.end}};
  const bool binds = all.find("·") != std::string_view::npos || all.find_first_of("%!#") != std::string_view::npos;
  int depth = 0;
  for (std::uint32_t i = text.begin; i < text.end && !binds; ++i) {
    const char c = text.source->text[i];
    depth += c == '(' || c == '{' || c == '[' ? 1 : c == ')' || c == '}' || c == ']' ? -1 : 0;
    if (c != ',' || depth != 0) continue;
    parts.back().end = i;
    parts.push_back({text.source, i + 1, text.end});
  }
  return parts;
}

}  // namespace

Study overridden(Study study, const Overrides& overrides) {
  if (!overrides.machines.empty()) study.analyse = named("--machine", overrides.machines);
  if (!overrides.properties.empty()) study.selected = named("--property", overrides.properties);
  if (overrides.time) study.times = times_from(listed(whole({"--time", *overrides.time})));
  for (const std::string& text : overrides.constants) {
    const Definition given = assignment("--const", text);
    Constant constant{given.name};
    for (const Span& part : listed(given.text)) {
      if (constant.values.size() > limit::sweep_points) too_many_points(given.name.span);
      std::ranges::copy(expanded(part), std::back_inserter(constant.values));
    }
    replace_or_add(study.constants, std::move(constant));
  }
  for (const std::string& text : overrides.sets) {
    const Definition given = assignment("--set", text);
    replace_or_add(study.sets, {given.name, set_size_from(given.text)});
  }
  return study;
}

std::vector<Point> sweep_points(const Study& study) {
  std::size_t count = 1;
  for (const Constant& constant : study.constants) {
    if ((count *= constant.values.size()) > limit::sweep_points) too_many_points(constant.name.span);
  }
  std::vector<Point> points(count);
  std::size_t period = count;
  for (const Constant& constant : study.constants) {
    period /= constant.values.size();
    for (std::size_t i = 0; i < count; ++i)
      points[i].push_back({constant.name, constant.values[i / period % constant.values.size()]});
  }
  return points;
}

}  // namespace eb::study
