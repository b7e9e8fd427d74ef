#include "driver/driver.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/files.hpp"
#include "base/process.hpp"
#include "base/text.hpp"
#include "driver/output.hpp"
#include "translators/files.hpp"

namespace eb::driver {
namespace {

using symbolic::number;
using symbolic::Term;
using translators::Translation;
using Optimum = syntax::Property::Optimum;
using Path = syntax::Property::Path;

// PRISM's -const takes ranges but no lists, so a range of this constant picks the others' values.
constexpr std::string_view selector = "eb2prism_point";

Term picked(std::span<const Rational> values, std::size_t first) {
  if (values.size() == 1) return number(values[0]);
  const std::size_t half = values.size() / 2;
  const Term index = symbolic::variable(std::string(selector), symbolic::Sort::integer, 0, 1e9);
  return choice(less(index, number(first + half)), picked(values.first(half), first),
                picked(values.subspan(half), first + half));
}

std::string checks_text(const Translation& translation) {
  std::string text;
  for (const Term& check : {translation.fault, translation.overlap}) {
    if (!is_false(check)) text += fmt::format("filter(exists, {});\n", translators::expression_text(check));
  }
  return text;
}

const prism::Query& query_of(const Translation& translation, const Question& question) {
  return std::ranges::find(translation.properties, question.property, &prism::Property::source)->query;
}

// One start of PRISM, for those of the questions that need the same settings.
class Start {
 public:
  Start(std::span<const Translation* const> points, const std::vector<Question>& questions,
        std::vector<std::size_t> asked)
      : points_(points), first_(*points[0]), questions_(questions), asked_(std::move(asked)) {
    // Where a counter holds the time, each time has a model of its own.
    const bool counts =
        std::ranges::find(first_.model.constants, "T", &prism::Constant::name) != first_.model.constants.end();
    for (const std::size_t index : counts ? asked_ : std::vector<std::size_t>()) {
      if (std::ranges::find(times_, questions[index].time) == times_.end()) times_.push_back(questions[index].time);
    }
    for (const std::size_t index : asked_) {
      const auto [line, fresh] = lines_.try_emplace(line_for(questions[index]), lines_.size());
      if (fresh) properties_ += line->first + ";\n";
    }
  }

  void run(const Prism& prism, Method method, const std::filesystem::path& stem, std::vector<Reply>& replies,
           const Budget& budget) const {
    const std::string name = "./" + stem.filename().string();
    write_atomically(stem.string() + ".pm", model_text());
    write_atomically(stem.string() + ".props", checks_text(first_) + properties_);
    std::vector<std::string> arguments{name + ".pm", name + ".props"};
    const std::size_t models = points_.size() * per_point();
    if (models > 1) arguments.insert(arguments.end(), {"-const", fmt::format("{}=0:{}", selector, models - 1)});
    std::ranges::copy(settings_for(prism, first_, method), std::back_inserter(arguments));
    const Finished finished = run_process(prism.program, arguments, stem.parent_path(), budget);
    write_atomically(stem.string() + ".log", finished.output);
    const Output output = read_output(finished.output, selector, models);
    for (std::size_t i = 0; i < models; ++i) {
      Reply& reply = replies[i / per_point()];
      reply.version = output.version;
      take(output.sections[i], i % per_point(), finished, reply);
    }
  }

 private:
  [[nodiscard]] std::size_t per_point() const { return std::max<std::size_t>(times_.size(), 1); }

  // G is asked as its opposite, whose small values PRISM would otherwise round away in 1 − x.
  [[nodiscard]] std::string line_for(const Question& question) const {
    prism::Query query = query_of(first_, question);
    const bool opposite = query.path == Path::globally;
    const Optimum optimum = !opposite                          ? question.optimum
                            : question.optimum == Optimum::min ? Optimum::max
                                                               : Optimum::min;
    query.optimum = first_.model.type == markov::Type::mdp ? optimum : Optimum::unstated;
    if (opposite) {
      query.path = Path::eventually;
      query.right = negation(query.right);
    }
    if (first_.model.type == markov::Type::ctmc)
      return translators::query_text(query, {{"T", fmt::format("{:#}", question.time)}});
    if (question.time * static_cast<double>(first_.steps) >= INT32_MAX - 1)
      give_up(fmt::format("PRISM cannot count to T = {}", question.time), {"help: use the built-in engine"});
    return translators::query_text(query, times_.empty()
                                              ? translators::Spellings{{"T", fmt::format("{:.0f}", question.time)}}
                                              : translators::Spellings());
  }

