// The list of conditions. Each keeps its first failure, which a breadth-first walk makes a shortest one.
#pragma once

#include "verify/verify.hpp"

namespace eb::verify {

using CheckId = std::size_t;
using Failures = std::vector<CheckId>;

class Ledger {
 public:
  explicit Ledger(std::string machine) : machine_(std::move(machine)) {}

  // A condition that is not `listed`, or belongs to an abstraction, is reported only if it fails.
  CheckId add(const std::string& component, const std::string& name, const Span& span, std::string claim,
              bool listed = true);
  void fail(CheckId id, absl::FunctionRef<explorer::Trace()> trace);
  [[nodiscard]] bool is_own(CheckId id) const { return checks_[id].component == machine_; }
  [[nodiscard]] std::vector<Check> checks() const;

 private:
  std::string machine_;
  std::vector<Check> checks_;
  std::vector<bool> listed_;
  std::map<std::pair<std::string, std::string>, CheckId> ids_;
};

}  // namespace eb::verify
