#include "typing/declarations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "base/limits.hpp"

namespace eb::typing {

using namespace syntax;

bool is_flooded(const Diagnostics& diagnostics) {
  constexpr std::ptrdiff_t enough = 2 * limit::messages;
  if (diagnostics.empty() || diagnostics.back().severity != Severity::error) return false;
  const auto latest = std::span(diagnostics).last(std::min<std::size_t>(diagnostics.size(), 4 * enough));
  return std::ranges::count(latest, Severity::error, &Diagnostic::severity) >= enough;
}

void warn_of_repeated(const std::vector<Name>& labels, Diagnostics& diagnostics) {
  Names seen;
  for (const Name& label : labels) {
    if (!seen.insert(label.text).second) {
      diagnostics.push_back(
          {label.span, fmt::format("the label '{}' is used twice", label.text), {}, Severity::warning});
    }
  }
}

void Declarations::declare(const Name& name, const std::optional<Type>& type) {
  if (scope.find(name.text) != nullptr) {
    diagnostics_.push_back({name.span, fmt::format("the name '{}' is already in use", name.text)});
    return;
  }
  scope.entries[name.text] = {type};
  names_.push_back(name);
}

void Declarations::attempt(const Name& label, const Formulas& formulas, const std::function<void()>& work) {
  if (is_flooded(diagnostics_)) {
    unparsed_ = true;
    return;
  }
  Names names;
  for (const Formula& formula : formulas) names.merge(free_names(formula));
  bool follows_a_fault = false;
  for (const std::string& name : names) {
    const Scope::Entry* entry = scope.find(name);
    if (entry != nullptr && entry->type && is_lost(*entry->type)) {
      suspects_.merge(names);
      return;
    }
    follows_a_fault = follows_a_fault || (entry != nullptr && !entry->type && (unparsed_ || suspects_.contains(name)));
  }
  try {
    work();
  } catch (const Error& error) {
    suspects_.merge(names);
    if (follows_a_fault && error.diagnostics.front().message.ends_with("cannot be inferred")) return;
    diagnostics_.push_back(error.diagnostics.front());
    diagnostics_.back().message += fmt::format(" (in {}{}{})", owner_, owner_.empty() ? "" : "/", label.text);
  }
}

std::vector<Labelled> Declarations::typed(const std::vector<Labelled>& formulas) {
  std::vector<Labelled> good;
  for (const Labelled& each : formulas) {
    if (!each.formula) {
      unparsed_ = true;
      continue;
    }
    attempt(each.label, {each.formula}, [&] {
      good.push_back({each.label, infer(each.formula, scope), each.theorem});
    });
  }
  warn_of_repeated(labels_of(formulas), diagnostics_);
  return good;
}

Formulas Declarations::finish(const std::string& role, const std::string& typed_by) {
  Formulas identifiers;
  for (const Name& name : names_) {
    std::optional<Type>& type = scope.entries[name.text].type;
    if (!type && !unparsed_ && !suspects_.contains(name.text)) {
      diagnostics_.push_back({name.span,
                              fmt::format("the {} '{}' has no type", role, name.text),
                              {fmt::format("help: add {} such as {} ∈ ℕ", typed_by, name.text)}});
    }
    if (type && role != "constant" && type->mentions(Type::Kind::real)) {
      diagnostics_.push_back(
          {name.span, fmt::format("the {} '{}' is real, which only constants can be", role, name.text)});
    }
    if (!type) type = Type::unknown(0);
    identifiers.push_back(identifier(name.text, *type, name.span));
  }
  names_.clear();
  return identifiers;
}

}  // namespace eb::typing
