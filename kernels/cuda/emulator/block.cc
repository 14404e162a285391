// A fortified longjmp refuses to go from one stack to another.
#undef _FORTIFY_SOURCE

#include "block.h"

#include <setjmp.h>
#include <ucontext.h>

#include <algorithm>
#include <barrier>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <numeric>
#include <random>
#include <thread>
#include <vector>

namespace emulator {
namespace {

constexpr int RUNNABLE = 0, FINISHED = -1; // any other state is the line of a barrier
constexpr size_t STACK = 64 << 10;

// A fiber is one thread of every block in turn. A context starts it, and from then
// on jumps switch to it, since they need no system call.
struct Fiber {
  jmp_buf paused;
  int state;
  std::unique_ptr<char[]> stack{new char[STACK]};
};

struct Run {
  const Grid &grid;
  const std::function<void()> &kernel;
  bool shuffled;
  std::vector<Fiber> fibers = {};
  jmp_buf scheduler = {};
  std::minstd_rand random = std::minstd_rand(1);
  std::barrier<> *barrier = nullptr; // for real threads
};

thread_local Run *current;
thread_local Place here;
thread_local unsigned long long accessed;

[[gnu::noinline]] void leave(int state) {
  Fiber &fiber = current->fibers[here.thread];
  fiber.state = state;
  if (!_setjmp(fiber.paused)) _longjmp(current->scheduler, 1);
}

[[gnu::noinline]] void resume(unsigned thread) {
  here.thread = thread;
  if (!_setjmp(current->scheduler)) _longjmp(current->fibers[thread].paused, 1);
}

void live() {
  for (;;) leave(FINISHED), current->kernel();
}

[[gnu::noinline]] void start(unsigned thread) {
  ucontext_t context;
  getcontext(&context);
  context.uc_stack = {current->fibers[thread].stack.get(), 0, STACK};
  makecontext(&context, live, 0);
  here.thread = thread;
  if (!_setjmp(current->scheduler)) setcontext(&context);
}

void run_fibers(Run &run) {
  std::vector<unsigned> turns(run.grid.threads);
  std::iota(turns.begin(), turns.end(), 0);
  if (run.grid.order == "reverse") std::reverse(turns.begin(), turns.end());
  do {
    for (Fiber &fiber : run.fibers) fiber.state = RUNNABLE;
    for (bool busy = true; busy;) {
      busy = false;
      if (run.shuffled) std::shuffle(turns.begin(), turns.end(), run.random);
      for (unsigned thread : turns) {
        if (run.fibers[thread].state != RUNNABLE) continue;
        resume(thread);
        busy = true;
      }
    }
    for (Fiber &fiber : run.fibers)
      if (fiber.state != run.fibers[0].state) fail("the threads of a block are not at the same barrier");
  } while (run.fibers[0].state != FINISHED);
}

void run_threads(Run &run) {
  std::barrier<> barrier(run.grid.threads);
  run.barrier = &barrier;
  std::vector<std::jthread> threads;
  for (Place place = here; place.thread < run.grid.threads; place.thread++)
    threads.emplace_back([&run, place] { current = &run, here = place, run.kernel(); });
}

} // namespace

void run(const Grid &grid, const std::function<void()> &kernel) {
  // A thread of its own keeps the fibers off the stacks that Go's runtime watches.
  std::jthread([&] {
    Run run{grid, kernel, grid.order == "shuffled"};
    bool parallel = grid.order == "parallel";
    run.fibers.resize(parallel ? 0 : grid.threads);
    current = &run;
    for (unsigned thread = 0; thread < run.fibers.size(); thread++) start(thread);
    for (unsigned i = 0; i < grid.blocks; i++) {
      std::vector<char> shared(grid.shared, char(0xA5)); // a GPU does not clear it either
      here = {0, grid.threads, grid.order == "reverse" ? grid.blocks - 1 - i : i, grid.blocks, shared.data()};
      parallel ? run_threads(run) : run_fibers(run);
    }
  });
}

bool holds(const Memory &memory, const void *start, size_t size) {
  auto next = memory.upper_bound((const char *)start);
  return next != memory.begin() && (const char *)start + size <= std::prev(next)->first + std::prev(next)->second;
}

const Place &place() { return here; }

void wait(int line) {
  if (current->barrier) current->barrier->arrive_and_wait();
  else leave(line);
}

unsigned long long accesses() { return accessed; }

void access() {
  accessed++;
  if (current->shuffled && current->random() % 16 == 0) leave(RUNNABLE);
}

void check_memory(const void *start, size_t size, size_t alignment) {
  const char *at = (const char *)start;
  bool shared = at >= here.shared && at + size <= here.shared + current->grid.shared;
  if (!shared && !holds(*current->grid.memory, start, size)) fail("an array is out of bounds of the device's memory");
  if (size_t(start) % alignment) fail("an array is misaligned");
}

void fail(const char *what) {
  std::fprintf(stderr, "emulated GPU: %s\n", what);
  std::_Exit(99);
}

} // namespace emulator
