#include "verify/verify.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "explorer/warnings.hpp"
#include "instance/axioms.hpp"
#include "verify/own_conditions.hpp"
#include "verify/simulation.hpp"
#include "verify/walk.hpp"

namespace eb::verify {
namespace {

class Verifier {
 public:
  Verifier(const typing::Project& project, const instance::Instance& instance, const Budget& budget)
      : system_(instance.system),
        budget_(budget),
        dynamics_(instance, weights_, budget),
        frame_(dynamics_),
        ledger_(system_.name),
        own_(system_, frame_, ledger_),
        simulation_(chain_of(project, *system_.machine), frame_, ledger_),
        walk_(dynamics_, frame_),
        fired_(system_.events.size()) {}

  Findings run() {
    visit(Walk::none);
    for (std::size_t node = 0; node < walk_.nodes.size(); ++node) {
      if (node % 256 == 0) check_budget();
      visit(node);
    }
    check_control_flow(system_, walk_, ledger_);
    return {ledger_.checks(), explorer::never_enabled(system_, fired_)};
  }

 private:
  // A failure, and the step that shows it.
  struct Found {
    CheckId id;
    std::optional<std::uint32_t> firing;
    Values after;
  };

  void check_budget() const {
    budget_.check_time();
    const std::size_t bytes =
        walk_.nodes.size() * (400 + frame_.variables.size() * sizeof(Value)) + 2 * arcs_ * sizeof(Walk::Arc);
    if (bytes + dynamics_.compiler.store().bytes() <= budget_.bytes) return;
    give_up(fmt::format("{} and its abstractions have more states than fit in memory", system_.name),
            {fmt::format("help: use smaller sets and constants, or cut a variable off with machine.{}.bounds; 'check' "
                         "names one that grows",
                         system_.name)});
  }

  void visit(std::size_t node) {
    const bool tainted = node != Walk::none && walk_.nodes[node].tainted;
    found_.clear();
    try {
      expand(node, tainted);
    } catch (Error& error) {
      if (error.status == Status::gave_up) throw;
      if (!tainted && found_.empty()) explorer::blame(std::move(error), walk_.trace_to(node), dynamics_.instance);
    }
    for (const Found& each : found_) {
      // An abstraction is not to blame for a state that only a faulty refinement reaches.
      if (tainted && !ledger_.is_own(each.id)) continue;
      ledger_.fail(each.id, [&] {
        return each.firing ? walk_.trace_through(node, *each.firing, each.after) : walk_.trace_to(node);
      });
    }
    if (walk_.nodes.size() > budget_.states) {
      give_up(fmt::format("{} and its abstractions have more than {} states", system_.name, budget_.states),
              {fmt::format("help: raise --max-states, or cut a variable off with machine.{}.bounds", system_.name)});
    }
  }

  void note(Failures& failures, std::optional<std::uint32_t> firing, std::span<const Value> after) {
    for (const CheckId id : std::exchange(failures, {})) found_.push_back({id, firing, {after.begin(), after.end()}});
  }

  void expand(std::size_t node, bool tainted) {
    const explorer::Moves& moves = walk_.moves_of(node);
    Failures failures;
    if (node != Walk::none) own_.check_state(failures);
    note(failures, std::nullopt, {});
    for (std::uint32_t index = 0; index < moves.firings.size(); ++index) {
      const explorer::Firing& firing = moves.firings[index];
      fired_[firing.event] = true;
      if (node != Walk::none && has_roles()) walk_.nodes[node].enabled.insert(firing.event);
      const auto first = moves.parameters.begin() + firing.parameters;
      const Values parameters(first, first + std::ssize(system_.events[firing.event].parameters));
      own_.check_firing(firing, parameters, failures);
      note(failures, index, {});
      for (std::uint32_t i = moves.first_outcome[firing.first_option]; i < moves.first_outcome[firing.end_option];
           ++i) {
        const std::span<const Value> target = dynamics_.target(i);
        if (!dynamics_.in_bounds(target)) continue;
        Values after = frame_.before;
        std::ranges::copy(target, after.begin());
        own_.check_step(firing.event, after, failures);
        for (Successor& next : simulation_.follow(firing.event, parameters, after)) {
          go_on(node, {firing.event, index}, next, tainted || !failures.empty());
          note(next.failures, index, target);
        }
        note(failures, index, target);
      }
    }
  }

  // Beyond a failure the states may have no end, so only so many of those are visited.
  void go_on(std::size_t node, Walk::Arc arc, const Successor& next, bool tainted) {
    constexpr std::size_t most_tainted = 200'000;
    tainted = tainted || !next.failures.empty();
    if (next.after.size() != frame_.variables.size() || (tainted && tainted_ > most_tainted)) return;
    const std::size_t known = walk_.nodes.size();
    arc.target = walk_.reach(next.after, node, arc.firing, tainted);
    tainted_ += tainted && arc.target == known ? 1 : 0;
    if (node == Walk::none || !has_roles()) return;
    walk_.nodes[node].arcs.push_back(arc);
    ++arcs_;
  }

  [[nodiscard]] bool has_roles() const { return system_.cycle || system_.orchestration; }

  const instance::System& system_;
  const Budget& budget_;
  Weights weights_;
  explorer::Dynamics dynamics_;
  Frame frame_;
  Ledger ledger_;
  OwnConditions own_;
  Simulation simulation_;
  Walk walk_;
  std::vector<bool> fired_;
  std::vector<Found> found_;
  std::size_t tainted_ = 0;
  std::size_t arcs_ = 0;
};

}  // namespace

Findings verify_context(const typing::Context& context, const evaluator::Constants& constants, const Budget& budget) {
  Findings findings;
  for (const syntax::Labelled& each : context.axioms) {
    if (!each.theorem) continue;
    try {
      findings.checks.push_back({context.name.text, each.label.text + "/THM", each.formula->span,
                                 fmt::format("the theorem {} is false", each.label.text),
                                 instance::decide(each.formula, constants, budget)});
    } catch (Error& error) {
      error.diagnostics[0].message += fmt::format(" (in the theorem {})", each.label.text);
      throw;
    }
  }
  return findings;
}

Findings verify_machine(const typing::Project& project, const instance::Instance& instance, const Budget& budget) {
  return Verifier(project, instance, budget).run();
}

}  // namespace eb::verify
