// Frames: the threads of a block draw and decode one frame together.
//
// No replica is stored. A user's replicas are drawn again from the stream when it
// is cancelled, so a frame needs only its slots, a word for each user and a queue.
// That fits in shared memory for frames of a few thousand slots.
#pragma once

constexpr u32 FRAME_THREADS = 128;

// Job is frameJob in layout.go. Every field has 64 bits, so the layouts agree.
struct Job {
  u64 end; // of this job's frames, counted over the whole launch
  u64 seed, first;
  u64 slices, k, levels, classes, loads, rounds, capped, per_user, width, most_users;
  // packed tells that counts and tags fit 16 bits each, and so share a word.
  u64 packed;
  // Places in the pool. A class is its length, then its columns at 4 bits each.
  // A load is its index, its least users, and the place and number of its cuts.
  u64 level_cuts, class_cuts, class_table, load_table;
  u64 tallies; // place in the output
  double beta, noise, powers[8];
};

// The counters of one tally, as the host reads them.
enum Counter { USERS, USERS_SQUARED, LOST, LOST_SQUARED, LOST_USERS, WORST, COUNTERS };

// The words at the start of shared memory. Two queue lengths take turns, so that
// one can be reset while the other is read. Then come two counts for each class.
enum Control { LIVE, QUEUED, CLASS_COUNTS = QUEUED + 2 };

// The low half of a user's word has bit c set once column c is heard, and bit 0
// while the user is queued. The high half is the span that has been cancelled.
constexpr u32 WAITING = 1;

// grow returns the span of a subspace of GF(2)⁴ and a column, as sets of vectors.
DEVICE u32 grow(u32 span, u32 column) {
  u32 moved = span;
  if (column & 1) moved = (moved & 0x5555) << 1 | (moved & 0xAAAA) >> 1;
  if (column & 2) moved = (moved & 0x3333) << 2 | (moved & 0xCCCC) >> 2;
  if (column & 4) moved = (moved & 0x0F0F) << 4 | (moved & 0xF0F0) >> 4;
  if (column & 8) moved = (moved & 0x00FF) << 8 | (moved & 0xFF00) >> 8;
  return span | moved;
}

struct Frame {
  const Job &job;
  Span<const u64> pool;
  Stream stream;
  Span<u32> control, cells, users, queue;
  u32 slices, levels, k, full; // full is the span of a decoded packet
  bool packed;

  DEVICE Span<const u64> table(u64 place, u64 size) const { return Span<const u64>(pool.data + place, size); }
  DEVICE u32 cell_words() const { return slices * levels * (packed ? 1 : 2); }
  DEVICE u32 column_bits() const { return k == 1 ? 0 : k; }

  DEVICE u32 class_of(u32 user) const {
    return pick(table(job.class_cuts, job.classes), u32(job.classes) - 1, stream.block(user / 4, CLASSES).word(user % 4));
  }

  // apply adds sign times those replicas of a user whose columns are in a set.
  DEVICE void apply(u32 user, u32 columns, u32 sign) const {
    u64 entry = job.class_table + 2 * class_of(user), layout = pool[entry + 1];
    Local<u32, 64> draws;
    Block words = {};
    u32 level = 0;
    for (u32 j = 0, length = u32(pool[entry]); j < length; j++) {
      if (j % 4 == 0) words = stream.block(user, REPLICAS + j / 4);
      u32 word = words.word(j % 4), slot = draws[j] = u32(u64(word) * (slices - j) >> 32);
      if (j == 0 || !job.per_user) level = pick(table(job.level_cuts, levels), levels - 1, u32(word * LEVEL_MUL));
      u32 column = k == 1 ? 1 : u32(layout >> 4 * j) & 15;
      if (!(columns >> column & 1)) continue;
      for (u32 earlier = j; earlier-- > 0;) // undo the shuffle's earlier swaps
        if (slot == draws[earlier]) slot = slices - 1 - earlier;
      u32 cell = level * slices + slot, tag = k == 1 ? user : user << k | column;
      if (packed) {
        atomic_add(cells[cell], sign * (tag << 16 | 1));
      } else {
        atomic_add(cells[cell], sign);
        atomic_add(cells[levels * slices + cell], sign * tag);
      }
    }
  }

  DEVICE void fill(u32 count) const {
    for (u32 i = thread_index(); i < cell_words(); i += FRAME_THREADS) cells[i] = 0;
    if (thread_index() == 0) control[LIVE] = count, control[QUEUED] = control[QUEUED + 1] = 0;
    barrier();
    for (u32 user = thread_index(); user < count; user += FRAME_THREADS) {
      users[user] = 1 << 16;
      apply(user, full, 1);
    }
    barrier();
  }

  // cancel takes out what a user's heard columns reveal. One thread owns the user.
  DEVICE void cancel(u32 user, u32 heard) const {
    u32 before = users[user] >> 16, now = before;
    for (u32 column = 1; column < 1u << k; column++)
      if (heard >> column & 1) now = grow(now, column);
    users[user] = now << 16;
    if (now == before) return;
    apply(user, now & ~before, ~0u);
    if (now == full) atomic_add(control[LIVE], ~0u);
  }

  DEVICE u32 count(u32 level, u32 slot) const { return cells[level * slices + slot] & (packed ? 0xFFFF : ~0u); }

