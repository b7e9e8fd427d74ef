// Finished results on disk, one file for each key. Any number of processes may share the folder without a lock,
// since a file appears whole or not at all, and a key always stands for the same result.
#pragma once

#include <filesystem>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>

namespace eb::batch {

class Store {
 public:
  // Keeps its files in FOLDER/runs, and removes the drafts that killed processes left there and in FOLDER.
  explicit Store(const std::filesystem::path& folder);

  // Nothing if the file is missing, damaged or of another format.
  [[nodiscard]] std::optional<nlohmann::ordered_json> load(const std::string& key) const;
  void save(const std::string& key, const nlohmann::ordered_json& result) const;

 private:
  [[nodiscard]] std::filesystem::path file_of(const std::string& key) const;

  std::filesystem::path runs_;
};

}  // namespace eb::batch
