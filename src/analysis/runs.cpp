// One run: the study's properties for one machine at one point.
#include "analysis/runs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <nlohmann/json.hpp>

#include "analysis/by_prism.hpp"
#include "markov/paths.hpp"

namespace eb::analysis {
namespace {

using instance::Instance;

// The study's times, and for a report enough others to draw a smooth curve.
std::vector<double> sampled_times(const Plan& plan, const instance::System& system, const RunOptions& options) {
  std::vector<double> times = plan.inputs.study.times;
  if (!options.for_report || times.empty()) return times;
  const int parts = options.engine == Engine::builtin ? 100 : 20;
  const double horizon = times.back();
  for (int i = 0; i < parts; ++i)
    times.push_back(system.continuous ? horizon * i / parts : std::floor(horizon * i / parts));
  std::ranges::sort(times);
  times.erase(std::unique(times.begin(), times.end()), times.end());
  return times;
}

// Both directions are asked for where the machine may be an mdp; on any other they are one question.
std::vector<Request> requests_for(const instance::System& system, const std::vector<double>& times) {
  std::vector<Request> requests;
  for (std::size_t i = 0; i < system.properties.size(); ++i) {
    const syntax::Property& property = system.properties[i].syntax;
    requests.push_back({i, direction_of(property), property.uses_t() ? times : std::vector<double>{0}});
    if (is_two_sided(property, markov::Type::mdp)) requests.push_back({i, Direction::max, requests.back().times});
  }
  return requests;
}

std::vector<Answers> solve_all(explorer::Space& space, const std::vector<Request>& requests, const Budget& budget) {
  std::vector<Answers> answers;
  for (std::size_t i = 0; i < requests.size(); ++i) {
    const Request& request = requests[i];
    const bool known = i > 0 && requests[i - 1].property == request.property && space.model().type != markov::Type::mdp;
    answers.push_back(known ? answers.back()
                            : BuiltinCurve(space, request.property, request.direction, request.times.back(),
                                           request.times.size(), budget)
                                  .at(request.times));
  }
  return answers;
}

// Failure is a state that is not operational, or if there is none, one that breaks the first property with G.
void add_failure_path(Json& record, explorer::Space& space) {
  markov::StateSet failed = space.operational();
  const std::vector<instance::Property>& properties = space.instance().system.properties;
  const auto always = std::ranges::find(properties, syntax::Property::Path::globally,
                                        [](const instance::Property& each) { return each.syntax.path; });
  if (always != properties.end() && std::find(failed.begin(), failed.end(), false) == failed.end())
    failed = space.satisfying(always->syntax.right);
  failed.flip();
  if (const std::optional<markov::Path> path = likeliest_path(space.model(), failed)) {
    record["failure_path"] = {{"probability", path->probability}, {"steps", trace_json(space.describe(path->edges))}};
  }
}

Json result_json(const instance::Property& property, std::optional<double> time, const Answer& answer,
                 const Answer* most) {
  Json result{{"property", property.name}};
  if (time) result["time"] = time_json(*time);
  if (most != nullptr) {
    result.update({{"min", number_json(answer.value)}, {"max", number_json(most->value)}});
  } else if (property.syntax.threshold) {
    result.update({{"value", meets(property.syntax, answer)}, {"measured", number_json(answer.value)}});
  } else {
    result["value"] = number_json(answer.value);
  }
  if (is_probability(property.syntax) && most == nullptr) result["complement"] = answer.complement;
  return result;
}

Json curve_json(const instance::Property& property, const Request& request, const Answers& answers) {
  Json curve{{"property", property.name}};
  for (std::size_t i = 0; i < answers.size(); ++i) {
    curve["time"].push_back(time_json(request.times[i]));
    curve["value"].push_back(number_json(answers[i].value));
    if (is_probability(property.syntax)) curve["complement"].push_back(answers[i].complement);
  }
  return curve;
}

// PRISM is held to less than the built-in engine: its methods stop when two iterates look alike.
void check_agreement(const Instance& instance, const std::vector<Request>& requests, const std::vector<Answers>& ours,
                     const std::vector<Answers>& theirs) {
  for (std::size_t i = 0; i < requests.size(); ++i) {
    for (std::size_t j = 0; j < ours[i].size(); ++j) {
      const double own = ours[i][j].value;
      const double other = theirs[i][j].value;
      if (own == other || (std::isfinite(own) && std::abs(own - other) <= 1e-6 * own + 1e-9)) continue;
      const instance::Property& property = instance.system.properties[requests[i].property];
      Diagnostic fault{
          {},
          fmt::format("the engines disagree on '{}'{}: the built-in one gives {}, and PRISM {}", property.name,
                      property.syntax.uses_t() ? fmt::format(" at T = {}", requests[i].times[j]) : "", own, other)};
      explain(fault, instance);
      throw Error(Status::violated, fault);
    }
  }
}

class Runs {
 public:
  Runs(const Plan& plan, std::size_t system, const RunOptions& options)
      : plan_(plan),
        index_(system),
        system_(plan.systems[system]),
        options_(options),
        requests_(requests_for(system_, sampled_times(plan, system_, options))) {}

