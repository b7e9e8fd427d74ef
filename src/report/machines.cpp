// The tables of the report: each machine's values and likeliest failure, and what is needed to repeat them.
#include <algorithm>
#include <map>
#include <set>

#include "report/sections.hpp"

namespace eb::report {
namespace {

using Runs = std::vector<const Run*>;

Runs runs_of(const Results& results, const Machine& machine) {
  Runs runs;
  for (const Run& run : results.runs) {
    if (run.machine == machine.name) runs.push_back(&run);
  }
  return runs;
}

Html failure_path(const Run& run) {
  if (run.failure_path.empty()) return {};
  const Html chance =
      run.failure_probability ? markup(", with probability {}", number_text(*run.failure_probability)) : Html{};
  return markup("<div><p>The likeliest sequence of events that ends in failure{}:</p>{}</div>", chance,
                steps_of(run.failure_path));
}

Html run_details(const Run& run) {
  constexpr std::size_t most_open_rows = 30;
  const std::string point = constants_text(swept_of(run.constants));
  const Html heading = point.empty() ? Html{} : markup("<h4>{}</h4>", point);
  if (run.error) return markup("<div class=\"run\">{}<pre>{}</pre></div>\n", heading, *run.error);
  const Grid timed = timed_values(run);
  Html values = table_of(timed);
  if (timed.rows.size() > most_open_rows)
    values = folded("The values at " + counted(timed.rows.size(), "time"), values);
  values += table_of(timeless_values(run));
  return markup("<div class=\"run\">{}<div class=\"columns\"><div>{}</div>{}</div></div>\n", heading, values,
                failure_path(run));
}

// One row for each point, with the values at the largest time.
Grid overview(const Results& results, const Runs& runs) {
  Grid grid{{"constants", "model"}};
  for (const Property& property : results.properties) grid.header.push_back(property.name);
  for (const Run* run : runs) {
    Constants own = run->constants;
    std::erase_if(own, [](const Constant& constant) { return !constant.swept && !constant.solved; });
    Row row{constants_text(own), run->error ? "failed: " + headline(*run->error) : model_text(*run)};
    for (const Property& property : results.properties) {
      const Result* last = final_result(*run, property.name);
      if (last != nullptr && last->time) grid.header[row.size()] = property.name + " at T = " + time_text(*last->time);
      row.push_back(last != nullptr ? result_text(*last) : "");
    }
    grid.rows.push_back(std::move(row));
  }
  return grid;
}

// Each text once, in the order of first appearance.
struct Distinct {
  void add(const std::string& text) {
    if (!text.empty() && seen.insert(text).second) texts.push_back(text);
  }
  [[nodiscard]] std::string summary() const {
    if (texts.size() <= 8) return fmt::format("{}", fmt::join(texts, ", "));
    return fmt::format("{}, {}, …, {} ({} values)", texts[0], texts[1], texts.back(), texts.size());
  }

  std::set<std::string> seen;
  Row texts;
};

Html notes_of(const Runs& runs) {
  constexpr std::size_t most = 10;
  Distinct notes;
  for (const Run* run : runs) {
    for (const std::string& note : run->notes) notes.add(note);
  }
  Html shown;
  for (const std::string& note : spread(notes.texts, most)) shown += markup("<pre>{}</pre>", note);
  if (notes.texts.size() > most) shown += markup("<p>results.json has {} more notes.</p>", notes.texts.size() - most);
  return shown;
}

std::string summary_of(const std::map<std::string, Distinct>& constants) {
  Row parts;
  for (const auto& entry : constants) parts.push_back(entry.first + " = " + entry.second.summary());
  return parts.empty() ? "none" : fmt::format("{}", fmt::join(parts, "; "));
}

Row instance_row(const Runs& runs) {
  std::map<std::string, Distinct> given;
  std::map<std::string, Distinct> solved;
  std::map<std::string, Distinct> sets;
  Distinct types;
  Distinct states;
  for (const Run* run : runs) {
    for (const Constant& constant : run->constants)
      (constant.solved ? solved : given)[constant.name].add(constant.text);
    for (const Constant& set : run->sets) sets["card(" + set.name + ")"].add(set.text);
    types.add(run->type);
    states.add(run->states);
  }
  return {runs.front()->machine, summary_of(given), summary_of(solved),
          summary_of(sets),      types.summary(),   states.summary()};
}

}  // namespace

Html machine_details(const Results& results, const Selection& selection) {
  Html body;
  for (const Machine& machine : results.machines) {
    const Runs runs = runs_of(results, machine);
    if (runs.empty()) continue;
    body += markup("<h3>{}</h3>{}", machine.name, notes_of(runs));
    if (runs.size() > 1) body += folded(fmt::format("All {} points", runs.size()), table_of(overview(results, runs)));
    for (const Run* run : runs) {
      const auto is_its_point = [&](const Constants& point) { return lies_at(run->constants, point); };
      if (std::ranges::any_of(selection.points, is_its_point)) body += run_details(*run);
    }
  }
  return body.text.empty() ? body : markup("{}{}", selection_note(selection), body);
}

Html provenance(const Results& results) {
  Grid properties{{"property", "definition"}};
  for (const Property& property : results.properties) properties.rows.push_back({property.name, property.text});
  Grid instances{{"machine", "constants given", "solved from the axioms", "carrier sets", "model", "states"}};
  for (const Machine& machine : results.machines) {
    if (const Runs runs = runs_of(results, machine); !runs.empty()) instances.rows.push_back(instance_row(runs));
  }
  Grid inputs{{"input", "SHA-256"}};
  for (const Input& input : results.inputs) inputs.rows.push_back({input.file, input.sha256});
  return markup(
      "<p>Made by <b>{}</b> with the engine <b>{}</b>. The results hold for these constants and sizes of sets, "
      "and say nothing about others.</p>{}<div class=\"literal\">{}{}</div>",
      results.tool, results.engine, table_of(instances), table_of(properties), table_of(inputs));
}

}  // namespace eb::report
