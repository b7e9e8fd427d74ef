// The user's PRISM, for the tests that need one.
#pragma once

#include <cstdlib>
#include <memory>

#include "analysis/runs.hpp"

namespace eb::testing {

class RealPrism {
 public:
  static constexpr const char* absent = "PRISM is absent: set PRISM_HOME, or put it on the search path";

  static std::optional<RealPrism> find() {
    try {
      return RealPrism(driver::locate_prism(std::nullopt));
    } catch (const Error&) {
      return std::nullopt;
    }
  }

  [[nodiscard]] analysis::RunOptions options(analysis::Engine engine) const {
    return {engine, {program_, {}, std::size_t{2} << 30U}, *folder_};
  }

 private:
  explicit RealPrism(std::filesystem::path program) : program_(std::move(program)) {
    std::string name = (std::filesystem::temp_directory_path() / "eb2prism-test-XXXXXX").string();
    if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot create " + name);
    folder_ = {new std::filesystem::path(name), [](const std::filesystem::path* folder) {
                 std::filesystem::remove_all(*folder);
                 delete folder;
               }};
  }

  std::filesystem::path program_;
  std::shared_ptr<const std::filesystem::path> folder_;
};

}  // namespace eb::testing
