#include "base/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <iconv.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdint>
#include <fstream>
#include <random>
#include <system_error>

#include "base/diagnostic.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"

namespace eb {
namespace {

using namespace std::string_view_literals;

std::string last_error() { return std::generic_category().message(errno); }

std::string declared_encoding(std::string_view bytes) {
  if (!bytes.starts_with("<?xml")) return "";
  const std::string_view declaration = bytes.substr(0, bytes.find("?>"));
  const std::size_t quote = declaration.find_first_of("\"'", declaration.find("encoding"));
  if (quote == std::string_view::npos) return "";
  const std::string_view rest = declaration.substr(quote + 1);
  std::string name = lower_case(rest.substr(0, rest.find_first_of("\"'/")));
  // Eight-bit text that calls itself UTF-16 was converted by an editor that left the declaration alone.
  return name.starts_with("utf") ? "" : name;
}

std::string encoding_of(std::string_view bytes) {
  if (bytes.starts_with("\xff\xfe\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xfe\xff"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xff\xfe")) return "UTF-16LE";
  if (bytes.starts_with("\xfe\xff")) return "UTF-16BE";
  if (bytes.size() >= 2 && (bytes[0] == 0) != (bytes[1] == 0)) return bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE";
  return declared_encoding(bytes);
}

std::string converted(const std::string& file, std::string bytes, const std::string& encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    reject(whole({file, ""}), fmt::format("the encoding '{}' is not known", encoding), {"help: save it as UTF-8"});
  }
  std::string text(bytes.size() * 4, '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  text.resize(text.size() - out_left);
  if (in_left != 0) {
    Span place = whole({file, text});
    place.begin = place.end;
    reject(place, fmt::format("from here on the file is not valid {}", encoding), {"help: save it as UTF-8"});
  }
  return text;
}

std::string with_plain_line_ends(std::string_view text) {
  std::string plain;
  plain.reserve(text.size());
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] != '\r') {
      plain += text[i];
    } else if (i + 1 == text.size() || text[i + 1] != '\n') {
      plain += '\n';
    }
  }
  return plain;
}

}  // namespace

std::string read_bytes(const std::filesystem::path& path) {
  std::ifstream in(path, std::ios::binary);
  if (!in) reject({}, fmt::format("cannot read {}: {}", path.string(), last_error()));
  std::string bytes;
  std::array<char, 1U << 16U> block;
  while (in.read(block.data(), block.size()) || in.gcount() > 0) {
    bytes.append(block.data(), in.gcount());
    if (bytes.size() > limit::file_bytes) {
      reject({}, fmt::format("{} is larger than the limit of {} MiB", path.string(), limit::file_bytes >> 20U));
    }
  }
  if (in.bad()) reject({}, fmt::format("cannot read {}: {}", path.string(), last_error()));
  return bytes;
}

Source decode(std::string file, std::string bytes) {
  if (const std::string encoding = encoding_of(bytes); !encoding.empty()) bytes = converted(file, bytes, encoding);
  std::string_view rest = bytes;
  while (rest.starts_with("\xef\xbb\xbf")) rest.remove_prefix(3);
  while (rest.ends_with('\x1a')) rest.remove_suffix(1);  // the end-of-file mark of DOS
  std::string text = with_plain_line_ends(rest);
  for (std::size_t i = 0; i < text.size();) {
    const Character next = character_at(text, i);
    if (next.code == 0) {
      const auto byte = static_cast<unsigned char>(text[i]);
      Span place = whole({std::move(file), text.substr(0, i)});
      place.begin = place.end;
      reject(place, fmt::format("the byte 0x{:02X} is not UTF-8 text, and the file names no other encoding", byte),
             {"help: save the file as UTF-8"});
    }
    i += next.size;
  }
  return {std::move(file), std::move(text)};
}

void write_atomically(const std::filesystem::path& path, std::string_view content) {
  std::error_code failure;
  if (path.has_parent_path()) std::filesystem::create_directories(path.parent_path(), failure);
  if (failure) give_up(fmt::format("cannot create {}: {}", path.parent_path().string(), failure.message()));
  std::random_device random;
  const std::filesystem::path draft = path.parent_path() / fmt::format(".draft-{:08x}{:08x}", random(), random());
  const int file = open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  bool good = file >= 0;
  while (good && !content.empty()) {
    const ssize_t written = write(file, content.data(), content.size());
    good = written >= 0 || errno == EINTR;
    if (written > 0) content.remove_prefix(written);
  }
  good = good && fdatasync(file) == 0 && rename(draft.c_str(), path.c_str()) == 0;
  const std::string cause = last_error();
  if (file >= 0) close(file);
  if (good) return;
  unlink(draft.c_str());
  give_up(fmt::format("cannot write {}: {}", path.string(), cause));
}

std::string file_name_for(std::string_view name) {
  std::string safe;
  for (const char c : name) {
    const auto byte = static_cast<unsigned char>(c);
    const bool plain = byte >= 0x80 || is_ascii_letter(byte) || is_digit(byte) || c == '_' ||
                       (!safe.empty() && "-.=,+"sv.find(c) != std::string_view::npos);
    safe += plain ? std::string(1, c) : fmt::format("%{:02X}", byte);
  }
  return safe;
}

}  // namespace eb
