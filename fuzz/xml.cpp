// Fuzzes the reading and checking of Rodin projects. Form feeds part the input into the files C0, C1, M0 and M1.
#include <array>
#include <vector>

#include "base/text.hpp"
#include "fuzz/harness.hpp"
#include "reader/reader.hpp"
#include "typing/project.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return eb::fuzz::feed(data, size, [](const std::string& bytes) {
    constexpr std::array names{"C0.buc", "C1.buc", "M0.bum", "M1.bum"};
    std::vector<eb::reader::File> files;
    for (const std::string& part : eb::split(bytes, '\f')) {
      files.push_back({names[files.size() % names.size()], part});
    }
    eb::reader::ReadProject read = eb::reader::read_files(files);
    eb::typing::check(read.components, read.diagnostics);
    return read.diagnostics;
  });
}
