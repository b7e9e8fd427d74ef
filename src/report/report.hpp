// Presents the results of check and compare. Each form is a pure function of results.json.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

namespace eb::report {

// One page that needs no other file and no network.
std::string html(const nlohmann::ordered_json& results);

// One row for each result, after RFC 4180. No cell can be taken for a formula by a spreadsheet.
std::string csv(const nlohmann::ordered_json& results);

// For the terminal: a table for each run, then the verdicts and the failed checks.
std::string table(const nlohmann::ordered_json& results);

}  // namespace eb::report
