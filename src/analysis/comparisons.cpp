// Compares a refinement with its abstraction, and verifies the machines that are compared.
#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "analysis/by_prism.hpp"
#include "analysis/runs.hpp"
#include "analysis/verdict.hpp"

namespace eb::analysis {
namespace {

// One of the two machines, ready to be asked by either engine.
class Side {
 public:
  Side(const Plan& plan, std::size_t system, std::size_t point, const std::string& purpose, const RunOptions& options,
       const Budget& budget)
      : instance(instance_at(plan, system, point, budget)), options_(options), budget_(budget) {
    if (options.engine != Engine::prism) {
      space_.emplace(instance, budget);
    } else {
      job_ = {&instance, translators::translate(instance, {}, budget),
              options.prism_folder / (file_stem(plan, system, point, true) + purpose)};
    }
  }

  Oracle oracle(std::size_t property, double horizon, std::size_t samples) {
    const Direction direction = direction_of(instance.system.properties[property].syntax);
    if (space_) {
      return [curve = std::make_shared<BuiltinCurve>(*space_, property, direction, horizon, samples, budget_)](
                 const std::vector<double>& times) { return curve->at(times); };
    }
    return [this, property, direction](const std::vector<double>& times) {
      budget_.check_time();
      run_prism(options_.prism, std::span(&job_, 1), {{property, direction, times}}, budget_);
      if (job_.failure) throw Error(*job_.failure);
      return job_.answers[0];
    };
  }

  [[nodiscard]] double edges() const { return space_ ? static_cast<double>(space_->model().edges.size()) : 0; }
  // Whether PRISM gets the property by counting steps, and so without an error of its own but rounding.
  [[nodiscard]] bool counts_steps(std::size_t property) const {
    return !instance.system.continuous &&
           std::ranges::find(job_.translation.properties, property, &prism::Property::source)->query.steps;
  }

  const instance::Instance instance;

 private:
  const RunOptions& options_;
  const Budget& budget_;
  std::optional<explorer::Space> space_;
  PrismJob job_;
};

Scrutiny scrutiny_for(const Side& abstract, const Side& refined, std::size_t property, Engine engine) {
  const bool continuous = abstract.instance.system.continuous && refined.instance.system.continuous;
  Scrutiny scrutiny{is_probability(abstract.instance.system.properties[property].syntax), !continuous};
  if (engine == Engine::prism) {
    const bool exact = abstract.counts_steps(property) && refined.counts_steps(property);
    scrutiny.relative_tie = exact ? 1e-9 : 1e-6;
    scrutiny.absolute_tie = exact ? 1e-14 : 1e-9;
    scrutiny.every_step_up_to = 30;
    scrutiny.grid = 40;
    scrutiny.resolution = 1e-6;
    return scrutiny;
  }
  constexpr double affordable_work = 5e9;
  const bool truncated = abstract.instance.system.continuous || refined.instance.system.continuous;
  scrutiny.absolute_tie = truncated ? 1e-25 : 1e-290;
  scrutiny.every_step_up_to =
      std::floor(truncated ? 10'000 : std::clamp(affordable_work / (abstract.edges() + refined.edges()), 1e3, 1e7));
  scrutiny.grid = 2000;
  scrutiny.zooms = 4;
  return scrutiny;
}

void check_same_constants(const instance::Instance& abstract, const instance::Instance& refined) {
  for (const syntax::Formula& constant : abstract.valuation.declared) {
    const bool shared = std::ranges::find(refined.valuation.declared, constant) != refined.valuation.declared.end();
    if (!shared || abstract.valuation.shown(constant) == refined.valuation.shown(constant)) continue;
    reject(constant->span,
           fmt::format("{} and {} cannot be compared: the axioms give them different values of '{}'",
                       abstract.system.name, refined.system.name, constant->text),
           {"help: give it in the study, or analyse just these two machines"});
  }
}

}  // namespace

Json compare(const Plan& plan, const Pair& pair, std::size_t point, const RunOptions& options) {
  const Budget budget = options.fresh_budget();
  const std::string purpose = fmt::format(".compare{}-{}", pair.abstract + 1, pair.refined + 1);
  std::optional<Side> abstract;
  std::optional<Side> refined;
  Json all = Json::array();
  for (const std::size_t property : plan.improved) {
    Json record{{"abstract", plan.systems[pair.abstract].name},
                {"refined", plan.systems[pair.refined].name},
                {"constants", given_constants(plan, point)},
                {"property", plan.properties[property].name.text}};
    or_error(record, [&] {
      if (!abstract) abstract.emplace(plan, pair.abstract, point, purpose, options, budget);
      if (!refined) refined.emplace(plan, pair.refined, point, purpose, options, budget);
      check_same_constants(abstract->instance, refined->instance);
      record["constants"] = constants_json(plan, point, refined->instance.valuation);
      const std::vector<double> times = plan.systems[pair.refined].properties[property].syntax.uses_t()
                                            ? plan.inputs.study.times
                                            : std::vector<double>();
      const double horizon = times.empty() ? 0 : times.back();
      const Scrutiny scrutiny = scrutiny_for(*abstract, *refined, property, options.engine);
      const std::size_t samples = scrutiny.discrete
                                      ? static_cast<std::size_t>(std::min(horizon, scrutiny.every_step_up_to)) + 1
                                      : scrutiny.grid;
      const Verdict verdict = judge(abstract->oracle(property, horizon, samples),
                                    refined->oracle(property, horizon, samples), times, scrutiny);
      record["verdict"] = name_of(verdict.kind);
      if (verdict.kind == Verdict::Kind::partial)
        record["holds_until"] = scrutiny.discrete ? time_json(verdict.holds_until) : Json(verdict.holds_until);
      if (!times.empty()) record["horizon"] = time_json(horizon);
      record["examined"] = verdict.examined;
    });
    all.push_back(std::move(record));
  }
  return {{"comparisons", all}};
}

std::vector<std::function<verify::Findings()>> verifications(const Plan& plan, const instance::Instance& instance,
                                                             const Budget& budget) {
  const typing::Project& project = plan.inputs.project;
  std::vector<std::function<verify::Findings()>> parts;
  for (const std::string& name : instance.system.machine->contexts) {
    parts.emplace_back(
        [&] { return verify::verify_context(*typing::find(project.contexts, name), instance.constants(), budget); });
  }
  parts.emplace_back([&] { return verify::verify_machine(project, instance, budget); });
  return parts;
}

Json conditions(const Plan& plan, std::size_t system, std::size_t point, const RunOptions& options) {
  Json record{{"checks", Json::array()}};
  or_error(record, [&] {
    const Budget budget = options.fresh_budget();
    const instance::Instance instance = instance_at(plan, system, point, budget);
    for (const auto& part : verifications(plan, instance, budget)) {
      or_error(record, [&] {
        for (const verify::Check& check : part().checks) record["checks"].push_back(check_json(check));
      });
    }
  });
  return record;
}

}  // namespace eb::analysis
