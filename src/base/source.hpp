// Texts that users wrote, and places in them.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

namespace eb {

// A whole file, or a formula that stands inside one (an XML attribute, a TOML string), in UTF-8.
struct Source {
  std::string file;
  std::string text;
  int first_line = 1;
  int first_column = 1;
};

struct Span {
  std::shared_ptr<const Source> source;
  std::uint32_t begin = 0;
  std::uint32_t end = 0;

  [[nodiscard]] std::string_view text() const {
    return source ? std::string_view(source->text).substr(begin, end - begin) : std::string_view();
  }
  [[nodiscard]] Span to(const Span& last) const { return {source, begin, last.end}; }
};

// Lines and columns count from 1; columns count characters, not bytes.
struct Position {
  int line = 1;
  int column = 1;
};

Span whole(Source source);
Position position_of(const Span& span);

}  // namespace eb
