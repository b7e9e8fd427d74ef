#include "verify/simulation.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "evaluator/faults.hpp"

namespace eb::verify {

using syntax::Formula;
using syntax::Formulas;
using syntax::Labelled;
using syntax::Names;
using typing::names_in;

struct Simulation::Invariant {
  const Labelled* source;
  evaluator::Test before;
  evaluator::Test after;
};

// An abstract event, as one concrete event sees it.
struct Simulation::Target {
  struct Guard {
    CheckId id;
    Solver so_far;  // with missing parameters, this guard and those before it; else this one alone
  };
  struct Action {
    CheckId id;
    Solver solver;
  };

  std::size_t index = 0;
  std::vector<Value*> parameters;
  std::vector<Value*> missing;  // the parameters that neither the concrete event nor a witness gives
  Solver enabled;
  std::vector<Guard> guards;
  std::vector<std::size_t> open;  // the dropped variables whose new values no witness gives
  Solver effects;
  std::vector<Action> actions;
  std::vector<std::pair<std::size_t, CheckId>> unchanged;
  Failures gluing;  // blamed if no abstract effect keeps the invariants
};

struct Simulation::Event {
  bool initial = false;
  std::vector<Value*> parameters;
  std::vector<CheckId> invariants;
  std::vector<std::pair<std::size_t, CheckId>> unchanged;  // by a new event
  Formulas witnessed;
  std::vector<Value*> witness_cells;
  Solver witnesses;
  std::vector<Target::Guard> feasible;  // each witness with those before it
  std::vector<Target> targets;
};

namespace {

Names assigned_by(const typing::Event& event) {
  Names names;
  for (const syntax::Action& action : event.actions) names.merge(names_in(action.targets));
  return names;
}

Formulas among(const Formulas& identifiers, const Names& names, bool inside) {
  Formulas chosen;
  std::ranges::copy_if(identifiers, std::back_inserter(chosen),
                       [&](const Formula& each) { return names.contains(each->text) == inside; });
  return chosen;
}

Formulas primed(const Formulas& variables) { return syntax::primed_targets({.targets = variables}); }

// After an earlier failure, a formula may well be undefined.
std::vector<Values> leniently(const Solver& solver) {
  try {
    return solver.bounded ? solver.solutions() : std::vector<Values>{{}};
  } catch (const evaluator::Undefined&) {
    return {{}};
  }
}

}  // namespace

Simulation::Simulation(std::span<const typing::Machine* const> chain, Frame& frame, Ledger& ledger)
    : machine_(*chain[0]), abstract_machine_(chain.size() > 1 ? chain[1] : nullptr), frame_(frame), ledger_(ledger) {
  if (abstract_machine_ != nullptr) {
    abstract_ = std::make_unique<Simulation>(chain.subspan(1), frame, ledger);
    dropped_ = among(abstract_machine_->variables, names_in(machine_.variables), false);
  }
  for (const Labelled& each : machine_.invariants) {
    if (!each.theorem)
      invariants_.push_back(
          {&each, frame.compiler.test(each.formula), frame.compiler.test(frame.afterwards(each.formula))});
  }
  for (const typing::Event& event : machine_.events) events_.push_back(compile(event));
}

Simulation::~Simulation() = default;

Simulation::Event Simulation::compile(const typing::Event& source) {
  const evaluator::Compiler::Scope scope(frame_.compiler);
  const std::string& name = source.name.text;
  Event event{name == syntax::initialisation, frame_.bind(source.parameters)};
  Names changed = assigned_by(source);
  Formulas witnessable;
  for (const std::string& refined : source.refines) {
    const typing::Event& abstract = *typing::find(abstract_machine_->events, refined);
    const Formulas moved = event.initial ? dropped_ : among(dropped_, assigned_by(abstract), true);
    changed.merge(names_in(moved));
    for (const Formulas& more : {among(abstract.parameters, names_in(source.parameters), false), primed(moved)}) {
      std::ranges::copy(among(more, names_in(witnessable), false), std::back_inserter(witnessable));
    }
  }
  for (const Invariant& invariant : invariants_) {
    const Labelled& own = *invariant.source;
    event.invariants.push_back(ledger_.add(machine_.name.text, fmt::format("{}/{}/INV", name, own.label.text),
                                           own.formula->span,
                                           fmt::format("{} breaks the invariant {}", name, own.label.text),
                                           event.initial || mentions(own.formula, changed)));
  }
  for (const Formula& variable :
       abstract_&& source.refines.empty() ? among(abstract_machine_->variables, changed, true) : Formulas{}) {
    event.unchanged.emplace_back(
        frame_.index_of(variable->text),
        ledger_.add(machine_.name.text, fmt::format("{}/{}/EQL", name, variable->text), source.name.span,
                    fmt::format("the new event {} changes the abstract variable {}", name, variable->text)));
  }
  // A witness that leaves infinitely many values, as ⊤ does, is of no use; the value is searched for instead.
  Formulas predicates;
  for (const Labelled& witness : source.witnesses) {
    const Formulas own = among(witnessable, free_names(witness.formula), true);
    if (!names_in(own).contains(witness.label.text)) continue;
    Formulas unknowns = event.witnessed;
    std::ranges::copy(among(own, names_in(unknowns), false), std::back_inserter(unknowns));
    predicates.push_back(witness.formula);
    if (!is_bounded(evaluator::plan(unknowns, predicates, frame_.compiler.infinite()))) {
      predicates.pop_back();
      continue;
    }
    event.witnessed = unknowns;
    event.feasible.push_back(
        {ledger_.add(machine_.name.text, fmt::format("{}/{}/WFIS", name, witness.label.text), witness.formula->span,
                     fmt::format("the witness for {} in {} allows no value", witness.label.text, name)),
         Solver(frame_.compiler, unknowns, predicates)});
  }
  event.witnesses = Solver(frame_.compiler, event.witnessed, predicates);
  for (const Formula& each : event.witnessed)
    event.witness_cells.push_back(each->text.ends_with('\'') ? frame_.compiler.cell(each->text)
                                                             : frame_.compiler.bind(each->text));
  for (const std::string& refined : source.refines) {
    event.targets.push_back(compile_target(source, *typing::find(abstract_machine_->events, refined), event.witnessed));
  }
  return event;
}

Simulation::Target Simulation::compile_target(const typing::Event& source, const typing::Event& abstract,
                                              const Formulas& witnessed) {
  evaluator::Compiler& compiler = frame_.compiler;
  const evaluator::Compiler::Scope scope(compiler);
  const std::string& name = source.name.text;
  const std::string& component = machine_.name.text;
  const bool initial = name == syntax::initialisation;
  Target target{static_cast<std::size_t>(&abstract - abstract_machine_->events.data())};
  const Formulas missing =
      among(among(abstract.parameters, names_in(source.parameters), false), names_in(witnessed), false);
  target.missing = frame_.bind(missing);
  for (const Formula& parameter : abstract.parameters) target.parameters.push_back(compiler.cell(parameter->text));
  Formulas guards;
  for (const Labelled& guard : abstract.guards) {
    if (guard.theorem) continue;
    guards.push_back(guard.formula);
    const CheckId id = source.refines.size() > 1
                           ? ledger_.add(component, name + "/MRG", source.name.span,
                                         fmt::format("{} can fire where none of the events that it merges can", name))
                           : ledger_.add(component, fmt::format("{}/{}/GRD", name, guard.label.text), source.name.span,
                                         fmt::format("{} can fire where the guard {} of the abstract {} is false", name,
                                                     guard.label.text, abstract.name.text));
    target.guards.push_back({id, Solver(compiler, missing, missing.empty() ? Formulas{guard.formula} : guards)});
  }

  const Formulas open =
      among(primed(initial ? dropped_ : among(dropped_, assigned_by(abstract), true)), names_in(witnessed), false);
  for (const Formula& each : open) target.open.push_back(frame_.index_of(each->text));
  Formulas effects;
  for (const syntax::Action& action : abstract.actions) {
    const Formulas own = among(primed_targets(action), names_in(open), true);
    target.actions.push_back(
        {ledger_.add(component, fmt::format("{}/{}/SIM", name, action.label.text), source.name.span,
                     fmt::format("{} does what the action {} of the abstract {} cannot", name, action.label.text,
                                 abstract.name.text)),
         Solver(compiler, own, {effects.emplace_back(before_after(action))})});
  }
  // Where the abstraction allows infinitely many values, the gluing invariants must pick them.
  const bool needs_gluing = !is_bounded(evaluator::plan(open, effects, compiler.infinite()));
  for (const Invariant& invariant : invariants_) {
    const Formula later = frame_.afterwards(invariant.source->formula);
    if (!needs_gluing || !mentions(later, names_in(open))) continue;
    effects.push_back(later);
    target.gluing.push_back(
        ledger_.add(component, fmt::format("{}/{}/INV", name, invariant.source->label.text), {}, ""));
  }
  target.effects = Solver(compiler, open, effects);
  // Likewise a parameter that the guards leave infinite is pinned down by what the event does.
  if (!is_bounded(evaluator::plan(missing, guards, compiler.infinite()))) {
    std::ranges::copy_if(effects, std::back_inserter(guards),
                         [&](const Formula& each) { return !mentions(each, names_in(open)); });
  }
  target.enabled = Solver(compiler, missing, guards);
  for (const Formula& variable :
       initial ? Formulas{}
               : among(among(abstract_machine_->variables, assigned_by(source), true), assigned_by(abstract), false)) {
    target.unchanged.emplace_back(
        frame_.index_of(variable->text),
        ledger_.add(component, fmt::format("{}/{}/EQL", name, variable->text), source.name.span,
                    fmt::format("{} changes {}, which the abstract {} leaves alone", name, variable->text,
                                abstract.name.text)));
  }
  return target;
}

void Simulation::check_invariants(const Event& event, Successor& successor) {
  frame_.set_after(successor.after);
  for (std::size_t i = 0; i < invariants_.size(); ++i) {
    try {
      if (!invariants_[i].after() && (event.initial || invariants_[i].before()))
        successor.failures.push_back(event.invariants[i]);
    } catch (const evaluator::Undefined&) {
      if (successor.failures.empty()) throw;
    }
  }
}

Successors Simulation::follow(std::size_t index, const Values& parameters, const Values& after) {
  const Event& event = events_[index];
  Successor plain{after};
  if (event.targets.empty()) {
    for (const auto& [variable, id] : event.unchanged) {
      if (after[variable] != frame_.before[variable]) plain.failures.push_back(id);
    }
    check_invariants(event, plain);
    return {plain};
  }
  fill(event.parameters, parameters);
  frame_.set_after(after);
  const std::vector<Values> witnessed = event.witnesses.solutions();
  if (witnessed.empty()) {
    const auto infeasible = [](const Target::Guard& each) { return each.so_far.solutions().empty(); };
    return {{{}, {std::ranges::find_if(event.feasible, infeasible)->id}}};
  }
  Successors all;
  for (const Values& values : witnessed) {
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (event.witnessed[i]->text.ends_with('\'')) plain.after[frame_.index_of(event.witnessed[i]->text)] = values[i];
    }
    fill(event.witness_cells, values);
    Successors options;
    for (const Target& target : event.targets) match(event, target, plain, options);
    const auto best = std::ranges::min_element(options, {}, [](const Successor& each) { return each.failures.size(); });
    if (!best->failures.empty()) all.push_back(*best);
    std::ranges::copy_if(options, std::back_inserter(all), [](const Successor& each) { return each.failures.empty(); });
  }
  return all;
}

