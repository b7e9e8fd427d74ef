#include "tests/translators/interpreter.hpp"

#include <algorithm>
#include <set>

#include "solver/solver.hpp"

namespace eb::testing {

using markov::State;
using prism::Term;
using Path = syntax::Property::Path;
using Operator = syntax::Property::Operator;

Interpreter::Interpreter(const prism::Model& source, double t) : source_(source), t_(t) {
  for (const prism::Definition& formula : source.formulas) formulas_[formula.name] = formula.value;
  model_.type = source.type;
  if (source.type == markov::Type::mdp) model_.first_choice = {0};
  start();
  for (State state = 0; state < states_.size(); ++state) expand(state);
  model_.timed.assign(states_.size(), true);
}

Term Interpreter::with_t(const Term& term) const {
  if (!term->has_constant) return term;
  symbolic::TermNode node = *term;
  if (node.name == "T") node.value = t_;
  for (Term& arg : node.args) arg = with_t(arg);
  return make_term(node);
}

Rational Interpreter::evaluate(const Term& term, const Valuation& state) const {
  return value_of(with_t(term), [&](const std::string& name) {
    return state.contains(name) ? state.at(name) : evaluate(formulas_.at(name), state);
  });
}

State Interpreter::number_of(const Valuation& state) {
  const auto [entry, fresh] = numbers_.try_emplace(state, states_.size());
  if (!fresh) return entry->second;
  for (const prism::Module& module : source_.modules) {
    for (const prism::Variable& each : module.variables) {
      const Rational& value = state.at(each.self->name);
      if (each.low && (value < evaluate(each.low, {}) || value > evaluate(each.high, {})))
        throw std::range_error(each.self->name + " leaves its range");
    }
  }
  states_.push_back(state);
  return entry->second;
}

// Several initial states occur only where one variable numbers the states.
void Interpreter::start() {
  Valuation state;
  for (const prism::Module& module : source_.modules) {
    for (const prism::Variable& each : module.variables)
      state[each.self->name] = each.initial ? evaluate(each.initial, {}) : 0;
  }
  if (!source_.initial_states) initial_ = {number_of(state)};
  const prism::Variable& first = source_.modules[0].variables[0];
  for (Rational& value = state[first.self->name]; source_.initial_states && value <= evaluate(first.high, {});
       ++value) {
    if (evaluate(source_.initial_states, state) != 0) initial_.push_back(number_of(state));
  }
}

// One enabled command from each module that knows the action, with their updates multiplied.
std::vector<Interpreter::Distribution> Interpreter::choices(const std::string& action, const Valuation& state) const {
  std::vector<Distribution> all{{{1, state}}};
  for (const prism::Module& module : source_.modules) {
    if (std::ranges::find(module.commands, action, &prism::Command::action) == module.commands.end()) continue;
    std::vector<Distribution> longer;
    for (const prism::Command& command : module.commands) {
      if (command.action != action || evaluate(command.guard, state) == 0) continue;
      for (const Distribution& so_far : all) {
        Distribution& next = longer.emplace_back();
        for (const prism::Update& update : command.updates) {
          const Rational weight = evaluate(update.weight, state);
          for (auto [chance, target] : weight == 0 ? Distribution() : so_far) {
            for (const prism::Assignment& each : update.assignments) {
              const auto owned = [&](const prism::Variable& variable) { return variable.self->name == each.variable; };
              if (std::ranges::none_of(module.variables, owned))
                throw std::logic_error(module.name + " sets " + each.variable);
              target[each.variable] = evaluate(each.value, state);
            }
            next.emplace_back(chance * weight, target);
          }
        }
      }
    }
    all = longer;
  }
  return all;
}

void Interpreter::expand(State index) {
  const Valuation state = states_[index];
  std::set<std::string> actions;
  for (const prism::Module& module : source_.modules) {
    for (const prism::Command& command : module.commands) actions.insert(command.action);
  }
  std::vector<std::pair<std::string, Distribution>> offered;
  for (const std::string& action : actions) {
    for (const Distribution& each : choices(action, state)) offered.emplace_back(action, each);
  }
  if (offered.empty()) offered.push_back({"(deadlock)", {{1, state}}});
  for (const auto& [action, distribution] : offered) {
    std::vector<Weight> rewards;
    for (const prism::Rewards& structure : source_.rewards) {
      Rational earned = 0;
      for (const prism::RewardItem& item : structure.items) {
        if (item.action == action && evaluate(item.guard, state) != 0) earned += evaluate(item.value, state);
      }
      rewards.push_back(model_.weights.number(earned));
    }
    Rational total = 0;
    for (const auto& [weight, target] : distribution) {
      total += weight;
      model_.edges.push_back({number_of(target), static_cast<std::uint32_t>(model_.kinds.size())});
      model_.kinds.push_back(
          {model_.weights.number(source_.type == markov::Type::dtmc ? Rational(weight / offered.size()) : weight), 0,
           rewards});
    }
    if (source_.type != markov::Type::ctmc && total != 1)
      throw std::range_error("the probabilities of " + action + " sum to " + total.get_str());
    if (source_.type == markov::Type::mdp) model_.first_edge.push_back(model_.edges.size());
  }
  if (source_.type == markov::Type::mdp) {
    model_.first_choice.push_back(model_.first_edge.size() - 1);
  } else {
    model_.first_edge.push_back(model_.edges.size());
  }
}

markov::StateSet Interpreter::satisfying(const Term& condition) const {
  markov::StateSet set;
  for (const Valuation& state : states_) set.push_back(!condition || evaluate(condition, state) != 0);
  return set;
}

bool Interpreter::reaches(const Term& condition) const {
  const markov::StateSet set = satisfying(condition);
  return std::find(set.begin(), set.end(), true) != set.end();
}

markov::Reward Interpreter::reward_named(const std::string& name) {
  const auto structure = std::ranges::find(source_.rewards, name, &prism::Rewards::name);
  markov::Reward reward{{}, structure - source_.rewards.begin()};
  for (const Valuation& state : states_) {
    Rational earned = 0;
    for (const prism::RewardItem& item : structure->items) {
      if (item.action.empty() && evaluate(item.guard, state) != 0) earned += evaluate(item.value, state);
    }
    reward.of_state.push_back(model_.weights.number(earned));
  }
  return reward;
}

double Interpreter::value(const prism::Query& asked, markov::Direction direction) {
  markov::Query query{markov::LongRunShare{satisfying(asked.right)}, direction};
  if (asked.op == Operator::reward) {
    const markov::Reward reward = reward_named(asked.reward);
    if (asked.path == Path::cumulative) query.what = markov::RewardUpTo{reward};
    if (asked.path == Path::instantaneous) query.what = markov::RewardAt{reward};
    if (asked.path == Path::eventually) query.what = markov::RewardUntil{reward, satisfying(asked.right)};
    if (asked.path == Path::long_run) query.what = markov::LongRunReward{reward};
  } else if (asked.path == Path::at) {
    query.what = markov::ProbabilityAt{satisfying(asked.right)};
  } else if (asked.op == Operator::probability) {
    const bool always = asked.path == Path::globally;
    query.what = markov::Until{satisfying(asked.left), satisfying(always ? negation(asked.right) : asked.right),
                               asked.steps != nullptr, always};
  }
  model_.initial = {{}};
  for (const State state : initial_) {
    model_.initial[0].push_back({state, static_cast<std::uint32_t>(model_.kinds.size())});
    model_.kinds.push_back(
        {model_.weights.number(asked.start_weight ? evaluate(asked.start_weight, states_[state]) : 1), 0,
         std::vector<Weight>(source_.rewards.size())});
  }
  const std::vector<double> time{asked.steps ? evaluate(asked.steps, {}).get_d() : 0};
  const double result = solver::solve(model_, query, time[0], 1, {})->at(time)[0].value;
  return result * static_cast<double>(asked.scale) + (asked.offset ? evaluate(asked.offset, {}).get_d() : 0);
}

}  // namespace eb::testing
