// Plain threads with deep stacks: formulas recurse, and a job may block on PRISM or use oneTBB itself.
#pragma once

#include <cstddef>
#include <functional>

namespace eb::batch {

// Calls body(0) to body(count - 1), starting them in that order, on at most `jobs` threads.
// After an exception no further call starts, and the first one is thrown again here.
void in_parallel(std::size_t count, unsigned jobs, const std::function<void(std::size_t)>& body);

}  // namespace eb::batch
