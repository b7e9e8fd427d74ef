// What the fuzzers share. Any input may be refused with an Error; a crash or another exception is a fault.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

#include "base/diagnostic.hpp"

namespace eb::fuzz {

// `read` takes the bytes and returns its diagnostics. They are rendered, since that follows their spans.
template <class Read>
int feed(const std::uint8_t* data, std::size_t size, Read read) {
  try {
    render(read(std::string(data, data + size)));
  } catch (const Error& error) {
    render(error.diagnostics);
  }
  return 0;
}

}  // namespace eb::fuzz
