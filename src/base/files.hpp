// The one place where users' files become UTF-8 text, and where results reach the disk.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "base/source.hpp"

namespace eb {

// Refuses files beyond limit::file_bytes.
std::string read_bytes(const std::filesystem::path& path);

// Follows a byte-order mark, UTF-16 without one, or an XML declaration, and makes every line end in '\n'.
Source decode(std::string file, std::string bytes);

// Afterwards the file is either as it was or whole, even if the process is killed or the disk is full.
void write_atomically(const std::filesystem::path& path, std::string_view content);

// A user's name as one harmless part of a path: all but letters, digits and "_-.=,+" is %-encoded.
std::string file_name_for(std::string_view name);

}  // namespace eb
