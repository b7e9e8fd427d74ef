#include "verify/own_conditions.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "evaluator/operations.hpp"

namespace eb::verify {

using syntax::Convergence;
using syntax::Labelled;

OwnConditions::OwnConditions(const instance::System& system, Frame& frame, Ledger& ledger)
    : system_(system), frame_(frame), ledger_(ledger) {
  const typing::Machine& machine = *system.machine;
  const auto theorems = [&](const std::vector<Labelled>& all, const std::string& prefix) {
    std::vector<Theorem> found;
    for (const Labelled& each : all) {
      if (!each.theorem) continue;
      found.push_back({ledger.add(system.name, prefix + each.label.text + "/THM", each.formula->span,
                                  fmt::format("the theorem {} is false", each.label.text)),
                       frame.compiler.test(each.formula)});
    }
    return found;
  };
  theorems_ = theorems(machine.invariants, "");
  for (const Labelled& each : machine.variants) {
    variants_.push_back({!each.formula->type.is_scalar(), frame.compiler.value(each.formula),
                         frame.compiler.value(frame.afterwards(each.formula))});
  }
  for (std::size_t i = 0; i < machine.events.size(); ++i) {
    const evaluator::Compiler::Scope scope(frame.compiler);
    const typing::Event& source = machine.events[i];
    const std::string& name = source.name.text;
    Event& event = events_.emplace_back(Event{frame.bind(source.parameters)});
    event.theorems = theorems(source.guards, name + "/");
    for (const syntax::Action& action : source.actions) {
      if (std::holds_alternative<syntax::BecomesIn>(action.how) ||
          std::holds_alternative<syntax::BecomesSuchThat>(action.how))
        feasibility(i, action);
    }
    if (i == 0 || source.convergence == Convergence::ordinary || source.converges_already || variants_.empty())
      continue;
    event.strictly = source.convergence == Convergence::convergent;
    const Span& span = machine.variants[0].formula->span;
    event.decreases =
        ledger.add(system.name, name + "/VAR", span,
                   fmt::format("{} {} the variant", name, event.strictly ? "does not decrease" : "increases"));
    if (!std::ranges::all_of(variants_, &Variant::is_set))
      event.natural =
          ledger.add(system.name, name + "/NAT", span, fmt::format("the variant is negative where {} fires", name));
  }
}

CheckId OwnConditions::feasibility(std::size_t event, const syntax::Action& action) {
  const std::string& name = system_.events[event].name.text;
  return ledger_.add(system_.name, fmt::format("{}/{}/FIS", name, action.label.text), action.span,
                     fmt::format("the action {} of {} allows no value", action.label.text, name));
}

void OwnConditions::check_state(Failures& failures) const {
  for (const Theorem& theorem : theorems_) {
    if (!theorem.test()) failures.push_back(theorem.id);
  }
}

void OwnConditions::check_firing(const explorer::Firing& firing, const Values& parameters, Failures& failures) {
  const Event& event = events_[firing.event];
  fill(event.parameters, parameters);
  for (const Theorem& theorem : event.theorems) {
    if (!theorem.test()) failures.push_back(theorem.id);
  }
  if (firing.infeasible != nullptr) failures.push_back(feasibility(firing.event, *firing.infeasible));
}

// Several variants are compared in their order, as in a dictionary.
void OwnConditions::check_step(std::size_t index, const Values& after, Failures& failures) const {
  const Event& event = events_[index];
  if (!event.decreases) return;
  frame_.set_after(after);
  const evaluator::Store& store = frame_.compiler.store();
  for (const Variant& variant : variants_) {
    const Value old = variant.before();
    const Value now = variant.after();
    if (old == now) continue;
    if (!variant.is_set && evaluator::is_less(store, old, 0)) failures.push_back(*event.natural);
    if (!(variant.is_set ? evaluator::is_subset(store, now, old) : evaluator::is_less(store, now, old)))
      failures.push_back(*event.decreases);
    return;
  }
  if (event.strictly) failures.push_back(*event.decreases);
}

}  // namespace eb::verify
