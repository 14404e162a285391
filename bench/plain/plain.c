/* The baseline for irsapc's speed: a simulator as a researcher would write it in an afternoon.
 * It lists the live replicas, adds up every slot afresh in each iteration, and runs one load.
 *
 * usage: plain slots=1000 users=1500 frames=100 degrees=2:.5,3:.5 [KEY=VALUE]...
 *   powers=10:.4,1:.6  beta=2  noise=0  residual=0  fading=1  alpha=3 (least gain 0.01)
 *   spread=7 (uniform, in dB)  curve=-1:.5,1:.01 (dB:error rate, all rates above 0)
 * It prints the loss and its standard error.
 */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_PAIRS = 64, MOST_REPLICAS = 64 };

typedef struct {
  int count;
  double first[MOST_PAIRS], second[MOST_PAIRS];
} Pairs;

typedef struct {
  int slots, users, fading;
  Pairs degrees, powers, curve;
  double beta, noise, residual, alpha, spread;
} Scenario;

typedef struct {
  int user, slot;
  double power, threshold;
} Replica;

static const char *argument(char **argv, const char *key, const char *otherwise) {
  size_t length = strlen(key);
  for (argv++; *argv; argv++)
    if (strncmp(*argv, key, length) == 0 && (*argv)[length] == '=') return *argv + length + 1;
  return otherwise;
}

static Pairs pairs(const char *text) {
  Pairs p = {0};
  for (int used; p.count < MOST_PAIRS && sscanf(text, "%lf:%lf%n", &p.first[p.count], &p.second[p.count], &used) == 2; p.count++)
    text += used + (text[used] == ',');
  return p;
}

/* Marsaglia's xorshift with Vigna's multiplier. It lies strictly between 0 and 1. */
static double uniform(void) {
  static uint64_t x = 88172645463325252u;
  x ^= x >> 12;
  x ^= x << 25;
  x ^= x >> 27;
  return ((double)(int64_t)(x * 2685821657736338717u >> 12) + 0.5) * 0x1p-52;
}

/* choose returns a first value, with the second as its chance. */
static double choose(const Pairs *p) {
  int i = 0;
  if (p->count > 1)
    for (double left = uniform() - p->second[0]; left > 0 && i + 1 < p->count;) left -= p->second[++i];
  return p->first[i];
}

/* draw_threshold inverts the error curve, whose logarithm is linear between rows. */
static double draw_threshold(const Pairs *curve) {
  const double *decibels = curve->first, *rate = curve->second, u = uniform();
  double found = decibels[0];
  for (int i = 1; i < curve->count && u < rate[i - 1]; i++) {
    found = decibels[i];
    if (u > rate[i]) found -= (decibels[i] - decibels[i - 1]) * log(u / rate[i]) / log(rate[i - 1] / rate[i]);
  }
  return pow(10, found / 10);
}

static int holds_slot(const Replica *replicas, int count, int slot) {
  for (int i = 0; i < count; i++)
    if (replicas[i].slot == slot) return 1;
  return 0;
}

/* draw_frame returns the number of replicas. */
static size_t draw_frame(const Scenario *s, Replica *replicas) {
  const double radius = s->alpha > 0 ? pow(100, 1 / s->alpha) : 1;
  Replica *own = replicas;
  for (int user = 0; user < s->users; user++) {
    int degree = (int)choose(&s->degrees);
    double gain = s->alpha > 0 ? pow(fmax(radius * uniform(), 1), -s->alpha) : 1;
    if (s->spread > 0) gain *= pow(10, s->spread / 10 * uniform());
    for (int sent = 0; sent < degree;) {
      int slot = (int)(uniform() * s->slots);
      if (holds_slot(own, sent, slot)) continue;
      double power = choose(&s->powers) * gain * (s->fading ? -log(uniform()) : 1);
      own[sent++] = (Replica){user, slot, power, s->curve.count ? draw_threshold(&s->curve) : s->beta};
    }
    own += degree;
  }
  return (size_t)(own - replicas);
}

/* decode returns the number of users lost. A slot's background is its noise and its residues. */
static int decode(const Scenario *s, Replica *live, size_t count, double *background, double *total, char *decoded) {
  int lost = s->users;
  memset(decoded, 0, (size_t)s->users);
  for (int slot = 0; slot < s->slots; slot++) background[slot] = s->noise;
  for (size_t before = 0; count != before;) {
    memcpy(total, background, sizeof *total * (size_t)s->slots);
    for (size_t i = 0; i < count; i++) total[live[i].slot] += live[i].power;
    for (size_t i = 0; i < count; i++)
      if (live[i].power * (1 + 1e-10) >= live[i].threshold * (total[live[i].slot] - live[i].power)) decoded[live[i].user] = 1;
    before = count;
    count = 0;
    for (size_t i = 0; i < before; i++)
      if (!decoded[live[i].user]) live[count++] = live[i];
      else if (s->residual > 0) background[live[i].slot] += s->residual * live[i].power;
  }
  for (int user = 0; user < s->users; user++) lost -= decoded[user];
  return lost;
}

int main(int argc, char **argv) {
  const Scenario s = {
      .slots = atoi(argument(argv, "slots", "0")),       .users = atoi(argument(argv, "users", "0")),
      .fading = atoi(argument(argv, "fading", "0")),     .degrees = pairs(argument(argv, "degrees", "")),
      .powers = pairs(argument(argv, "powers", "1:1")),  .curve = pairs(argument(argv, "curve", "")),
      .beta = atof(argument(argv, "beta", "2")),         .noise = atof(argument(argv, "noise", "0")),
      .residual = atof(argument(argv, "residual", "0")), .alpha = atof(argument(argv, "alpha", "0")),
      .spread = atof(argument(argv, "spread", "0")),
  };
  const int frames = atoi(argument(argv, "frames", "1"));
  double longest = 0;
  for (int i = 0; i < s.degrees.count; i++) longest = fmax(longest, s.degrees.first[i]);
  if (argc < 2 || s.users < 1 || frames < 1 || s.powers.count < 1 || longest < 1 || longest > fmin(s.slots, MOST_REPLICAS)) {
    fputs("plain: see the top of plain.c for the arguments\n", stderr);
    return 2;
  }
  Replica *replicas = calloc((size_t)s.users * (size_t)longest, sizeof *replicas);
  double *background = calloc((size_t)s.slots, sizeof *background), *total = calloc((size_t)s.slots, sizeof *total);
  char *decoded = malloc((size_t)s.users);
  if (!replicas || !background || !total || !decoded) {
    perror("plain");
    return 1;
  }
  double sum = 0, squares = 0;
  for (int frame = 0; frame < frames; frame++) {
    double loss = (double)decode(&s, replicas, draw_frame(&s, replicas), background, total, decoded) / s.users;
    sum += loss;
    squares += loss * loss;
  }
  printf("%g %g\n", sum / frames, sqrt(fmax(squares - sum * sum / frames, 0)) / frames);
  return 0;
}
