// results.json as plain values, so that only one file knows its keys.
#pragma once

#include <cstdint>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <vector>

namespace eb::report {

struct Constant {
  std::string name;
  std::string text;
  std::optional<double> number;
  bool swept = false;
  bool solved = false;
};
using Constants = std::vector<Constant>;

// Holds `value`, or `min` and `max`, or `truth`. An infinite value is an infinite double.
struct Result {
  std::string property;
  std::optional<double> time;
  std::optional<double> value, min, max, complement;
  std::optional<bool> truth;
  std::optional<double> measured;
};

struct Curve {
  std::string property;
  std::vector<double> time, value;
  std::vector<double> complement;  // may be empty
};

struct Step {
  std::string event;
  std::string changes;
};

struct Run {
  std::string machine;
  Constants constants;
  Constants sets;  // their sizes
  bool continuous = false;
  std::string type;
  std::string states;
  std::vector<Result> results;
  std::vector<Curve> curves;
  std::optional<double> failure_probability;  // of the path
  std::vector<Step> failure_path;
  std::vector<std::string> notes;
  std::optional<std::string> error;
};

// From best to worst.
enum class Verdict : std::uint8_t { holds, partial, unknown, fails };

struct Comparison {
  std::string abstract, refined, property;
  Constants constants;
  Verdict verdict = Verdict::unknown;
  std::optional<double> holds_until, horizon;
  bool continuous = false;
  std::string examined;
  std::string error;  // why the verdict is unknown
};

struct Check {
  std::string component, name;
  bool holds = false;
  Constants constants;
  std::string message;
  std::vector<Step> trace;
};

struct Machine {
  std::string name, refines;
  bool analysed = true;
};

struct Property {
  std::string name, text;
  bool probability = false;
};

struct Input {
  std::string file, sha256;
};

struct Results {
  std::string tool, engine;  // each with its version
  std::vector<Input> inputs;
  std::vector<Machine> machines;
  std::vector<std::string> swept;
  std::vector<Property> properties;
  std::vector<Run> runs;
  std::vector<Comparison> comparisons;
  std::vector<Check> checks;
};

Results read_results(const nlohmann::ordered_json& json);

const Constant* find(const Constants& constants, std::string_view name);
Constants swept_of(Constants constants);
// Whether no constant of the point has another value among the constants.
bool lies_at(const Constants& constants, const Constants& point);
// The property's result at the largest time, if the run has one.
const Result* final_result(const Run& run, std::string_view property);

}  // namespace eb::report
