#include "batch/store.hpp"

#include <chrono>
#include <fstream>
#include <nlohmann/json.hpp>

#include "base/files.hpp"
#include "base/hash.hpp"

namespace eb::batch {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::ordered_json;

// The first of a file's two lines. It ties the second to the key and the format.
std::string seal(const std::string& key, const std::string& result_line) {
  return Json{{"format", 1}, {"key", key}, {"sha256", sha256(result_line)}}.dump();
}

// A young draft may belong to a living process, perhaps on another node whose clock differs.
void remove_stale_drafts(const fs::path& folder) {
  const auto stale = fs::file_time_type::clock::now() - std::chrono::hours(1);
  std::error_code failure;
  for (fs::directory_iterator entry(folder, failure), end; !failure && entry != end; entry.increment(failure)) {
    const std::string name = entry->path().filename();
    constexpr std::string_view prefix = ".draft-";
    const bool draft = name.starts_with(prefix) && name.size() == prefix.size() + 16 &&
                       name.find_first_not_of("0123456789abcdef", prefix.size()) == std::string::npos;
    std::error_code ignored;
    if (draft && entry->last_write_time(ignored) < stale) fs::remove(entry->path(), ignored);
  }
}

}  // namespace

Store::Store(const fs::path& folder) : runs_(folder / "runs") {
  remove_stale_drafts(folder);
  remove_stale_drafts(runs_);
}

fs::path Store::file_of(const std::string& key) const { return runs_ / (file_name_for(key) + ".jsonl"); }

std::optional<Json> Store::load(const std::string& key) const {
  std::ifstream file(file_of(key), std::ios::binary);
  std::string header;
  std::string line;
  if (!std::getline(file, header) || !std::getline(file, line) || header != seal(key, line)) return std::nullopt;
  return Json::parse(line);
}

void Store::save(const std::string& key, const Json& result) const {
  // What PRISM prints need not be UTF-8.
  const std::string line = result.dump(-1, ' ', false, Json::error_handler_t::replace);
  write_atomically(file_of(key), seal(key, line) + '\n' + line + '\n');
}

}  // namespace eb::batch
