// Follows a step of a machine in each of its abstractions, and notes the conditions that it breaks.
#pragma once

#include "verify/frame.hpp"

namespace eb::verify {

// The values of all variables after the step, the dropped ones included.
struct Successor {
  Values after;
  Failures failures;
};
using Successors = std::vector<Successor>;

class Simulation {
 public:
  // `chain` is the machine and then its abstractions.
  Simulation(std::span<const typing::Machine* const> chain, Frame& frame, Ledger& ledger);
  Simulation(const Simulation&) = delete;
  Simulation& operator=(const Simulation&) = delete;
  ~Simulation();

  // The frame holds the state before. In `after`, the dropped variables still have their old values.
  // Every value that a witness allows gives a successor; without a witness, those that break nothing do.
  Successors follow(std::size_t event, const Values& parameters, const Values& after);

 private:
  struct Invariant;
  struct Target;
  struct Event;

  Event compile(const typing::Event& source);
  Target compile_target(const typing::Event& source, const typing::Event& abstract, const syntax::Formulas& witnessed);
  void check_invariants(const Event& event, Successor& successor);
  void match(const Event& event, const Target& target, const Successor& start, Successors& options);
  void act(const Event& event, const Target& target, const Values& missing, Successor start, Successors& options);

  const typing::Machine& machine_;
  const typing::Machine* abstract_machine_;
  Frame& frame_;
  Ledger& ledger_;
  std::unique_ptr<Simulation> abstract_;
  syntax::Formulas dropped_;  // by this refinement
  std::vector<Invariant> invariants_;
  std::vector<Event> events_;
};

}  // namespace eb::verify
