// Fuzzes the reading of properties.
#include "base/files.hpp"
#include "fuzz/harness.hpp"
#include "reader/property_parser.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return eb::fuzz::feed(data, size, [](const std::string& bytes) {
    eb::reader::parse_property(eb::whole(eb::decode("eb2prism.toml", bytes)));
    return eb::Diagnostics{};
  });
}
