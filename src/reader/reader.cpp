#include "reader/reader.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/files.hpp"
#include "base/text.hpp"
#include "reader/component_readers.hpp"

namespace eb::reader {
namespace {

namespace fs = std::filesystem;
using namespace syntax;

bool is_prob_export(const File& file) { return trimmed(file.bytes).starts_with("package(load_event_b_project"); }

ReadProject read_one(File file) {
  ReadProject read;
  try {
    const Span text = whole(decode(file.path.string(), file.bytes));
    const std::string extension = extension_of(file.path);
    if (is_prob_export(file)) {
      reject({text.source, 0, 7}, "this is an export for ProB, not an Event-B model",
             {"help: give the Rodin project itself (.bum and .buc files, or their zip)"});
    }
    read.components = trimmed(text.text()).starts_with('<') || extension == ".bum" || extension == ".buc"
                          ? read_xml(text, file.path.stem().string(), read.diagnostics)
                          : read_text(text, read.diagnostics);
  } catch (const Error& error) {
    read.diagnostics = error.diagnostics;
  }
  read.files.push_back(std::move(file));
  return read;
}

template <class Item>
void move_into(std::vector<Item>& to, std::vector<Item>& from) {
  std::ranges::move(from, std::back_inserter(to));
}

void merge(ReadProject& to, ReadProject from) {
  move_into(to.components.contexts, from.components.contexts);
  move_into(to.components.machines, from.components.machines);
  move_into(to.files, from.files);
  move_into(to.diagnostics, from.diagnostics);
}

Names defined(const Components& components) {
  Names names;
  for (const Context& context : components.contexts) names.insert(context.name.text);
  for (const Machine& machine : components.machines) names.insert(machine.name.text);
  return names;
}

Names missing(const Components& components) {
  Names names;
  const Names known = defined(components);
  const auto add = [&](const std::vector<Name>& references) {
    for (const Name& name : references) {
      if (!known.contains(name.text)) names.insert(name.text);
    }
  };
  for (const Context& context : components.contexts) add(context.extends);
  for (const Machine& machine : components.machines) {
    add(machine.refines);
    add(machine.sees);
  }
  return names;
}

// Takes from the other files of the folder the components that the given file needs, and no others.
ReadProject read_with_neighbours(const fs::path& path) {
  ReadProject project = read_one({path, read_bytes(path)});
  std::vector<ReadProject> neighbours;
  for (File& file : files_in(path.has_parent_path() ? path.parent_path() : ".")) {
    if (file.path.filename() != path.filename()) neighbours.push_back(read_one(std::move(file)));
  }
  for (bool grew = true; grew;) {
    grew = false;
    for (ReadProject& neighbour : neighbours) {
      const Names wanted = missing(project.components);
      const auto unwanted = [&](const auto& component) { return !wanted.contains(component.name.text); };
      ReadProject needed{.components = neighbour.components};
      std::erase_if(needed.components.contexts, unwanted);
      std::erase_if(needed.components.machines, unwanted);
      if (defined(needed.components).empty()) continue;
      needed.files = std::exchange(neighbour.files, {});
      needed.diagnostics = std::exchange(neighbour.diagnostics, {});
      merge(project, std::move(needed));
      grew = true;
    }
  }
  for (const ReadProject& neighbour : neighbours) project.left_behind.merge(defined(neighbour.components));
  for (const std::string& name : defined(project.components)) project.left_behind.erase(name);
  return project;
}

}  // namespace

ReadProject read_files(std::vector<File> files) {
  // ProB's exports lie beside the model that they came from, and CamilleX writes M.bum from M.bumx.
  if (!std::ranges::all_of(files, is_prob_export)) std::erase_if(files, is_prob_export);
  std::set<fs::path> paths;
  for (const File& file : files) paths.insert(file.path);
  ReadProject project;
  for (File& file : files) {
    if (!paths.contains(file.path.string() + "x")) merge(project, read_one(std::move(file)));
  }
  return project;
}

ReadProject read_project(const fs::path& path) {
  std::error_code ignored;
  const bool one_file = zip_of(path).empty() && !fs::is_directory(path, ignored);
  ReadProject project = one_file ? read_with_neighbours(path) : read_files(project_files(path));
  if (defined(project.components).empty() && project.diagnostics.empty()) {
    reject({}, fmt::format("there is no machine or context in {}", path.string()));
  }
  return project;
}

}  // namespace eb::reader