  std::vector<Json> run(std::span<const std::size_t> points) {
    std::deque<Run> runs;
    std::vector<PrismJob> jobs;
    for (const std::size_t point : points) {
      Run& run = runs.emplace_back(Run{{{"machine", system_.name}, {"constants", given_constants(plan_, point)}}});
      or_error(run.record, [&] { begin(run, point, jobs); });
    }
    run_prism(options_.prism, jobs, requests_, options_.budget);
    std::vector<Json> records;
    auto job = jobs.begin();
    for (Run& run : runs) {
      if (!run.record.contains("error"))
        or_error(run.record, [&] { finish(run, options_.engine == Engine::builtin ? nullptr : &*job++); });
      records.push_back(std::move(run.record));
    }
    return records;
  }

 private:
  struct Run {
    Json record;
    std::optional<Instance> instance;
    Facts facts;
    std::vector<Answers> answers;
    Json extras = Json::object();
  };

  void begin(Run& run, std::size_t point, std::vector<PrismJob>& jobs) const {
    const Budget budget = options_.fresh_budget();
    const Instance& instance = run.instance.emplace(instance_at(plan_, index_, point, budget));
    run.record["constants"] = constants_json(plan_, point, instance.valuation);
    if (options_.engine != Engine::prism) {
      explorer::Space space(instance, budget);
      run.facts = {space.model().type, space.valuations(), space.warnings()};
      run.answers = solve_all(space, requests_, budget);
      if (options_.for_report) add_failure_path(run.extras, space);
    }
    if (options_.engine == Engine::builtin) return;
    jobs.push_back({&instance, translators::translate(instance, {plan_.swept.begin(), plan_.swept.end()}, budget),
                    options_.prism_folder / file_stem(plan_, index_, point, true)});
  }

  void finish(Run& run, const PrismJob* job) const {
    if (job != nullptr && job->failure) throw Error(*job->failure);
    if (options_.engine == Engine::both) check_agreement(*run.instance, requests_, run.answers, job->answers);
    const bool by_prism = options_.engine == Engine::prism;
    const Facts& facts = by_prism ? job->facts : run.facts;
    const instance::Valuation& valuation = run.instance->valuation;
    Json& record = run.record;
    record.update({{"solved", Json::array()},
                   {"sets", Json::object()},
                   {"clock", system_.continuous ? "continuous" : "discrete"},
                   {"type", name_of(facts.type)},
                   {"states", facts.states},
                   {"results", Json::array()}});
    for (const syntax::Formula& constant : valuation.declared) {
      if (valuation.solved.contains(constant->text)) record["solved"].push_back(constant->text);
    }
    for (const auto& [set, elements] : valuation.constants.carriers) record["sets"][set] = elements.size();
    add_results(record, by_prism ? job->answers : run.answers, facts.type);
    record.update(run.extras);
    for (const Diagnostics* notes : {&valuation.notes, &facts.notes}) {
      for (const Diagnostic& note : *notes) record["notes"].push_back(render(note));
    }
    if (job != nullptr) record["prism_version"] = job->facts.version;
  }

  void add_results(Json& record, const std::vector<Answers>& answers, markov::Type type) const {
    const std::vector<double>& listed = plan_.inputs.study.times;
    for (std::size_t i = 0; i < requests_.size(); ++i) {
      const Request& request = requests_[i];
      if (i > 0 && requests_[i - 1].property == request.property) continue;
      const instance::Property& property = system_.properties[request.property];
      const bool timed = property.syntax.uses_t();
      for (std::size_t j = 0; j < request.times.size(); ++j) {
        if (timed && !std::ranges::binary_search(listed, request.times[j])) continue;
        record["results"].push_back(result_json(property, timed ? std::optional(request.times[j]) : std::nullopt,
                                                answers[i][j],
                                                is_two_sided(property.syntax, type) ? &answers[i + 1][j] : nullptr));
      }
      if (timed && options_.for_report) record["curves"].push_back(curve_json(property, request, answers[i]));
    }
  }

  const Plan& plan_;
  std::size_t index_;
  const instance::System& system_;
  const RunOptions& options_;
  std::vector<Request> requests_;
};

}  // namespace

Budget RunOptions::fresh_budget() const {
  Budget fresh = budget;
  fresh.start = std::chrono::steady_clock::now();
  return fresh;
}

std::vector<Json> run(const Plan& plan, std::size_t system, std::span<const std::size_t> points,
                      const RunOptions& options) {
  return Runs(plan, system, options).run(points);
}

}  // namespace eb::analysis
