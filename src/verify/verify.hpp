// Checks, on one finite instance, what Rodin would ask to be proved, and the conditions on control flow.
#pragma once

#include "explorer/dynamics.hpp"

namespace eb::verify {

struct Check {
  std::string component;
  std::string name;  // Rodin's: send/glue/INV
  Span span;
  std::string claim;  // what it says when it fails
  bool holds = true;
  explorer::Trace trace;  // a shortest one to the failure
};

struct Findings {
  std::vector<Check> checks;
  Diagnostics warnings;
};

// The theorems among the context's axioms.
Findings verify_context(const typing::Context& context, const evaluator::Constants& constants, const Budget& budget);
// Explores the machine together with all its abstractions. Throws if a formula is undefined.
Findings verify_machine(const typing::Project& project, const instance::Instance& instance, const Budget& budget);

}  // namespace eb::verify
