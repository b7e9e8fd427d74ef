// Small operations on UTF-8 text that no locale affects.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace eb {

inline bool is_continuation(char byte) { return (static_cast<unsigned char>(byte) & 0xc0U) == 0x80U; }
inline bool is_digit(char32_t c) { return c >= '0' && c <= '9'; }
inline bool is_ascii_letter(char32_t c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

struct Character {
  char32_t code = 0;
  unsigned size = 0;  // in bytes; 0 at the end of the text or where it is not UTF-8
};
Character character_at(std::string_view text, std::size_t offset);
std::size_t characters_in(std::string_view text);

std::string lower_case(std::string_view text);
std::string_view trimmed(std::string_view text);
std::vector<std::string> split(std::string_view text, char separator);
// The text with each run of white space or control characters made one space.
std::string one_line(std::string_view text);
// Insertions, deletions, replacements and swaps of neighbours each count one.
std::size_t edit_distance(std::string_view a, std::string_view b);

}  // namespace eb
