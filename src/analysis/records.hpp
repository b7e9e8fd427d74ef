// The pieces of results.json. schemas/results.schema.json describes them.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "analysis/engine.hpp"
#include "analysis/plan.hpp"
#include "verify/verify.hpp"

namespace eb::analysis {

using Json = nlohmann::ordered_json;

Json number_json(double value);
Json time_json(double time);
Json trace_json(const explorer::Trace& trace);
Json check_json(const verify::Check& check);

// The study's values at the point, as far as they are plain without solving anything.
Json given_constants(const Plan& plan, std::size_t point);
// Those, and the instance's own as they were worked out.
Json constants_json(const Plan& plan, std::size_t point, const instance::Valuation& valuation);

// Runs `work`. If that fails, the record gets "error" and "status" instead of what `work` would have added.
void or_error(Json& record, const std::function<void()>& work);

}  // namespace eb::analysis
