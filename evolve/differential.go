package evolve

import (
	"context"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/irsapc/irsapc/internal/numeric"
	"github.com/irsapc/irsapc/internal/run"
)

// unfit is the fitness of a design that is not worth a number. It is finite,
// since checkpoints are JSON.
const unfit = -1e9

// population is the state of differential evolution. Every gene is between 0 and 1.
type population struct {
	Genes      [][]float64
	Fitness    []float64
	Generation int
}

// fitnessFunc returns the fitness of each trial. Parents, unless nil, is the fitness that
// each has to beat; for a trial that will not, any lower value may be returned.
type fitnessFunc func(ctx context.Context, trials [][]float64, parents []float64) ([]float64, error)

// evolution is the variant current-to-pbest/1/bin, with a random scale for each trial.
type evolution struct {
	fitness     fitnessFunc
	seed        uint64
	generations int
	// tolerance ends the run once the better half is within so much of the best.
	tolerance float64
	// after, if set, sees each generation and may end the run by returning false.
	after func(*population) bool
}

// run evolves the genes. On an error it returns the last whole generation with it.
func (e evolution) run(ctx context.Context, genes [][]float64) (population, error) {
	p := population{Genes: genes}
	if _, err := run.Load(ctx, &p); err != nil {
		return p, err
	}
	trials, saved := make([][]float64, len(genes)), time.Now()
	for i := range trials {
		trials[i] = make([]float64, len(genes[0]))
	}
	for p.Fitness == nil || len(trials[0]) > 0 && p.Generation < e.generations && !p.converged(e.tolerance) {
		if err := e.step(run.Step(ctx, p.Generation), &p, trials); err != nil {
			return p, err
		}
		if time.Since(saved) > 100*time.Millisecond {
			if err := run.Save(ctx, p); err != nil {
				return p, err
			}
			saved = time.Now()
		}
		if e.after != nil && !e.after(&p) {
			break
		}
	}
	return p, run.Save(ctx, p)
}

func (e evolution) step(ctx context.Context, p *population, trials [][]float64) (err error) {
	if p.Fitness == nil {
		if p.Fitness, err = e.fitness(ctx, p.Genes, nil); err == nil {
			p.Generation++
		}
		return err
	}
	p.breed(trials, rand.New(rand.NewPCG(e.seed, uint64(p.Generation))))
	fitness, err := e.fitness(ctx, trials, p.Fitness)
	if err != nil {
		return err
	}
	for i, f := range fitness {
		if f >= p.Fitness[i] {
			p.Fitness[i] = f
			copy(p.Genes[i], trials[i])
		}
	}
	p.Generation++
	return nil
}

func (p *population) breed(trials [][]float64, random *rand.Rand) {
	const crossover = 0.9
	n, order := len(p.Genes), p.ranking()
	for i, trial := range trials {
		own, leader := p.Genes[i], p.Genes[order[random.IntN(max(n/4, 1))]]
		first := random.IntN(n)
		a, b := p.Genes[first], p.Genes[(first+1+random.IntN(n-1))%n]
		scale, forced := 0.5+float64(0.45*random.Float64()), random.IntN(len(trial))
		for j, gene := range own {
			if j == forced || random.Float64() < crossover {
				gene += float64(scale * (leader[j] - gene + a[j] - b[j]))
			}
			// A gene that leaves its range goes halfway to the edge instead.
			if edge := min(max(gene, 0), 1); edge != gene {
				gene = (own[j] + edge) / 2
			}
			trial[j] = gene
		}
	}
}

// ranking returns the indices of the members, fittest first.
func (p *population) ranking() []int { return numeric.Descending(p.Fitness) }

func (p *population) converged(tolerance float64) bool {
	best, near := slices.Max(p.Fitness), 0
	for _, f := range p.Fitness {
		if best-f < tolerance {
			near++
		}
	}
	return 2*near > len(p.Fitness)
}

// subSeed returns a seed for a part of the search, unrelated to those of other parts.
func subSeed(seed uint64, part int) uint64 { return rand.NewPCG(seed, ^uint64(part)).Uint64() }
