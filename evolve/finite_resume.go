package evolve

import (
	"context"

	"github.com/irsapc/irsapc/internal/run"
	"github.com/irsapc/irsapc/sim"
)

// earlierSearch is what a checkpoint of version 0.1.0 holds. That search judged designs
// by brute force, in steps of other names, but its genes and phases still mean the same.
type earlierSearch struct {
	// genes are its last population, fittest first, and phase is the one to go on with.
	genes [][]float64
	phase int
	// winner is its design if it got that far, and loads are those at which that is confirmed.
	winner forecast
	loads  []float64
	// frames are those of the confirmation, if it has begun.
	frames uint64
}

func (e earlierSearch) found() bool { return e.genes != nil || e.winner.found() }

func (f *finiteSearch) loadEarlier(ctx context.Context) (e earlierSearch, err error) {
	search := run.Step(ctx, "search")
	var best candidate
	if finished, err := run.Load(search, &best); err != nil || finished {
		if err != nil || f.repair(&best) > 0 {
			return e, err
		}
		return f.earlierWinner(ctx, best)
	}
	search = run.Step(search, "work")
	if _, err := run.Load(run.Step(search, "founders"), &e.genes); err != nil {
		return e, err
	}
	for i := range phases {
		var p population
		if _, err := run.Load(run.Step(search, "phase", i), &p); err != nil || p.Fitness == nil {
			return e, err
		}
		e.genes, e.phase = p.fittestFirst(), i
	}
	return e, nil
}

// earlierWinner returns a finished search. Its confirmation goes on as it began.
func (f *finiteSearch) earlierWinner(ctx context.Context, best candidate) (earlierSearch, error) {
	shares := append(spread(24, 0.94, 1.02), 0, 0.2, 0.35, 0.5, 0.6, 0.7, 0.78, 0.85, 0.9)
	if f.capped() {
		shares = append(spread(4, 0.94, 1.02), 0)
	}
	var begun struct{ Run sim.Run }
	_, err := run.Load(run.Step(run.Step(ctx, "confirm"), 0), &begun)
	return earlierSearch{
		winner: forecast{Scenario: f.rounded(best, finiteDecimals), Load: best.Fitness},
		loads:  scaled(best.Fitness, shares...), frames: begun.Run.Planned,
	}, err
}
