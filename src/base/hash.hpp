// Fingerprints of inputs and results.
#pragma once

#include <string>
#include <string_view>

namespace eb {

// As 64 lower-case hexadecimal digits, like sha256sum.
std::string sha256(std::string_view bytes);

}  // namespace eb
