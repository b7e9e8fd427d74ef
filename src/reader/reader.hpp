// Reads a project, whatever form it has, into untyped components.
#pragma once

#include "base/diagnostic.hpp"
#include "reader/project_files.hpp"
#include "syntax/component.hpp"

namespace eb::reader {

struct ReadProject {
  syntax::Components components;
  std::vector<File> files;    // those that the components came from
  syntax::Names left_behind;  // the components in a single file's folder that it does not need
  Diagnostics diagnostics;
};

// `path` is a folder, a zip or one model file. Throws if there is nothing to read; other faults are diagnostics.
ReadProject read_project(const std::filesystem::path& path);
ReadProject read_files(std::vector<File> files);

}  // namespace eb::reader
