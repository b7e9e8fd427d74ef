#include "analysis/records.hpp"

#include <cmath>
#include <nlohmann/json.hpp>

#include "base/text.hpp"

namespace eb::analysis {
namespace {

Json exact_json(const Rational& number) {
  return number.get_den() == 1 && number.get_num().fits_slong_p() ? Json(number.get_num().get_si())
                                                                  : Json(nearest_double(number));
}

}  // namespace

Json number_json(double value) { return std::isinf(value) ? Json("infinity") : Json(value); }

Json time_json(double time) { return time == std::floor(time) ? Json(static_cast<std::int64_t>(time)) : Json(time); }

Json trace_json(const explorer::Trace& trace) {
  Json steps = Json::array();
  for (const explorer::Step& step : trace) steps.push_back({{"event", step.event}, {"changes", step.changes}});
  return steps;
}

Json check_json(const verify::Check& check) {
  Json record{{"component", check.component}, {"name", check.name}, {"holds", check.holds}};
  if (!check.holds) record.update({{"message", check.claim}, {"trace", trace_json(check.trace)}});
  return record;
}

Json given_constants(const Plan& plan, std::size_t point) {
  Json constants = Json::object();
  for (const study::Definition& given : plan.points[point]) {
    const std::optional<Rational> number = parse_decimal(trimmed(given.text.text()));
    constants[given.name.text] = number ? exact_json(*number) : Json(one_line(given.text.text()));
  }
  return constants;
}

Json constants_json(const Plan& plan, std::size_t point, const instance::Valuation& valuation) {
  Json constants = given_constants(plan, point);
  for (const syntax::Formula& constant : valuation.declared) {
    const bool swept = std::ranges::find(plan.swept, constant->text) != plan.swept.end();
    if (constant->type.is_number() && !swept) {
      constants[constant->text] =
          exact_json(valuation.constants.store->rational(valuation.constants.values.at(constant->text)));
    } else if (!swept) {
      constants[constant->text] = valuation.shown(constant);
    }
  }
  return constants;
}

void or_error(Json& record, const std::function<void()>& work) {
  try {
    work();
  } catch (const Error& error) {
    record.update({{"error", render(error.diagnostics)}, {"status", static_cast<int>(error.status)}});
  } catch (const std::bad_alloc&) {
    record.update({{"error", render(Diagnostic{
                                 {}, "the memory ran out", {"help: use smaller sets or constants, or fewer --jobs"}})},
                   {"status", static_cast<int>(Status::gave_up)}});
  }
}

}  // namespace eb::analysis
