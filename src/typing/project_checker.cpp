// Checks the components in the order of their dependencies, and checks contexts.
#include <fmt/format.h>

#include <algorithm>

#include "base/limits.hpp"
#include "typing/declarations.hpp"
#include "typing/machine_checker.hpp"
#include "typing/project.hpp"

namespace eb::typing {
namespace {

using syntax::Formula;
using syntax::Name;
using syntax::Op;
using syntax::Type;

// Axioms such as p > 0 would make p an integer, so those that make it real are read first.
void type_reals_first(const std::vector<syntax::Labelled>& axioms, Scope& scope) {
  for (const syntax::Labelled& axiom : axioms) {
    for (const Formula& part : axiom.formula ? conjuncts(axiom.formula) : syntax::Formulas{}) {
      const auto is_reals = [](const syntax::Node& node) { return node.op == Op::reals || node.text == "REAL"; };
      if ((part->op != Op::in && part->op != Op::subset) || !contains(part->args[1], is_reals)) continue;
      try {
        Scope trial{.outer = &scope};
        infer(part, trial);
        const auto entry = trial.entries.find(part->args[0]->text);
        if (entry != trial.entries.end()) scope.entries[entry->first] = entry->second;
      } catch (const Error&) {  // it is reported when the axiom's turn comes
      }
    }
  }
}

class ProjectChecker {
 public:
  ProjectChecker(const syntax::Components& source, Diagnostics& diagnostics)
      : source_(source), diagnostics_(diagnostics) {}

  Project run() {
    std::map<std::string, Span> places;
    const auto claim = [&](const Name& name) {
      const auto [first, fresh] = places.try_emplace(name.text, name.span);
      if (!fresh) {
        diagnostics_.push_back(
            {name.span,
             fmt::format("there is another component named '{}', in {}", name.text, first->second.source->file),
             {"help: give one file by name, or keep the two forms in separate folders"}});
      }
    };
    for (const syntax::Context& context : source_.contexts) claim(context.name);
    for (const syntax::Machine& machine : source_.machines) claim(machine.name);
    for (const syntax::Context& context : source_.contexts) visit(source_.contexts, context.name, "context");
    for (const syntax::Machine& machine : source_.machines) visit(source_.machines, machine.name, "machine");
    return std::move(project_);
  }

 private:
  // Checks the named component unless that is done. Says whether others can build on it.
  template <class Source>
  bool visit(const std::vector<Source>& all, const Name& name, const std::string& kind) {
    if (const auto done = usable_.find({kind, name.text}); done != usable_.end()) return done->second;
    const Source* source = find(all, name.text);
    if (source == nullptr) {
      diagnostics_.push_back(
          {name.span, fmt::format("there is no {} named '{}'", kind, name.text), suggest(name.text, names_of(all))});
      return false;
    }
    if (const auto again = std::ranges::find(path_, std::pair(kind, name.text)); again != path_.end()) {
      std::string circle;
      for (auto step = again; step != path_.end(); ++step) circle += step->second + " → ";
      diagnostics_.push_back(
          {name.span, fmt::format("the {} {} depends on itself: {}{}", kind, name.text, circle, name.text)});
      return false;
    }
    if (path_.size() > limit::nesting) reject(name.span, "the components depend on each other too deeply");
    path_.emplace_back(kind, name.text);
    const bool usable = !source->damaged && add(*source);
    path_.pop_back();
    return usable_[{kind, name.text}] = usable;
  }

  // Adds the contexts, and all that they extend, to the list.
  bool gather(const std::vector<Name>& names, std::vector<std::string>& contexts) {
    bool usable = true;
    for (const Name& name : names) {
      if (!visit(source_.contexts, name, "context")) {
        usable = false;
        continue;
      }
      for (const std::string& each : find(project_.contexts, name.text)->contexts) {
        if (std::ranges::find(contexts, each) != contexts.end()) continue;
        const Scope earlier = scope_of(project_, contexts);
        for (const auto& [identifier, entry] : scope_of(project_, {each}).entries) {
          if (earlier.find(identifier) == nullptr) continue;
          diagnostics_.push_back(
              {name.span, fmt::format("'{}' of {} is declared by another context too", identifier, each)});
          usable = false;
        }
        contexts.push_back(each);
      }
    }
    return usable;
  }

  bool add(const syntax::Context& source) {
    Context context{.name = source.name};
    if (!gather(source.extends, context.contexts)) return false;
    const Scope outer = scope_of(project_, context.contexts);
    context.contexts.push_back(source.name.text);
    Declarations own(outer, "", diagnostics_);
    for (const Name& set : source.sets) own.declare(set, Type::power(Type::carrier(set.text)));
    context.sets = own.finish("set", "");
    for (const Name& constant : source.constants) own.declare(constant);
    type_reals_first(source.axioms, own.scope);
    context.axioms = own.typed(source.axioms);
    context.constants = own.finish("constant", "an axiom");
    project_.contexts.push_back(std::move(context));
    return true;
  }

  bool add(const syntax::Machine& source) {
    if (source.refines.size() > 1) {
      diagnostics_.push_back({source.refines[1].span,
                              fmt::format("{} can refine only one machine", source.name.text),
                              {"help: if a keyword was meant here, check its spelling"}});
      return false;
    }
    if (!source.refines.empty() && !visit(source_.machines, source.refines[0], "machine")) return false;
    const Machine* abstract = source.refines.empty() ? nullptr : find(project_.machines, source.refines[0].text);
    std::vector<std::string> contexts = abstract != nullptr ? abstract->contexts : std::vector<std::string>{};
    if (!gather(source.sees, contexts)) return false;
    Machine machine = check_machine(source, abstract, scope_of(project_, contexts), diagnostics_);
    machine.contexts = std::move(contexts);
    project_.machines.push_back(std::move(machine));
    return true;
  }

  using Key = std::pair<std::string, std::string>;
  const syntax::Components& source_;
  Diagnostics& diagnostics_;
  Project project_;
  std::map<Key, bool> usable_;
  std::vector<Key> path_;
};

}  // namespace

Project check(const syntax::Components& components, Diagnostics& diagnostics) {
  return ProjectChecker(components, diagnostics).run();
}

}  // namespace eb::typing
