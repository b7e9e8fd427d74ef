#include "report/wording.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

namespace eb::report {
namespace {

std::string moment(const Comparison& comparison, double time) {
  return (comparison.continuous ? "time " : "iteration ") + time_text(time);
}

std::string finding(const Comparison& c) {
  const std::string both = fmt::format("{} of {}", c.property, c.refined);
  switch (c.verdict) {
    case Verdict::holds:
      return fmt::format("the {} is at least that of {}{}", both, c.abstract,
                         c.horizon ? " all the way to " + moment(c, *c.horizon) : "");
    case Verdict::partial:
      return fmt::format("the {} is at least that of {} only up to {}, and then falls below it", both, c.abstract,
                         moment(c, c.holds_until.value_or(0)));
    case Verdict::fails:
      return fmt::format("the {} is below that of {}{}", both, c.abstract, c.horizon ? " from the start" : "");
    case Verdict::unknown: break;
  }
  return fmt::format("the {} could not be compared with that of {}: {}", both, c.abstract, headline(c.error));
}

std::string column_name(const Result& result) { return result.property + (result.min ? " (min .. max)" : ""); }

}  // namespace

std::string number_text(double value, std::optional<double> complement) {
  if (std::isinf(value)) return "infinity";
  const double gap = complement.value_or(1 - value);
  if (gap <= 0 || gap >= 1e-6) return fmt::format("{:.9g}", value);
  if (gap < 1e-12) return fmt::format("1 - {:.4g}", gap);
  return fmt::format("{:.{}g}", value, 3 - static_cast<int>(std::floor(std::log10(gap))));
}

std::string time_text(double time) { return fmt::format("{:.{}g}", time, time == std::floor(time) ? 16 : 10); }

std::string result_text(const Result& result) {
  if (result.truth) {
    const std::string truth = *result.truth ? "true" : "false";
    return result.measured ? fmt::format("{} ({})", truth, number_text(*result.measured, result.complement)) : truth;
  }
  if (result.min && result.max) return number_text(*result.min) + " .. " + number_text(*result.max);
  return result.value ? number_text(*result.value, result.complement) : "";
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string constants_text(const Constants& constants) {
  std::string text;
  for (const Constant& constant : constants) {
    text += fmt::format("{}{} = {}{}", text.empty() ? "" : ", ", constant.name, constant.text,
                        constant.solved ? " (solved)" : "");
  }
  return text;
}

std::string with_constants(const std::string& subject, const Constants& constants) {
  return constants.empty() ? subject : subject + " with " + constants_text(constants);
}

std::string model_text(const Run& run) {
  if (run.states.empty()) return run.type;
  return fmt::format("{}, {} state{}", run.type, run.states, run.states == "1" ? "" : "s");
}

std::string headline(const std::string& error) {
  constexpr std::string_view mark = "error: ";
  const std::size_t found = error.find(mark);
  const std::size_t begin = found == std::string::npos ? 0 : found + mark.size();
  return error.substr(begin, error.find('\n', begin) - begin);
}

std::string_view name_of(Verdict verdict) {
  constexpr std::array<std::string_view, 4> names{"holds", "partial", "unknown", "fails"};
  return names.at(static_cast<std::size_t>(verdict));
}

std::string sentence(const Comparison& comparison) {
  const Constants point = swept_of(comparison.constants);
  std::string text = finding(comparison) + ".";
  if (!point.empty()) return fmt::format("With {}, {}", constants_text(point), text);
  text.front() = 'T';
  return text;
}

std::string sentence(const Check& check) {
  return fmt::format("{} does not hold in {}{}{}", check.name,
                     with_constants(check.component, swept_of(check.constants)), check.message.empty() ? "." : ": ",
                     headline(check.message));
}

Grid timed_values(const Run& run) {
  Grid grid{{"T"}};
  std::map<std::string, std::size_t> columns;
  std::map<double, Row> rows;
  for (const Result& result : run.results) {
    if (!result.time) continue;
    const std::size_t column = columns.try_emplace(result.property, grid.header.size()).first->second;
    if (column == grid.header.size()) grid.header.push_back(column_name(result));
    Row& row = rows[*result.time];
    row.resize(grid.header.size());
    row.front() = time_text(*result.time);
    row[column] = result_text(result);
  }
  for (auto& entry : rows) grid.rows.push_back(std::move(entry.second));
  return grid;
}

Grid timeless_values(const Run& run) {
  Grid grid;
  for (const Result& result : run.results) {
    if (!result.time) grid.rows.push_back({column_name(result), result_text(result)});
  }
  return grid;
}

}  // namespace eb::report
