#include "batch/threads.hpp"

#include <pthread.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <vector>

namespace eb::batch {
namespace {

constexpr std::size_t stack_bytes = std::size_t{64} << 20U;

struct Queue {
  std::size_t count;
  const std::function<void(std::size_t)>& body;
  std::atomic<std::size_t> next = 0;
  std::atomic<bool> failed = false;
  std::exception_ptr failure;
};

void* drain(void* shared) {
  Queue& queue = *static_cast<Queue*>(shared);
  try {
    for (std::size_t i = queue.next++; i < queue.count && !queue.failed; i = queue.next++) queue.body(i);
  } catch (...) {
    if (!queue.failed.exchange(true)) queue.failure = std::current_exception();
  }
  return nullptr;
}

}  // namespace

void in_parallel(std::size_t count, unsigned jobs, const std::function<void(std::size_t)>& body) {
  Queue queue{count, body};
  // std::thread cannot be given a stack size.
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, stack_bytes);
  const std::size_t wanted = std::min<std::size_t>(count, jobs);
  std::vector<pthread_t> threads;
  threads.reserve(wanted);
  // Under a tight limit on memory or threads, those that could be started do all the work.
  for (pthread_t thread{}; threads.size() < wanted && pthread_create(&thread, &attributes, drain, &queue) == 0;) {
    threads.push_back(thread);
  }
  pthread_attr_destroy(&attributes);
  if (threads.empty()) drain(&queue);
  for (const pthread_t thread : threads) pthread_join(thread, nullptr);
  if (queue.failure) std::rethrow_exception(queue.failure);
}

}  // namespace eb::batch
