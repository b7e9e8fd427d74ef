// The commands `check` and `compare`.
#include <fmt/format.h>
#include <sched.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/files.hpp"
#include "base/process.hpp"
#include "cli/results.hpp"
#include "report/report.hpp"

namespace eb::cli {
namespace {

namespace fs = std::filesystem;
using analysis::Engine;

unsigned usable_cores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

// A folder for PRISM's files where the user keeps none. It goes however this process ends.
class Scratch {
 public:
  Scratch() : path(created()), removal_({"rm", "-rf", "--", path.string()}) {}
  const fs::path path;

 private:
  static fs::path created() {
    std::string name = fs::absolute(fs::temp_directory_path() / "eb2prism-XXXXXX").string();
    if (mkdtemp(name.data()) == nullptr) give_up(fmt::format("cannot create {}", name));
    return name;
  }
  LastAct removal_;
};

analysis::RunOptions run_options(const Options& options, unsigned jobs) {
  analysis::RunOptions run{.engine = options.engine == "builtin" ? Engine::builtin
                                     : options.engine == "prism" ? Engine::prism
                                                                 : Engine::both,
                           .for_report = options.output.has_value(),
                           .budget = budget_from(options)};
  run.budget.bytes /= jobs;
  if (run.engine != Engine::builtin)
    run.prism = {driver::locate_prism(options.prism), words_of(options.prism_arguments),
                 usable_memory() / 4 * 3 / jobs};
  return run;
}

void warn_of_nothing_to_compare(const analysis::Plan& plan) {
  if (plan.pairs.empty()) {
    Messages().say({{{},
                     "no analysed machine refines another, so there is nothing to compare",
                     {"help: name pairs with 'compare' in the study"},
                     Severity::warning}});
  } else if (plan.improved.empty()) {
    reject({}, "no property is named that a refinement must not lower",
           {R"(help: list such properties in the study, as in improve = ["mttf"]; by default it is "reliability")"});
  }
}

Status analyse(const Options& options, bool comparing) {
  if (options.slurm && !options.output)
    reject({}, "--slurm needs a folder that the cluster shares", {"help: add -o DIR"});
  const analysis::Inputs inputs = load_inputs(options);
  const analysis::Plan plan = plan_for_numbers(inputs);
  check_times(plan);
  if (comparing) warn_of_nothing_to_compare(plan);

  const std::vector<Task> tasks = tasks_of(plan, comparing, options.engine != "prism");
  const auto jobs =
      static_cast<unsigned>(std::min<std::size_t>(options.jobs != 0 ? options.jobs : usable_cores(), tasks.size()));
  analysis::RunOptions run = run_options(options, jobs);
  std::optional<Scratch> scratch;
  if (run.engine != Engine::builtin)
    run.prism_folder = options.output ? fs::absolute(*options.output / "prism") : scratch.emplace().path;
  const batch::Work work = work_for(plan, tasks, run, jobs, options.output.has_value());
  if (options.slurm_task) {
    batch::run_slurm_task(work, *options.slurm_task);
    return Status::ok;
  }
  batch::Options how{options.output, jobs};
  if (options.slurm) {
    how.slurm = {options.arguments, words_of(options.slurm_arguments)};
    how.slurm->worker_command[0] = fs::read_symlink("/proc/self/exe");
  }
  const analysis::Json results = results_of(plan, options.engine, comparing, tasks, batch::run(work, how));
  const Status status = announce(results);
  print(options.json ? json_text(results) : report::table(results));
  if (options.output) {
    write_atomically(*options.output / "results.json", json_text(results));
    write_atomically(*options.output / "results.csv", report::csv(results));
    write_atomically(*options.output / "report.html", report::html(results));
  }
  return status;
}

}  // namespace

Status check(const Options& options) { return analyse(options, false); }

Status compare(const Options& options) { return analyse(options, true); }

}  // namespace eb::cli
