// Density evolution: one warp solves one recursion, a point for each thread.
// It is the search of internal/asymptotic, operation for operation, and is compiled
// without fused multiply-add, so that it rounds as the processor does.
#pragma once

constexpr u32 GRID = 128, ZOOM = 32, DIP_ZOOMS = 2, CROSS_ZOOMS = 6;

// Recursion is recursion in density.go. Slot and edge are places in the pool.
struct Recursion {
  u64 slot, slot_terms, edge, edge_terms;
  double reach, load, origin;
};

DEVICE double horner(Span<const double> c, u64 terms, double x) {
  double sum = c[terms - 1];
  for (u64 i = terms - 1; i-- > 0;) sum = sum * x + c[i];
  return sum;
}

// steady_exp is Exp of internal/numeric.
DEVICE double steady_exp(double x) {
  double shifted = x * 0x1.71547652b82fep0 + 0x1.8p52, n = shifted - 0x1.8p52;
  double r = x - n * 0x1.62e42fee00000p-1 - n * 0x1.a39ef35793c76p-33;
  double factorial = 479001600, sum = 1 / factorial;
#pragma unroll
  for (int i = 12; i > 0; i--) sum = sum * r + 1 / (factorial /= i);
  return __builtin_bit_cast(double, __builtin_bit_cast(u64, sum) + (__builtin_bit_cast(u64, shifted) << 52));
}

struct Search {
  const Recursion &r;
  Span<const double> slot, edge;
  Span<double> grid, zoom;

  DEVICE double point(int i) const { return r.reach * (double((i + 1) * (i + 1)) / (GRID * GRID)); }

  DEVICE double ratio(double x) const {
    double f = 1 - steady_exp(-x) * horner(slot, r.slot_terms, x);
    return x / horner(edge, r.edge_terms, f > 0 ? f : 0);
  }

  // pass fills zoom. Every thread then reads all of it, so all take the same branches.
  DEVICE void pass(double from, double step) const {
    barrier();
    zoom[thread_index()] = ratio(from + step * (thread_index() + 1));
    barrier();
  }

  DEVICE void dip(double low, double high, double &x, double &least) const {
    double step = (high - low) / ZOOM;
    for (u32 round = 0; round < DIP_ZOOMS; round++) {
      pass(low, step);
      u32 best = 0;
      for (u32 i = 1; i < ZOOM; i++)
        if (zoom[i] < zoom[best]) best = i;
      x = low + step * (best + 1), least = zoom[best];
      low = x - step, step *= 2. / ZOOM;
    }
  }

  DEVICE void solve(double &threshold, double &fixed_point) const {
    for (u32 i = thread_index(); i < GRID; i += ZOOM) grid[i] = ratio(point(i));
    barrier();
    threshold = r.origin, fixed_point = 0;
    int cell = -1;
    for (int i = 0; i < int(GRID); i++) {
      double x = point(i), value = grid[i];
      if (i > 0 && i < int(GRID) - 1 && value < grid[i - 1] && value <= grid[i + 1]) dip(point(i - 1), point(i + 1), x, value);
      if (value < threshold) threshold = value;
      if (value <= r.load) fixed_point = x, cell = i;
    }
    if (r.load == 0 || cell == int(GRID) - 1) return;
    double step = point(cell + 1) - fixed_point;
    for (u32 round = 0; round < CROSS_ZOOMS; round++) {
      double from = fixed_point;
      pass(from, step /= ZOOM);
      for (u32 i = 0; i < ZOOM; i++)
        if (zoom[i] <= r.load) fixed_point = from + step * (i + 1);
    }
  }
};

// The input is one recursion for each block, and then the pool of coefficients.
KERNEL(ZOOM) density(const Recursion *input, double *output, u32 *) {
  const Recursion &r = Span<const Recursion>(input, block_count())[block_index()];
  const double *pool = (const double *)(input + block_count());
  double *shared = (double *)shared_memory(), threshold, fixed_point;
  Search{r, {pool + r.slot, r.slot_terms}, {pool + r.edge, r.edge_terms}, {shared, GRID}, {shared + GRID, ZOOM}}.solve(threshold, fixed_point);
  if (thread_index() == 0) {
    Span<double> out(output + 2 * u64(block_index()), 2);
    out[0] = threshold, out[1] = fixed_point;
  }
}