// Adds at least one option. One without `after` says that the abstraction cannot follow at all.
void Simulation::match(const Event& event, const Target& target, const Successor& start, Successors& options) {
  frame_.set_after(start.after);
  const std::vector<Values> enabled = target.enabled.solutions();
  for (const Values& missing : enabled) act(event, target, missing, start, options);
  if (!enabled.empty()) return;
  Successor failed = start;
  for (const Target::Guard& guard : target.guards) {
    if ((failed.failures.empty() || target.missing.empty()) && leniently(guard.so_far).empty())
      failed.failures.push_back(guard.id);
  }
  if (failed.failures.empty()) {
    for (const Target::Action& action : target.actions) failed.failures.push_back(action.id);
  }
  try {
    if (target.missing.empty()) return act(event, target, {}, failed, options);
  } catch (const Error& error) {
    if (error.status == Status::gave_up) throw;  // else an action is undefined, since its guard is false
  }
  options.push_back({{}, failed.failures});
}

void Simulation::act(const Event& event, const Target& target, const Values& missing, Successor start,
                     Successors& options) {
  fill(target.missing, missing);
  frame_.set_after(start.after);
  const Values parameters = read(target.parameters);
  for (const auto& [variable, id] : target.unchanged) {
    if (start.after[variable] != frame_.before[variable]) start.failures.push_back(id);
  }
  const std::vector<Values> effects = target.effects.solutions();
  if (effects.empty()) {
    const std::size_t earlier = start.failures.size();
    for (const Target::Action& action : target.actions) {
      if (leniently(action.solver).empty()) start.failures.push_back(action.id);
    }
    if (start.failures.size() == earlier)
      start.failures.insert(start.failures.end(), target.gluing.begin(), target.gluing.end());
    // The walk goes on only if the dropped variables all have values.
    if (!target.open.empty() || (event.initial && !abstract_machine_->dropped.empty())) start.after.clear();
    if (!start.after.empty()) check_invariants(event, start);
    options.push_back(start);
    return;
  }
  for (const Values& values : effects) {
    Successor own = start;
    for (std::size_t i = 0; i < values.size(); ++i) own.after[target.open[i]] = values[i];
    check_invariants(event, own);
    if (!start.failures.empty() && !event.initial) {
      options.push_back(own);
      continue;
    }
    // What the abstraction does next is not for us to choose, so its failures count for all its successors.
    Successors deeper = abstract_->follow(target.index, parameters, own.after);
    for (const Successor& each : deeper)
      own.failures.insert(own.failures.end(), each.failures.begin(), each.failures.end());
    for (Successor& each : deeper) options.push_back({std::move(each.after), own.failures});
  }
}

}  // namespace eb::verify
