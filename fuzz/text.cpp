// Fuzzes the reading and checking of text models.
#include "fuzz/harness.hpp"
#include "reader/reader.hpp"
#include "typing/project.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return eb::fuzz::feed(data, size, [](const std::string& bytes) {
    eb::reader::ReadProject read = eb::reader::read_files({{"model.eventb", bytes}});
    eb::typing::check(read.components, read.diagnostics);
    return read.diagnostics;
  });
}
