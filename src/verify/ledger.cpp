#include "verify/ledger.hpp"

namespace eb::verify {

CheckId Ledger::add(const std::string& component, const std::string& name, const Span& span, std::string claim,
                    bool listed) {
  const auto [entry, fresh] = ids_.try_emplace({component, name}, checks_.size());
  if (fresh) {
    checks_.push_back({component, name, span, std::move(claim)});
    listed_.push_back(listed && component == machine_);
  }
  return entry->second;
}

void Ledger::fail(CheckId id, absl::FunctionRef<explorer::Trace()> trace) {
  if (std::exchange(checks_[id].holds, false)) checks_[id].trace = trace();
}

std::vector<Check> Ledger::checks() const {
  std::vector<Check> shown;
  for (CheckId id = 0; id < checks_.size(); ++id) {
    if (listed_[id] || !checks_[id].holds) shown.push_back(checks_[id]);
  }
  return shown;
}

}  // namespace eb::verify
