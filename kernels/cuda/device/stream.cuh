// The random stream of internal/stream: Philox4x32-10 at (index, purpose, frame).
#pragma once

enum Purpose : u32 { REPLICAS = 0, CLASSES = 32, ARRIVALS = 34 };
constexpr u32 LEVEL_MUL = 0x9E3779B1;

struct Block {
  u32 w0, w1, w2, w3;
  DEVICE u32 word(u32 i) const { return i == 0 ? w0 : i == 1 ? w1 : i == 2 ? w2 : w3; }
};

struct Stream {
  u64 seed, frame;

  DEVICE Block block(u32 index, u32 purpose) const {
    Block b = {index, purpose, u32(frame), u32(frame >> 32)};
    u32 k0 = u32(seed), k1 = u32(seed >> 32);
#pragma unroll
    for (int round = 0; round < 10; round++) {
      u64 p0 = u64(b.w0) * 0xD2511F53u, p1 = u64(b.w2) * 0xCD9E8D57u;
      b = {u32(p1 >> 32) ^ b.w1 ^ k0, u32(p1), u32(p0 >> 32) ^ b.w3 ^ k1, u32(p0)};
      k0 += 0x9E3779B9u, k1 += 0xBB67AE85u;
    }
    return b;
  }
};

// pick returns the number of cuts below a word.
DEVICE u32 pick(Span<const u64> cuts, u32 count, u64 word) {
  u32 low = 0;
  while (low < count) {
    u32 middle = (low + count) / 2;
    if (cuts[middle] < word) low = middle + 1;
    else count = middle;
  }
  return low;
}
