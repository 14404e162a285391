package cli

import (
	"context"
	"math"
	"slices"

	"github.com/irsapc/irsapc/cli/internal/paper"
	"github.com/irsapc/irsapc/cli/internal/report"
	"github.com/irsapc/irsapc/cli/internal/settings"
	"github.com/irsapc/irsapc/evolve"
	"github.com/irsapc/irsapc/internal/notation"
	"github.com/irsapc/irsapc/model"
)

type tradeoffCmd struct {
	scenarioFlags
	Levels      string `group:"Search" placeholder:"LIST" help:"Numbers of levels, a frontier for each. The default is 3, unless there are powers to hold."`
	MaxAvgPower string `group:"Search" placeholder:"LIST" help:"The budgets. The default runs from 3 to 112.46 times the weakest power."`
	searchFlags
	Shard string `group:"Run" placeholder:"I/N|slurm" help:"Search every Nth budget from the Ith, counted from 0. Join the parts with merge."`
	checkpointFlag
	runFlags
	outputFlags
}

func (tradeoffCmd) Help() string {
	return `Examples:

	irsapc tradeoff --levels 2,3 --max-avg-power 4,6.5,16.56 --margin 0.5dB --plot frontier.png
	irsapc tradeoff --levels 2 --max-avg-power 5,10 --slots 100 --target-loss 1e-2`
}

const maxBudgets = 1000

func (s *session) budgets(p evolve.Problem, held bool) (budgets []float64) {
	for _, budget := range []float64{3, 4, 6, 10, 16.56, 30, 60, 112.46} {
		if held {
			budget = notation.Tidy(budget * slices.Min(p.Scenario.Powers))
		}
		if p.MaxAvgPower = budget; budget > 100 || p.Validate() == nil {
			budgets = append(budgets, budget)
		}
	}
	settings.Read(s.Settings, "max-avg-power", notation.Ratios, &budgets)
	if budgets = slices.Compact(slices.Sorted(slices.Values(budgets))); len(budgets) > maxBudgets {
		s.Fail("max-avg-power", "%d budgets are given; the limit is %d", len(budgets), maxBudgets)
	} else if len(budgets) == 0 || budgets[0] <= 0 {
		s.Fail("max-avg-power", "give budgets above 0")
	} else if s.Typed("max-avg-power") {
		s.Notice("max-avg-power", notation.CommaNotice(s.Text("max-avg-power")))
	}
	return budgets
}

// levels returns the numbers of levels to search, or just 0 to hold the powers.
func (s *session) levels(p evolve.Problem) (levels []int) {
	var counts []float64
	settings.Read(s.Settings, "levels", notation.Numbers, &counts)
	for _, n := range counts {
		if n != math.Trunc(n) || n < 1 || n > model.MaxLevels {
			s.Fail("levels", "%g is not a whole number from 1 to %d", n, model.MaxLevels)
		}
		levels = append(levels, int(n))
	}
	switch {
	case s.heldPowers(p, levels...) || levels == nil && (len(p.Scenario.Powers) > 1 || s.Has(settings.HoldMix)):
		return []int{0}
	case levels == nil:
		return []int{3}
	}
	return slices.Compact(slices.Sorted(slices.Values(levels)))
}

func (tradeoffCmd) Run(s *session) error {
	p, err := s.problem()
	if err != nil {
		return err
	}
	part, levels := s.shard(), s.levels(p)
	p.Levels = levels[0]
	r := &report.Frontier{
		Header: report.NewHeader("tradeoff"), Start: p.Scenario, Budgets: s.budgets(p, p.Levels == 0), Levels: levels,
		Shards: max(part.count, 1), Paper: []report.Rival{},
	}
	if err := s.Err(); err != nil {
		return err
	}
	var mine []float64
	for i, budget := range r.Budgets {
		if i%r.Shards == part.index {
			mine = append(mine, budget)
		}
		p.MaxAvgPower = budget
		for _, p.Levels = range levels {
			if err := p.Validate(); err != nil {
				return err
			}
		}
	}
	p.Levels, p.MaxAvgPower = 0, 0
	out, err := s.output(report.FrontierChart, report.EfficiencyChart)
	if err != nil {
		return err
	}
	backend, err := s.backend()
	if err != nil {
		return err
	}
	options := searchOptions(p)
	options["levels"], options["max-avg-power"], options["shard"] = levels, notation.List(r.Budgets), part
	done, err := s.resume(p.Scenario, options)
	if err != nil {
		return err
	}
	defer done()

	var designs []evolve.Design
	err = s.timed(p, func(ctx context.Context) (found bool, err error) {
		designs, err = evolve.Tradeoff(ctx, backend, p, mine, levels)
		return len(designs) > 0, err
	})
	// One shard judges the paper's designs for all, as the whole run would.
	if err == nil && len(designs) > 0 && part.index == 0 {
		r.Paper, err = paper.Rivals(s.ctx, backend, designs[0], 1, 2, 3)
	}
	r.Search, r.Backend, r.Partial = p, backend.Name(), len(designs) < len(mine)*len(levels)
	r.SetDesigns(designs)
	err = out.emitAfter(r, len(designs) == 0, err)
	if slices.ContainsFunc(designs, func(d evolve.Design) bool { return d.Fragile }) {
		s.warnFragile("designs marked ! are fragile: they lose over a tenth of their throughput")
	}
	return err
}
