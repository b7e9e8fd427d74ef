// Lays a plan out as the tasks of a batch, each under a hash of all that affects it.
#pragma once

#include "analysis/runs.hpp"
#include "batch/batch.hpp"

namespace eb::cli {

struct Task {
  enum class Kind : std::uint8_t { run, comparison, conditions };
  Kind kind = Kind::run;
  std::size_t subject = 0;  // a system, or a pair
  std::size_t point = 0;
};

// The runs come first, in the order of the results.
std::vector<Task> tasks_of(const analysis::Plan& plan, bool comparing, bool verifying);

// It refers to its arguments. Without `stored`, the keys are left empty.
batch::Work work_for(const analysis::Plan& plan, const std::vector<Task>& tasks, const analysis::RunOptions& options,
                     unsigned jobs, bool stored);

}  // namespace eb::cli
