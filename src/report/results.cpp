#include "report/results.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <nlohmann/json.hpp>
#include <set>

#include "base/text.hpp"

namespace eb::report {
namespace {

using Json = nlohmann::ordered_json;

// Null where the key is missing, which reads as an empty list or object.
const Json& field(const Json& object, const char* key) {
  static const Json nothing;
  const auto found = object.find(key);
  return found == object.end() ? nothing : *found;
}

std::string text_of(const Json& value) {
  if (value.is_string()) return value.get<std::string>();
  if (value.is_number_float()) return fmt::format("{}", value.get<double>());
  return value.is_null() ? "" : value.dump();
}

std::optional<double> number_of(const Json& value) {
  if (value.is_number()) return value.get<double>();
  if (value.is_string() && text_of(value) == "infinity") return std::numeric_limits<double>::infinity();
  return std::nullopt;
}

std::string text(const Json& object, const char* key) { return text_of(field(object, key)); }
std::optional<double> number(const Json& object, const char* key) { return number_of(field(object, key)); }

std::optional<bool> flag(const Json& object, const char* key) {
  const Json& value = field(object, key);
  return value.is_boolean() ? std::optional(value.get<bool>()) : std::nullopt;
}

template <class Read>
auto list(const Json& object, const char* key, Read read) {
  std::vector<decltype(read(object))> items;
  for (const Json& item : field(object, key)) items.push_back(read(item));
  return items;
}

std::string name_and_version(const Json& program) {
  return std::string(trimmed(text(program, "name") + " " + text(program, "version")));
}

Constants constants_of(const Json& owner, const char* key, const std::vector<std::string>& swept) {
  const std::vector<std::string> solved = list(owner, "solved", text_of);
  Constants constants;
  const Json& values = field(owner, key);
  for (auto entry = values.begin(); entry != values.end(); ++entry) {
    constants.push_back({entry.key(), text_of(*entry), entry->is_number() ? number_of(*entry) : std::nullopt,
                         std::ranges::count(swept, entry.key()) > 0, std::ranges::count(solved, entry.key()) > 0});
  }
  return constants;
}

Result result_of(const Json& json) {
  return {text(json, "property"), number(json, "time"),       number(json, "value"), number(json, "min"),
          number(json, "max"),    number(json, "complement"), flag(json, "value"),   number(json, "measured")};
}

Curve curve_of(const Json& json) {
  const auto sample = [](const Json& value) {
    return number_of(value).value_or(std::numeric_limits<double>::quiet_NaN());
  };
  return {text(json, "property"), list(json, "time", sample), list(json, "value", sample),
          list(json, "complement", sample)};
}

Step step_of(const Json& json) { return {text(json, "event"), text(json, "changes")}; }

Run run_of(const Json& json, const std::vector<std::string>& swept) {
  const Json& path = field(json, "failure_path");
  return {.machine = text(json, "machine"),
          .constants = constants_of(json, "constants", swept),
          .sets = constants_of(json, "sets", {}),
          .continuous = text(json, "clock") == "continuous",
          .type = text(json, "type"),
          .states = text(json, "states"),
          .results = list(json, "results", result_of),
          .curves = list(json, "curves", curve_of),
          .failure_probability = number(path, "probability"),
          .failure_path = list(path, "steps", step_of),
          .notes = list(json, "notes", text_of),
          .error = json.contains("error") ? std::optional(text(json, "error")) : std::nullopt};
}

Verdict verdict_named(std::string_view name) {
  if (name == "holds") return Verdict::holds;
  if (name == "partial") return Verdict::partial;
  return name == "fails" ? Verdict::fails : Verdict::unknown;
}

}  // namespace

Results read_results(const Json& json) {
  Results results{.tool = name_and_version(field(json, "tool")), .engine = name_and_version(field(json, "engine"))};
  results.swept = list(json, "swept", text_of);
  results.inputs = list(json, "inputs", [](const Json& input) {
    return Input{text(input, "file"), text(input, "sha256")};
  });
  results.machines = list(json, "machines", [](const Json& machine) {
    return Machine{text(machine, "name"), text(machine, "refines"), flag(machine, "analysed").value_or(true)};
  });
  results.properties = list(json, "properties", [](const Json& property) {
    return Property{text(property, "name"), text(property, "text"), flag(property, "probability").value_or(false)};
  });
  results.runs = list(json, "runs", [&](const Json& run) { return run_of(run, results.swept); });
  std::set<std::string> continuous;
  for (const Run& run : results.runs) {
    if (run.continuous) continuous.insert(run.machine);
  }
  results.comparisons = list(json, "comparisons", [&](const Json& comparison) {
    return Comparison{.abstract = text(comparison, "abstract"),
                      .refined = text(comparison, "refined"),
                      .property = text(comparison, "property"),
                      .constants = constants_of(comparison, "constants", results.swept),
                      .verdict = verdict_named(text(comparison, "verdict")),
                      .holds_until = number(comparison, "holds_until"),
                      .horizon = number(comparison, "horizon"),
                      .continuous = continuous.contains(text(comparison, "refined")),
                      .examined = text(comparison, "examined"),
                      .error = text(comparison, "error")};
  });
  results.checks = list(json, "checks", [&](const Json& check) {
    return Check{text(check, "component"),
                 text(check, "name"),
                 flag(check, "holds").value_or(false),
                 constants_of(check, "constants", results.swept),
                 text(check, "message"),
                 list(check, "trace", step_of)};
  });
  return results;
}

const Constant* find(const Constants& constants, std::string_view name) {
  const auto found = std::ranges::find(constants, name, &Constant::name);
  return found == constants.end() ? nullptr : &*found;
}

Constants swept_of(Constants constants) {
  std::erase_if(constants, [](const Constant& constant) { return !constant.swept; });
  return constants;
}

bool lies_at(const Constants& constants, const Constants& point) {
  return std::ranges::all_of(point, [&](const Constant& wanted) {
    const Constant* own = find(constants, wanted.name);
    return own == nullptr || own->text == wanted.text;
  });
}

const Result* final_result(const Run& run, std::string_view property) {
  const Result* last = nullptr;
  for (const Result& result : run.results) {
    if (result.property == property && (last == nullptr || result.time > last->time)) last = &result;
  }
  return last;
}

}  // namespace eb::report
