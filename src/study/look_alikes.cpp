#include "study/look_alikes.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace eb::study {
namespace {

char plain(char32_t c) {
  if (c == U'“' || c == U'”' || c == U'„') return '"';
  if (c == U'‘' || c == U'’') return '\'';
  if (c == U'−' || (c >= 0x2010 && c <= 0x2014)) return '-';
  if (c == 0xa0 || c == 0x202f || (c >= 0x2000 && c <= 0x200b)) return ' ';
  return 0;
}

}  // namespace

std::size_t literal_end(std::string_view toml, std::size_t at) {
  const std::string triple(3, toml[at]);
  const std::string close = toml[at] == '#' ? "\n" : toml.substr(at).starts_with(triple) ? triple : triple.substr(2);
  for (std::size_t i = at + close.size(); i < toml.size(); ++i) {
    if (toml.substr(i).starts_with(close)) {
      // The content of a long string may end in quotation marks.
      return close == triple ? std::min(toml.find_first_not_of(toml[at], i), toml.size()) : i + close.size();
    }
    if (toml[i] == '\\' && toml[at] == '"') ++i;
  }
  return toml.size();
}

std::string with_plain_punctuation(std::string_view toml) {
  std::string out;
  char open = 0;  // the plain form of the curly quote that opened a string
  for (std::size_t at = 0; at < toml.size();) {
    const Character c = character_at(toml, at);
    const char meant = c.code < 0x80 ? toml[at] : plain(c.code);
    std::size_t end = at + std::max(c.size, 1U);
    if (open == 0 && (c.code == '#' || c.code == '"' || c.code == '\'')) end = literal_end(toml, at);
    if (c.code >= 0x80 && meant != 0 && (open == 0 || meant == open)) {
      out += meant;
    } else {
      out += toml.substr(at, end - at);
    }
    if (open != 0 && (meant == open || meant == '\n')) {
      open = 0;
    } else if (open == 0 && c.code >= 0x80 && (meant == '"' || meant == '\'')) {
      open = meant;
    }
    at = end;
  }
  return out;
}

}  // namespace eb::study
