// Joins the records of a batch into results.json, and reads the exit status from that.
#pragma once

#include "cli/console.hpp"
#include "cli/tasks.hpp"

namespace eb::cli {

analysis::Json results_of(const analysis::Plan& plan, const std::string& engine, bool comparing,
                          const std::vector<Task>& tasks, std::vector<analysis::Json> records);

// Shows the errors and notes in the results. The status is the highest that any part of them calls for.
Status announce(const analysis::Json& results);

}  // namespace eb::cli