  [[nodiscard]] std::string model_text() const {
    prism::Model model = first_.model;
    for (prism::Constant& constant : model.constants) {
      if (constant.value) continue;
      std::vector<Rational> values;
      for (const Translation* point : points_) {
        for (std::size_t i = 0; i < per_point(); ++i)
          values.push_back(constant.name == "T" ? Rational(times_.empty() ? 0 : times_[i])
                                                : point->open.at(constant.name));
      }
      constant.value = picked(values, 0);
    }
    if (points_.size() * per_point() > 1)
      model.constants.insert(model.constants.begin(), {std::string(selector), symbolic::Sort::integer, nullptr,
                                                       "Picks the values of the other constants"});
    return translators::model_text(model);
  }

  void take(const Section& section, std::size_t time, const Finished& finished, Reply& reply) const {
    std::size_t next = 0;
    for (const auto& [check, found] : {std::pair{first_.fault, &reply.fault}, {first_.overlap, &reply.overlap}}) {
      if (!is_false(check) && next++ < section.results.size()) *found = *found || section.results[next - 1] != 0;
    }
    if (reply.error.empty()) reply.error = section.error;
    if (reply.error.empty() && section.results.size() != next + lines_.size()) {
      const std::string_view all = trimmed(finished.output);
      reply.error = fmt::format("it ended with status {} and no result; its last words were: {}", finished.status,
                                all.substr(all.rfind('\n') + 1).substr(0, 300));
    }
    if (!reply.error.empty()) return;
    reply.states = std::max(reply.states, section.states.value_or(0));
    for (const std::size_t index : asked_) {
      const Question& question = questions_[index];
      if (!times_.empty() && question.time != times_[time]) continue;
      const double result = section.results[next + lines_.at(line_for(question))];
      const bool opposite = query_of(first_, question).path == Path::globally;
      reply.values[index] = opposite ? std::max(0.0, 1 - result) : result;
      reply.complements[index] = opposite ? result : std::max(0.0, 1 - result);
    }
  }

  std::span<const Translation* const> points_;
  const Translation& first_;
  const std::vector<Question>& questions_;
  std::vector<std::size_t> asked_;
  std::vector<double> times_;
  std::map<std::string, std::size_t> lines_;
  std::string properties_;
};

}  // namespace

bool share_a_model(const Translation& a, const Translation& b) {
  return a.model_file == b.model_file && a.properties_file == b.properties_file && same(a.fault, b.fault) &&
         same(a.overlap, b.overlap);
}

std::vector<Reply> ask(const Prism& prism, std::span<const Translation* const> points,
                       const std::vector<Question>& questions, const std::filesystem::path& stem,
                       const Budget& budget) {
  const Translation& first = *points[0];
  write_atomically(stem.string() + ".pm", first.model_file);
  write_atomically(stem.string() + ".props", first.properties_file);
  std::map<Method, std::vector<std::size_t>> kinds;
  for (std::size_t i = 0; i < questions.size(); ++i) {
    const prism::Query& query = query_of(first, questions[i]);
    const bool probability = query.op == syntax::Property::Operator::probability;
    kinds[query.steps                    ? Method::bounded
          : query.path == Path::long_run ? Method::long_run
          : probability                  ? Method::reachability
                                         : Method::reward]
        .push_back(i);
  }
  // Counting steps needs no options of its own, so in discrete time it joins another start.
  if (kinds.size() > 1 && kinds.contains(Method::bounded) && first.model.type != markov::Type::ctmc) {
    std::ranges::copy(kinds[Method::bounded], std::back_inserter(kinds.rbegin()->second));
    kinds.erase(Method::bounded);
  }
  std::vector<Reply> replies(points.size(),
                             {std::vector<double>(questions.size()), std::vector<double>(questions.size())});
  int start = 0;
  for (const auto& [method, asked] : kinds) {
    const std::string ending = ++start == 1 ? ".run" : fmt::format(".run{}", start);
    Start(points, questions, asked).run(prism, method, stem.string() + ending, replies, budget);
  }
  return replies;
}

}  // namespace eb::driver
