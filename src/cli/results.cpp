#include "cli/results.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/hash.hpp"
#include "base/text.hpp"
#include "cli/version.hpp"

namespace eb::cli {
namespace {

using analysis::Json;
using analysis::Plan;

Json heading(const Plan& plan, const std::string& engine) {
  Json results{{"format", 1},
               {"tool", {{"name", "eb2prism"}, {"version", version}}},
               {"engine", {{"name", engine}, {"version", version}}},
               {"inputs", Json::array()},
               {"machines", Json::array()},
               {"swept", plan.swept},
               {"properties", Json::array()},
               {"runs", Json::array()}};
  const auto add_input = [&](const reader::File& file) {
    results["inputs"].push_back({{"file", file.path.string()}, {"sha256", sha256(file.bytes)}});
  };
  std::ranges::for_each(plan.inputs.files, add_input);
  if (plan.inputs.study_file) add_input(*plan.inputs.study_file);
  for (const typing::Machine& machine : plan.inputs.project.machines) {
    Json& entry = results["machines"].emplace_back(Json{{"name", machine.name.text}});
    if (!machine.refines.empty()) entry["refines"] = machine.refines;
    entry["analysed"] = std::ranges::find(plan.systems, &machine, &instance::System::machine) != plan.systems.end();
  }
  for (const instance::Property& property : plan.systems[0].properties) {
    results["properties"].push_back({{"name", property.name},
                                     {"text", one_line(property.syntax.span.text())},
                                     {"probability", analysis::is_probability(property.syntax)}});
  }
  return results;
}

// A condition that holds is listed once for the whole sweep, and one that fails once for each point.
class Checks {
 public:
  void add(Json check, const Json& constants) {
    const std::string name =
        fmt::format("{}/{}", check["component"].get<std::string>(), check["name"].get<std::string>());
    if (check["holds"]) {
      if (seen_.insert(name).second) holding_.emplace_back(name, std::move(check));
      return;
    }
    failed_.insert(name);
    check["constants"] = constants;
    if (seen_.insert(name + constants.dump()).second) failures_.push_back(std::move(check));
  }

  [[nodiscard]] Json all() const {
    Json list = failures_;
    for (const auto& [name, check] : holding_) {
      if (!failed_.contains(name)) list.push_back(check);
    }
    return list;
  }

 private:
  std::set<std::string> seen_;
  std::set<std::string> failed_;
  std::vector<std::pair<std::string, Json>> holding_;
  Json failures_ = Json::array();
};

}  // namespace

Json results_of(const Plan& plan, const std::string& engine, bool comparing, const std::vector<Task>& tasks,
                std::vector<Json> records) {
  Json results = heading(plan, engine);
  Json comparisons = Json::array();
  Checks checks;
  if (engine != "builtin") results["engine"].erase("version");
  for (std::size_t i = 0; i < tasks.size(); ++i) {
    const Task& task = tasks[i];
    Json& record = records[i];
    const Json constants = analysis::given_constants(plan, task.point);
    if (task.kind == Task::Kind::run) {
      if (record.contains("prism_version")) results["engine"]["version"] = record["prism_version"];
      record.erase("prism_version");
      results["runs"]
          .emplace_back(Json{{"machine", plan.systems[task.subject].name}, {"constants", constants}})
          .update(record);
    } else if (task.kind == Task::Kind::conditions) {
      for (const Json& check : record.value("checks", Json::array())) checks.add(check, constants);
      if (!record.contains("error")) continue;
      checks.add({{"component", plan.systems[task.subject].name},
                  {"name", "verification"},
                  {"holds", false},
                  {"message", "the conditions could not be checked"},
                  {"error", record["error"]},
                  {"status", record["status"]}},
                 constants);
    } else if (record.contains("comparisons")) {
      for (Json& each : record["comparisons"]) comparisons.push_back(std::move(each));
    } else {
      const analysis::Pair& pair = plan.pairs[task.subject];
      for (const std::size_t property : plan.improved) {
        comparisons
            .emplace_back(Json{{"abstract", plan.systems[pair.abstract].name},
                               {"refined", plan.systems[pair.refined].name},
                               {"constants", constants},
                               {"property", plan.properties[property].name.text}})
            .update(record);
      }
    }
  }
  if (comparing) results.update({{"comparisons", comparisons}, {"checks", checks.all()}});
  return results;
}

Status announce(const Json& results) {
  Status status = Status::ok;
  Messages notes;
  Messages errors;
  for (const Json& run : results["runs"]) {
    for (const Json& note : run.value("notes", Json::array())) notes.say(note.get<std::string>());
  }
  for (const char* part : {"runs", "comparisons", "checks"}) {
    if (!results.contains(part)) continue;
    for (const Json& record : results[part]) {
      const auto is_missed = [](const Json& result) { return result.value("value", Json()) == Json(false); };
      const bool missed =
          record.contains("results") && std::any_of(record["results"].begin(), record["results"].end(), is_missed);
      if (missed || !record.value("holds", true) || record.value("verdict", "holds") != "holds")
        status = std::max(status, Status::violated);
      if (!record.contains("error")) continue;
      const std::string text = record["error"];
      errors.say(text.ends_with('\n') ? text : render(Diagnostic{{}, text}));
      status = std::max(status, static_cast<Status>(record["status"].get<int>()));
    }
  }
  return status;
}

}  // namespace eb::cli
