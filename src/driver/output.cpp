#include "driver/output.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "base/text.hpp"

namespace eb::driver {
namespace {

std::optional<double> number_at(std::string_view text) {
  text = trimmed(text);
  if (text.starts_with("true") || text.starts_with("false")) return text.starts_with("true") ? 1 : 0;
  double value = 0;  // from_chars reads "Infinity" too
  if (std::from_chars(text.data(), text.data() + text.size(), value).ec != std::errc() || std::isnan(value))
    return std::nullopt;
  return value;
}

bool is_failure(std::string_view line) {
  return line.starts_with("Error") || line.starts_with("Exception in thread") || line.starts_with("java.lang.");
}

}  // namespace

Output read_output(std::string_view text, std::string_view selector, std::size_t models) {
  Output output{"", std::vector<Section>(models)};
  const std::string marker = "Model constants: " + std::string(selector) + "=";
  Section* section = nullptr;  // until a model is named, an error concerns them all
  for (const std::string& whole : split(text, '\n')) {
    const std::string_view line = trimmed(whole);
    const auto after = [&](std::string_view start) {
      return line.starts_with(start) ? std::optional(line.substr(start.size())) : std::nullopt;
    };
    if (const auto rest = after(marker))
      section = &output.sections[std::min(static_cast<std::size_t>(number_at(*rest).value_or(0)), models - 1)];
    Section& current = section != nullptr ? *section : output.sections[0];
    if (const auto rest = after("Version: ")) output.version = *rest;
    if (const auto rest = after("States:")) current.states = number_at(*rest);
    const auto result = after("Result: ");
    const std::optional<double> value = result ? number_at(*result) : std::nullopt;
    if (value) current.results.push_back(*value);
    if (!is_failure(line) && (!result || value)) continue;
    for (Section& each : output.sections) {
      if (each.error.empty() && (section == nullptr || section == &each)) each.error = line;
    }
  }
  return output;
}

}  // namespace eb::driver
