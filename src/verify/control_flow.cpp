// The conditions on cyclic systems and on service orchestration.
#include <algorithm>
#include <numeric>

#include "verify/walk.hpp"

namespace eb::verify {
namespace {

using instance::EventSet;

EventSet joined(EventSet a, const EventSet& b) {
  a.insert(b.begin(), b.end());
  return a;
}

EventSet all_in(const std::vector<EventSet>& groups) {
  return std::accumulate(groups.begin(), groups.end(), EventSet(), joined);
}

class ControlFlow {
 public:
  ControlFlow(const instance::System& system, Walk& walk, Ledger& ledger)
      : system_(system), walk_(walk), ledger_(ledger) {}

  void cycle(const instance::Roles& roles) {
    EventSet added;
    for (std::size_t i = 1; i < system_.events.size(); ++i) {
      if (!roles.in.contains(i) && !roles.out.contains(i) && !roles.body.contains(i)) added.insert(i);
    }
    const EventSet work = joined(roles.body, added);
    const CheckId first = condition("CYC1", "the cycle's first event is not enabled at the start");
    for (const std::size_t node : walk_.initial) {
      if (!enables(node, roles.in)) ledger_.fail(first, [&] { return walk_.trace_to(node); });
    }
    leads_to(condition("CYC2", "after the cycle's first event, neither its body nor a new event is enabled"), roles.in,
             work);
    leads_to(condition("CYC3", "after a new event, neither the cycle's body nor a new event is enabled"), added, work);
    leads_to(condition("CYC4", "after the cycle's body, its last event is not enabled"), roles.body, roles.out);
    steps(condition("CYC5", "after the cycle's last event, something other than its first is enabled"), roles.out,
          [&](std::size_t, const Walk::Arc& arc) {
            return enables(arc.target, roles.in) || walk_.nodes[arc.target].enabled.empty();
          });
    exclusive(condition("CYC6", "two of the cycle's first event, body and last event are enabled together"),
              {roles.in, roles.out, roles.body});
    exclusive(condition("CYC7", "a new event is enabled together with the cycle's first or last"),
              {joined(roles.in, roles.out), added});
  }

  void orchestration(const instance::Roles& roles) {
    const EventSet& director = roles.body;
    std::vector<EventSet> stages;
    std::ranges::transform(roles.stages, std::back_inserter(stages), all_in);
    const EventSet services = all_in(stages);
    leads_to(condition("REQ1", "after a request comes in, the director is not enabled"), roles.in, director);
    leads_to(condition("REQ2", "after a reply goes out, no request can come in"), roles.out, roles.in);
    const CheckId third =
        condition("REQ3", "a request or reply is enabled together with the other, the director or a subservice");
    exclusive(third, {roles.in, roles.out, director});
    exclusive(third, {joined(roles.in, roles.out), services});
    exclusive(condition("REQ4", "two stages are enabled together"), stages);
    const CheckId fifth = condition("REQ5", "after a subservice, neither its stage nor the director is enabled");
    const CheckId sixth =
        condition("REQ6", "after a stage, the director leads neither to that stage, nor to the next, nor to a reply");
    const CheckId seventh = condition("REQ7", "a subservice disables the director");
    const CheckId eighth = condition("REQ8", "two subservices of a stage give different results in different orders");
    const CheckId ninth = condition("REQ9", "a subservice disables another of its stage");
    steps(seventh, services, [&](std::size_t source, const Walk::Arc& arc) {
      return !enables(source, director) || enables(arc.target, director);
    });
    for (std::size_t i = 0; i < stages.size(); ++i) {
      leads_to(fifth, stages[i], joined(stages[i], director));
      directs(sixth, stages[i], director,
              joined(joined(stages[i], roles.out), i + 1 < stages.size() ? stages[i + 1] : EventSet()));
      for (const EventSet& one : roles.stages[i]) {
        for (const EventSet& other : roles.stages[i]) {
          if (&one != &other) independent(eighth, ninth, one, other);
        }
      }
    }
  }

 private:
  CheckId condition(const std::string& name, std::string claim) {
    return ledger_.add(system_.name, name, system_.machine->name.span, std::move(claim));
  }

  [[nodiscard]] bool enables(std::size_t node, const EventSet& events) const {
    return std::ranges::any_of(walk_.nodes[node].enabled, [&](std::size_t event) { return events.contains(event); });
  }

  void steps(CheckId id, const EventSet& events, const std::function<bool(std::size_t, const Walk::Arc&)>& is_right) {
    for (std::size_t node = 0; node < walk_.nodes.size(); ++node) {
      for (const Walk::Arc& arc : walk_.nodes[node].arcs) {
        if (events.contains(arc.event) && !is_right(node, arc))
          ledger_.fail(id, [&] { return walk_.trace_through(node, arc.firing, *walk_.nodes[arc.target].values); });
      }
    }
  }

  void leads_to(CheckId id, const EventSet& events, const EventSet& next) {
    steps(id, events, [&](std::size_t, const Walk::Arc& arc) { return enables(arc.target, next); });
  }

  void exclusive(CheckId id, const std::vector<EventSet>& groups) {
    for (std::size_t node = 0; node < walk_.nodes.size(); ++node) {
      if (std::ranges::count_if(groups, [&](const EventSet& group) { return enables(node, group); }) > 1)
        ledger_.fail(id, [&] { return walk_.trace_to(node); });
    }
  }

  void directs(CheckId id, const EventSet& stage, const EventSet& director, const EventSet& next) {
    for (std::size_t node = 0; node < walk_.nodes.size(); ++node) {
      for (const Walk::Arc& served : walk_.nodes[node].arcs) {
        for (const Walk::Arc& arc :
             stage.contains(served.event) ? std::span(walk_.nodes[served.target].arcs) : std::span<Walk::Arc>()) {
          if (!director.contains(arc.event) || enables(arc.target, next)) continue;
          ledger_.fail(id, [&] {
            explorer::Trace trace = walk_.trace_through(node, served.firing, *walk_.nodes[served.target].values);
            trace.push_back(walk_.trace_through(served.target, arc.firing, *walk_.nodes[arc.target].values).back());
            return trace;
          });
        }
      }
    }
  }

  void independent(CheckId commute, CheckId stays_enabled, const EventSet& one, const EventSet& other) {
    steps(commute, one, [&](std::size_t source, const Walk::Arc&) {
      return !enables(source, other) || results(source, one, other) == results(source, other, one);
    });
    steps(stays_enabled, one, [&](std::size_t source, const Walk::Arc& arc) {
      return !enables(source, other) || enables(arc.target, other);
    });
  }

  [[nodiscard]] std::set<std::size_t> results(std::size_t source, const EventSet& first, const EventSet& second) const {
    std::set<std::size_t> ends;
    for (const Walk::Arc& one : walk_.nodes[source].arcs) {
      for (const Walk::Arc& two : walk_.nodes[one.target].arcs) {
        if (first.contains(one.event) && second.contains(two.event)) ends.insert(two.target);
      }
    }
    return ends;
  }

  const instance::System& system_;
  Walk& walk_;
  Ledger& ledger_;
};

}  // namespace

void check_control_flow(const instance::System& system, Walk& walk, Ledger& ledger) {
  if (system.cycle) ControlFlow(system, walk, ledger).cycle(*system.cycle);
  if (system.orchestration) ControlFlow(system, walk, ledger).orchestration(*system.orchestration);
}

}  // namespace eb::verify
