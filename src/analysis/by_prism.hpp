// Computes with PRISM, and makes sure that a model's faults do not pass unnoticed.
#pragma once

#include "analysis/engine.hpp"
#include "driver/driver.hpp"

namespace eb::analysis {

// One instance on its way through PRISM.
struct PrismJob {
  const instance::Instance* instance = nullptr;
  translators::Translation translation;
  std::filesystem::path stem;  // of its files
  Facts facts;
  std::vector<Answers> answers;
  std::optional<Error> failure;
};

// Answers the requests for each job. Jobs that share a model share a start, under the first one's stem.
void run_prism(const driver::Prism& prism, std::span<PrismJob> jobs, const std::vector<Request>& requests,
               const Budget& budget);

}  // namespace eb::analysis
