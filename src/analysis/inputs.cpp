#include "analysis/inputs.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/files.hpp"

namespace eb::analysis {

namespace fs = std::filesystem;

fs::path study_path_for(const fs::path& path) {
  const fs::path zip = reader::zip_of(path);
  return ((!zip.empty()             ? zip.parent_path()
           : fs::is_directory(path) ? path
                                    : path.parent_path()) /
          study::default_file)
      .lexically_normal();
}

Inputs checked(reader::ReadProject read) {
  Inputs inputs{.files = std::move(read.files),
                .left_behind = std::move(read.left_behind),
                .diagnostics = std::move(read.diagnostics)};
  inputs.project = typing::check(read.components, inputs.diagnostics);
  // A text file's faults are shown in the order of its lines, whichever stage found them.
  std::ranges::stable_sort(inputs.diagnostics, {}, [](const Diagnostic& each) {
    const Source* source = each.span.source.get();
    return source == nullptr ? std::tuple(std::string_view(), 0, 0U)
                             : std::tuple(std::string_view(source->file), source->first_line, each.span.begin);
  });
  return inputs;
}

Inputs load(const fs::path& path, const std::optional<fs::path>& study, const study::Overrides& overrides) {
  const bool is_study = reader::extension_of(path) == ".toml";
  const fs::path study_path = study.value_or(is_study ? path : study_path_for(path));
  std::optional<reader::File> study_file;
  study::Study written;
  if (study || is_study || fs::exists(study_path)) {
    study_file = {study_path, read_bytes(study_path)};
    written = study::parse_study(decode(study_path.string(), study_file->bytes));
  }
  fs::path project = !is_study ? path : path.has_parent_path() ? path.parent_path() : ".";
  if (written.project && fs::is_directory(project)) {
    std::string relative = written.project->text;
    std::ranges::replace(relative, '\\', '/');
    project = (study_path.parent_path() / relative).lexically_normal();
    if (!fs::exists(project) && reader::zip_of(project).empty())
      reject(written.project->span, fmt::format("there is no project at {}", project.string()));
  }
  Inputs inputs = checked(reader::read_project(project));
  inputs.study = overridden(std::move(written), overrides);
  inputs.study_file = std::move(study_file);
  return inputs;
}

}  // namespace eb::analysis
