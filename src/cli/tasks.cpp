#include "cli/tasks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <nlohmann/json.hpp>
#include <sstream>

#include "base/hash.hpp"

namespace eb::cli {
namespace {

using analysis::Engine;
using analysis::Json;
using analysis::Plan;

std::string program_hash() {
  std::ostringstream bytes;
  if (!(bytes << std::ifstream("/proc/self/exe", std::ios::binary).rdbuf())) give_up("cannot read /proc/self/exe");
  return sha256(bytes.str());
}

// The program itself is among the inputs, so a result that a later release corrects is not reused.
std::string common_key(const Plan& plan, const analysis::RunOptions& options) {
  const study::Study& study = plan.inputs.study;
  Json parts{program_hash(), static_cast<int>(options.engine), options.prism.arguments, study.times};
  if (options.engine != Engine::builtin) {
    parts.push_back({options.prism.program.string(),
                     std::filesystem::last_write_time(options.prism.program).time_since_epoch().count()});
  }
  for (const reader::File& file : plan.inputs.files)
    parts.push_back({file.path.filename().string(), sha256(file.bytes)});
  for (const study::Definition& property : plan.properties) parts.push_back({property.name.text, property.text.text()});
  for (const study::SetSize& set : study.sets) parts.push_back({set.name.text, set.size});
  return sha256(parts.dump(-1, ' ', false, Json::error_handler_t::replace));
}

std::string machine_key(const Plan& plan, std::size_t system) {
  std::string text =
      fmt::format("{} sees {}", plan.systems[system].name, fmt::join(shared_contexts(plan, system), "\n"));
  for (const typing::Machine* machine : chain_of(plan.inputs.project, *plan.systems[system].machine)) {
    if (const study::MachineSettings* own = typing::find(plan.inputs.study.machines, machine->name.text))
      text += fingerprint(*own);
  }
  return sha256(text);
}

std::vector<batch::Task> keys_of(const Plan& plan, const std::vector<Task>& tasks,
                                 const analysis::RunOptions& options) {
  const std::string common = common_key(plan, options);
  std::vector<std::string> machines;
  for (std::size_t i = 0; i < plan.systems.size(); ++i) machines.push_back(machine_key(plan, i));
  std::vector<batch::Task> keys;
  for (const Task& task : tasks) {
    std::string text = fmt::format("{} {} ", common, static_cast<int>(task.kind));
    if (task.kind == Task::Kind::comparison) {
      const analysis::Pair& pair = plan.pairs[task.subject];
      text += fmt::format("{} {} {}", machines[pair.abstract], machines[pair.refined], fmt::join(plan.improved, ","));
    } else {
      text += machines[task.subject];
    }
    for (const study::Definition& given : plan.points[task.point])
      text += fmt::format(" {}={}:{}", given.name.text, given.text.text().size(), given.text.text());
    keys.push_back({sha256(text)});
  }
  return keys;
}

// PRISM takes a second to start, so a machine's points go to it in a few large groups.
std::vector<batch::Group> groups_for_prism(const std::vector<Task>& tasks, std::span<const std::size_t> pending,
                                           unsigned jobs) {
  constexpr std::size_t most_points = 100;
  const std::size_t size = std::clamp<std::size_t>((pending.size() + jobs - 1) / jobs, 8, most_points);
  std::vector<batch::Group> groups;
  for (const std::size_t index : pending) {
    const Task* last = groups.empty() ? nullptr : &tasks[groups.back().back()];
    const bool joins = last != nullptr && last->kind == Task::Kind::run && tasks[index].kind == Task::Kind::run &&
                       last->subject == tasks[index].subject && groups.back().size() < size;
    (joins ? groups.back() : groups.emplace_back()).push_back(index);
  }
  return groups;
}

// A failure is not kept: it may have been a lack of time or memory, and its message names lines that may move.
batch::Outcome outcome_of(Json record) {
  const auto failed = [](const Json& each) { return each.contains("error"); };
  const Json parts = record.value("comparisons", Json::array());
  const bool keep = !failed(record) && std::none_of(parts.begin(), parts.end(), failed);
  return {std::move(record), keep};
}

}  // namespace

std::vector<Task> tasks_of(const Plan& plan, bool comparing, bool verifying) {
  std::vector<Task> tasks;
  const auto add = [&](Task::Kind kind, std::size_t subject) {
    for (std::size_t point = 0; point < plan.points.size(); ++point) tasks.push_back({kind, subject, point});
  };
  for (std::size_t i = 0; i < plan.systems.size(); ++i) add(Task::Kind::run, i);
  std::set<std::size_t> compared;
  for (std::size_t i = 0; comparing && i < plan.pairs.size(); ++i) {
    add(Task::Kind::comparison, i);
    if (verifying) compared.insert({plan.pairs[i].abstract, plan.pairs[i].refined});
  }
  for (const std::size_t system : compared) add(Task::Kind::conditions, system);
  return tasks;
}

batch::Work work_for(const Plan& plan, const std::vector<Task>& tasks, const analysis::RunOptions& options,
                     unsigned jobs, bool stored) {
  batch::Work work{stored ? keys_of(plan, tasks, options) : std::vector<batch::Task>(tasks.size())};
  if (options.engine != Engine::builtin) {
    work.group = [&tasks, jobs](std::span<const std::size_t> pending) {
      return groups_for_prism(tasks, pending, jobs);
    };
  }
  work.perform = [&](std::span<const std::size_t> group) -> std::vector<batch::Outcome> {
    const Task& first = tasks[group[0]];
    if (first.kind == Task::Kind::comparison)
      return {outcome_of(analysis::compare(plan, plan.pairs[first.subject], first.point, options))};
    if (first.kind == Task::Kind::conditions)
      return {outcome_of(conditions(plan, first.subject, first.point, options))};
    std::vector<std::size_t> points;
    for (const std::size_t index : group) points.push_back(tasks[index].point);
    std::vector<batch::Outcome> outcomes;
    for (Json& record : run(plan, first.subject, points, options)) outcomes.push_back(outcome_of(std::move(record)));
    return outcomes;
  };
  return work;
}

}  // namespace eb::cli
