// Results to present, made from closed forms.
#pragma once

#include <cmath>
#include <nlohmann/json.hpp>

namespace eb::report {

using Json = nlohmann::ordered_json;

inline Json redundancy_run(const std::string& machine, double p) {
  const auto unreliability = [&](double time) {
    const double q = -std::expm1(time * std::log(p));
    return machine == "Single" ? q : q * q * (3 - 2 * q);
  };
  Json run = Json::parse(R"({"solved": ["N"], "sets": {"S": 2}, "clock": "discrete", "type": "dtmc", "states": 16,
      "failure_path": {"probability": 0.01, "steps": [{"event": "read", "changes": "m1 = 0, m2 = 0"},
                                                      {"event": "vote", "changes": "ok = FALSE"}]}})");
  run["machine"] = machine;
  run["constants"] = {{"N", 3}, {"p", p}};
  for (const int time : {1, 250'000, 500'000}) {
    const double q = unreliability(time);
    run["results"].push_back({{"property", "reliability"}, {"time", time}, {"value", 1 - q}, {"complement", q}});
  }
  run["results"].push_back({{"property", "mttf"}, {"value", (machine == "Single" ? 1 : 5.0 / 6) / (1 - p)}});
  Json curve{{"property", "reliability"}};
  for (int time = 0; time <= 500'000; time += 4000) {
    curve["time"].push_back(time);
    curve["value"].push_back(1 - unreliability(time));
    curve["complement"].push_back(unreliability(time));
  }
  run["curves"].push_back(curve);
  return run;
}

// One module against three with a voter. At the first point, p = 0.999998, the curves cross after 346573.
inline Json redundancy(int points) {
  Json results = Json::parse(R"({"format": 1, "tool": {"name": "eb2prism", "version": "0.1.0"},
      "engine": {"name": "builtin"},
      "inputs": [{"file": "tmr.eventb", "sha256": "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"}],
      "machines": [{"name": "Single", "analysed": true}, {"name": "TMR", "refines": "Single", "analysed": true}],
      "properties": [{"name": "reliability", "text": "Pmin=? [ G<=T \"operational\" ]", "probability": true},
                     {"name": "mttf", "text": "R{\"time\"}min=? [ F !\"operational\" ]", "probability": false}]})");
  if (points > 1) results["swept"] = {"p"};
  for (int i = 0; i < points; ++i) {
    const double p = (999'998e4 + i * 10'000.0 / points) / 1e10;
    for (const char* machine : {"Single", "TMR"}) results["runs"].push_back(redundancy_run(machine, p));
    const double until = std::floor(std::log(0.5) / std::log(p));
    Json comparison = Json::parse(R"({"abstract": "Single", "refined": "TMR", "property": "reliability",
        "verdict": "holds", "horizon": 500000, "examined": "every iteration up to 500000"})");
    comparison["constants"] = {{"p", p}};
    if (until < 500'000) comparison.update({{"verdict", "partial"}, {"holds_until", until}});
    results["comparisons"].push_back(comparison);
  }
  return results;
}

// No curves, and all that is not a plain number: a range, a bound, infinity, a failed run and a failed check.
inline Json oddities() {
  return Json::parse(R"({"swept": ["q", "mode"], "engine": {"name": "prism", "version": "4.9"},
      "machines": [{"name": "Top", "analysed": false}, {"name": "M", "refines": "Top"}],
      "properties": [{"name": "<b>x", "text": "P=? [ F<=T {a<b} ]", "probability": true},
                     {"name": "=1+1", "text": "P>=0.7 [ G<=T \"operational\" ]"}, {"name": "mttf"}],
      "runs": [
        {"machine": "M", "constants": {"q": -1, "mode": "{a, b}"}, "type": "mdp", "states": 3, "clock": "discrete",
         "notes": ["m.eventb:3:1: warning: <i>x is not initialised"],
         "results": [{"property": "<b>x", "time": 5, "min": 0.25, "max": 0.5},
                     {"property": "<b>x", "time": 10, "min": 0.30000000000000004, "max": 0.999999999},
                     {"property": "=1+1", "time": 5, "value": true, "measured": 0.75},
                     {"property": "=1+1", "time": 10, "value": false, "measured": 0.5},
                     {"property": "mttf", "value": "infinity"}]},
        {"machine": "M", "constants": {"q": 2, "mode": "{a, b}"}, "status": 2,
         "error": "m.eventb:9:4: error: the probabilities of \"e\" sum to 1.1\n    9 | <u>x\n"}],
      "comparisons": [{"abstract": "Top", "refined": "M", "constants": {"q": 2}, "property": "<b>x",
                       "error": "a run failed"}],
      "checks": [{"component": "M", "name": "send/glue/INV", "holds": false, "message": "<s>n is 4",
                  "trace": [{"event": "send", "changes": "n = 4"}]},
                 {"component": "M", "name": "send/type/INV", "holds": true}]})");
}

}  // namespace eb::report
