// The conditions that concern a machine alone: theorems, feasibility and variants.
#pragma once

#include "verify/frame.hpp"

namespace eb::verify {

class OwnConditions {
 public:
  OwnConditions(const instance::System& system, Frame& frame, Ledger& ledger);

  // Each adds what fails, with the frame holding the state before.
  void check_state(Failures& failures) const;
  void check_firing(const explorer::Firing& firing, const Values& parameters, Failures& failures);
  void check_step(std::size_t event, const Values& after, Failures& failures) const;

 private:
  struct Theorem {
    CheckId id;
    evaluator::Test test;
  };
  struct Variant {
    bool is_set;
    evaluator::Code before;
    evaluator::Code after;
  };
  struct Event {
    std::vector<Value*> parameters;
    std::vector<Theorem> theorems;
    std::optional<CheckId> decreases;
    std::optional<CheckId> natural;
    bool strictly = false;
  };

  CheckId feasibility(std::size_t event, const syntax::Action& action);

  const instance::System& system_;
  Frame& frame_;
  Ledger& ledger_;
  std::vector<Theorem> theorems_;
  std::vector<Variant> variants_;
  std::vector<Event> events_;
};

}  // namespace eb::verify
