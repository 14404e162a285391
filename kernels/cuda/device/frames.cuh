// The frame kernels. Each block takes up one frame after another until none is left or
// its time is up. It then saves its shared memory, and goes on in the next launch.
#pragma once

#include "decoder.cuh"

// With so many threads, each has 128 registers: enough not to spill.
constexpr u32 MOST_FRAME_THREADS = 512;

template <class Slots> struct Worker {
  const Launch &launch;
  Span<u64> out;
  Progress &progress;
  u32 *state;

  DEVICE Span<const Job> jobs() const { return Span<const Job>((const Job *)(&launch + 1), launch.jobs); }

  DEVICE Frame frame() const {
    const Job &job = jobs()[progress.job];
    return {{job, (const u64 *)(jobs().data + launch.jobs), {job.seed, progress.frame}}, progress, state};
  }

  // claim takes up the next frame, if there is one. A block's frames only ever rise.
  DEVICE void claim() const {
    u64 n = launch.first + atomic_add(out[CLAIMS], 1);
    if (n >= launch.end) return;
    while (jobs()[progress.job].end <= n) progress.job++;
    u64 start = progress.job == 0 ? 0 : jobs()[progress.job - 1].end;
    progress.frame = jobs()[progress.job].first + n - start;
    Decoder<Slots>{frame(), out}.begin();
  }

  // run takes at least one step, however short the launch.
  DEVICE void run() const {
    const u64 start = cycles();
    for (bool stepped = false;; stepped = true) {
      if (thread_index() == 0) {
        if (stepped) Decoder<Slots>{frame(), out}.advance();
        progress.paused = stepped && cycles() - start >= launch.cycles;
        if (progress.phase == IDLE && !progress.paused) claim();
      }
      barrier();
      if (progress.phase == IDLE || progress.paused) break;
      Decoder<Slots>{frame(), out}.step();
      barrier();
    }
    if (thread_index() == 0) {
      atomic_add(out[PAUSED_BLOCKS], progress.phase != IDLE);
      atomic_max(out[MOST_CYCLES], cycles() - start);
    }
  }
};

// A block's scratch is a copy of its shared memory, and then the state if that is not shared.
template <class Slots, bool SHARED_STATE> DEVICE void simulate(const Launch *input, u64 *output, u32 *scratch) {
  const Launch &launch = Span<const Launch>(input, 1)[0];
  const u32 words = u32(launch.shared_words);
  Span<u32> shared((u32 *)shared_memory(), words);
  Span<u32> saved(scratch + block_index() * (words + launch.global_words), words + launch.global_words);
  for (u32 i = thread_index(); i < words; i += thread_count()) shared[i] = launch.resume ? saved[i] : 0;
  barrier();
  Worker<Slots>{launch, {output, launch.out_words}, *(Progress *)shared.data, SHARED_STATE ? shared.data : saved.data + words}.run();
  for (u32 i = thread_index(); i < words; i += thread_count()) saved[i] = shared[i];
}

#define FRAME_KERNEL(name, Slots, SHARED_STATE) \
  KERNEL(MOST_FRAME_THREADS) name(const Launch *input, u64 *output, u32 *scratch) { simulate<Slots, SHARED_STATE>(input, output, scratch); }

FRAME_KERNEL(counted_shared, CountedSlots, true)
FRAME_KERNEL(counted_global, CountedSlots, false)
FRAME_KERNEL(listed_shared, ListedSlots, true)
FRAME_KERNEL(listed_global, ListedSlots, false)