  // test queues the winner of a slot, if it has one.
  DEVICE void test(u32 slot, u32 &queued) const {
    u32 top = 0;
    while (top < levels && count(top, slot) == 0) top++;
    if (top == levels || count(top, slot) > 1) return;
    Span<const double> powers(job.powers, levels);
    double total = 0;
    for (u32 level = top; level < levels; level++) total += count(level, slot) * powers[level];
    if (!(powers[top] >= job.beta * (total - powers[top] + job.noise))) return;
    u32 cell = top * slices + slot, tag = packed ? cells[cell] >> 16 : cells[levels * slices + cell];
    u32 user = tag >> column_bits(), column = k == 1 ? 1 : tag & ((1 << k) - 1);
    if (!(atomic_or(users[user], 1 << column | WAITING) & WAITING)) queue[atomic_add(queued, 1)] = user;
  }

  // peel runs the receiver's iterations: test every slot, then cancel the winners.
  // It leaves both queue lengths at 0, unless a cap stops it, and then fill comes next.
  DEVICE void peel() const {
    for (u32 round = 0; round < job.rounds; round++) {
      u32 &queued = control[QUEUED + round % 2];
      for (u32 slot = thread_index(); slot < slices; slot += FRAME_THREADS) test(slot, queued);
      barrier();
      u32 winners = queued;
      if (thread_index() == 0) control[QUEUED + (round + 1) % 2] = 0;
      for (u32 i = thread_index(); i < winners; i += FRAME_THREADS) cancel(queue[i], users[queue[i]]);
      barrier();
      if (winners == 0) return;
    }
  }

  DEVICE void drop(u32 first, u32 end) const {
    for (u32 user = first + thread_index(); user < end; user += FRAME_THREADS) cancel(user, full);
    barrier();
  }

  DEVICE static void add(Span<u64> out, u64 tally, u64 sent, u64 lost) {
    u64 at = tally * COUNTERS;
    atomic_add(out[at + USERS], sent);
    atomic_add(out[at + USERS_SQUARED], sent * sent);
    if (lost == 0) return;
    atomic_add(out[at + LOST], lost);
    atomic_add(out[at + LOST_SQUARED], lost * lost);
    atomic_add(out[at + LOST_USERS], lost * sent);
    atomic_max(out[at + WORST], lost);
  }

  // record returns the number of live users, which all threads then agree on.
  DEVICE u32 record(Span<u64> out, u64 tally, u32 count) const {
    u32 live = control[LIVE], classes = u32(job.width) - 1;
    if (thread_index() == 0) add(out, tally, count, live);
    for (u32 i = thread_index(); i < 2 * classes; i += FRAME_THREADS) control[CLASS_COUNTS + i] = 0;
    barrier();
    if (classes == 0) return live;
    for (u32 user = thread_index(); user < count; user += FRAME_THREADS) {
      u32 at = CLASS_COUNTS + 2 * class_of(user);
      atomic_add(control[at], 1);
      if (users[user] >> 16 != full) atomic_add(control[at + 1], 1);
    }
    barrier();
    for (u32 c = thread_index(); c < classes; c += FRAME_THREADS)
      add(out, tally + 1 + c, control[CLASS_COUNTS + 2 * c], control[CLASS_COUNTS + 2 * c + 1]);
    barrier();
    return live;
  }

  // run goes down the loads. Without a cap, each goes on from the one before.
  DEVICE void run(Span<u64> out) const {
    Block words = stream.block(0, ARRIVALS);
    u64 word = u64(words.w0) << 32 | words.w1;
    u32 held = 0, live = 0;
    for (u32 i = 0; i < job.loads; i++) {
      Span<const u64> load = table(job.load_table + 4 * i, 4);
      u32 count = u32(load[1]) + pick(table(load[2], load[3]), u32(load[3]), word);
      bool fresh = i == 0 || count > held || (job.capped && count < held), fewer = count < held && live > 0;
      if (fresh) fill(count);
      else if (fewer) drop(count, held);
      if (fresh || fewer) peel();
      held = count;
      live = record(out, job.tallies + load[0] * job.width, count);
    }
  }
};

// Launch is frameLaunch in layout.go. The jobs follow it, and the pool follows them.
struct Launch {
  u64 jobs, pool_words, out_words, control_words, state_words;
};

// simulate has each block take every block_count()th frame of the launch.
DEVICE void simulate(const Launch *input, u64 *output, u32 *state) {
  const Launch &launch = Span<const Launch>(input, 1)[0];
  Span<const Job> jobs((const Job *)(input + 1), launch.jobs);
  Span<const u64> pool((const u64 *)(jobs.data + launch.jobs), launch.pool_words);
  Span<u32> control((u32 *)shared_memory(), launch.control_words);
  u64 start = 0, i = 0;
  for (u64 n = block_index(); n < jobs[launch.jobs - 1].end; n += block_count()) {
    while (jobs[i].end <= n) start = jobs[i++].end;
    const Job &job = jobs[i];
    u64 cells = job.slices * job.levels * (job.packed ? 1 : 2);
    Frame frame = {job, pool, {job.seed, job.first + n - start}, control,
                   Span<u32>(state, cells), Span<u32>(state + cells, job.most_users), Span<u32>(state + cells + job.most_users, job.slices),
                   u32(job.slices), u32(job.levels), u32(job.k), (1u << (1 << job.k)) - 1, job.packed != 0};
    frame.run(Span<u64>(output, launch.out_words));
  }
}

KERNEL(FRAME_THREADS) frames_shared(const Launch *input, u64 *output, u32 *) {
  simulate(input, output, (u32 *)shared_memory() + input->control_words);
}

KERNEL(FRAME_THREADS) frames_global(const Launch *input, u64 *output, u32 *scratch) {
  simulate(input, output, Span<u32>(scratch + block_index() * input->state_words, input->state_words).data);
}
