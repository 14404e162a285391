// Runs the threads of one CUDA block on the host. For tests only.
#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <string>

namespace emulator {

// Place is what a thread knows of itself.
struct Place {
  unsigned thread, threads, block, blocks;
  char *shared;
};

// Memory maps the start of each allocation to its size.
typedef std::map<const char *, size_t> Memory;

struct Grid {
  unsigned blocks, threads;
  size_t shared;
  const Memory *memory;
  // order is how threads take turns:
  //   forward, reverse  each runs up to its next barrier, in that order
  //   shuffled          in random order, switching at random memory accesses
  //   parallel          as threads of the operating system
  std::string order;
};

void run(const Grid &grid, const std::function<void()> &kernel);
bool holds(const Memory &memory, const void *start, size_t size);

// These are for the kernels.
const Place &place();
void wait(int line);
// access may switch threads. The clock of a block is its number of accesses.
void access();
unsigned long long accesses();
void check_memory(const void *start, size_t size, size_t alignment);
[[noreturn]] void fail(const char *what);

} // namespace emulator
