#include "base/limits.hpp"

#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

#include "base/diagnostic.hpp"

namespace eb {

std::size_t usable_memory() {
  std::size_t bytes = sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE);
  for (const auto resource : {RLIMIT_DATA, RLIMIT_AS}) {
    if (rlimit own{}; getrlimit(resource, &own) == 0) bytes = std::min<std::size_t>(bytes, own.rlim_cur);
  }
  for (const char* file : {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
    if (std::size_t group = 0; std::ifstream(file) >> group) bytes = std::min(bytes, group);
  }
  return bytes;
}

bool Budget::out_of_time() const {
  return seconds && std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() > *seconds;
}

void Budget::check_time() const {
  if (out_of_time()) {
    give_up(fmt::format("the time limit of {} s was reached", *seconds), {"help: allow more with --timeout"});
  }
}

}  // namespace eb
