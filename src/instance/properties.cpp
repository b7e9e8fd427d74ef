// Ties the study's properties to one system.
#include <fmt/format.h>

#include <algorithm>

#include "instance/study_formulas.hpp"
#include "instance/system.hpp"
#include "reader/property_parser.hpp"

namespace eb::instance {
namespace {

using syntax::Formula;
using syntax::Op;
using Path = syntax::Property::Path;

Formula without_braces(const System& system, const Formula& formula) {
  if (formula->op == Op::label) return within_bounds(system, formula->args[0]);
  syntax::Formulas args;
  for (const Formula& arg : formula->args) args.push_back(without_braces(system, arg));
  return with_args(formula, args);
}

std::size_t reward_index(const System& system, const syntax::Property& property) {
  if (!property.reward) {
    if (system.rewards.size() <= 2) return system.rewards.size() - 1;
    reject(property.span, fmt::format("{} has several rewards", system.name), {R"(help: name one, as in R{"time"}=?)"});
  }
  const syntax::Name& name = *property.reward;
  if (const Reward* found = typing::find(system.rewards, name.text)) return found - system.rewards.data();
  reject(name.span, fmt::format("{} has no reward \"{}\"", system.name, name.text),
         suggest(name.text, typing::names_of(system.rewards)));
}

void check_rates(const System& system) {
  Diagnostics faults;
  for (const Event& event : std::span(system.events).subspan(1)) {
    if (event.immediate || event.rate || std::ranges::any_of(event.actions, &Action::is_probabilistic)) continue;
    faults.push_back({event.name.span,
                      fmt::format("the event {} of {} has no rate", event.name.text, system.name),
                      {fmt::format("help: under [machine.{0}], set events.{1}.rate or events.{1}.immediate",
                                   system.name, event.name.text)}});
  }
  if (!faults.empty()) throw Error(Status::bad_input, faults);
}

}  // namespace

void add_properties(System& system, const typing::Project& project, const std::vector<study::Definition>& properties,
                    const syntax::Formulas& study_constants) {
  if (system.continuous) check_rates(system);
  StudyFormulas formulas(project, *system.machine, study_constants);
  formulas.allow_label(operational_label);
  formulas.allow_label(out_of_bounds_label);
  for (const Label& label : system.labels) formulas.allow_label(label.name.text);
  for (const study::Definition& definition : properties) {
    Property property{definition.name.text, reader::parse_property(definition.text)};
    syntax::Property& parsed = property.syntax;
    for (Formula* state : {&parsed.left, &parsed.right}) {
      if (*state) *state = without_braces(system, formulas.typed(*state, std::nullopt));
    }
    if (parsed.time && !parsed.uses_t()) parsed.time = formulas.over_constants(parsed.time, syntax::Type::real());
    if (parsed.op == syntax::Property::Operator::reward) property.reward = reward_index(system, parsed);
    system.properties.push_back(std::move(property));
  }
}

bool involves_time(const System& system, const Property& property) {
  const syntax::Property& parsed = property.syntax;
  return parsed.time || parsed.path == Path::long_run ||
         (parsed.op == syntax::Property::Operator::reward && !system.rewards[property.reward].of_states.empty());
}

}  // namespace eb::instance
