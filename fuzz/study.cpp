// Fuzzes the reading of studies.
#include "study/study.hpp"

#include "base/files.hpp"
#include "fuzz/harness.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return eb::fuzz::feed(data, size, [](const std::string& bytes) {
    const eb::study::Study study = eb::study::parse_study(eb::decode("eb2prism.toml", bytes));
    // Rendering a note at each formula shows whether its span lies within its source.
    eb::Diagnostics places;
    for (const eb::Span& formula : formulas_in(study)) {
      if (places.size() < 50) places.push_back({formula, "a formula"});
    }
    for (const eb::study::MachineSettings& machine : study.machines) fingerprint(machine);
    return places;
  });
}
