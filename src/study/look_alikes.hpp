// Undoes what a word processor does to TOML.
#pragma once

#include <string>
#include <string_view>

namespace eb::study {

// Outside strings and comments, curly quotes, dashes and no-break spaces become their ASCII forms.
// Each character stays in its line and column.
std::string with_plain_punctuation(std::string_view toml);

// The end of the comment or string that starts at `at`.
std::size_t literal_end(std::string_view toml, std::size_t at);

}  // namespace eb::study
