package cli

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/irsapc/irsapc/cli/internal/settings"
	"github.com/irsapc/irsapc/evolve"
	"github.com/irsapc/irsapc/internal/notation"
	"github.com/irsapc/irsapc/model"
)

// problem reads what optimize and tradeoff share: all but the levels and the budget.
func (s *session) problem() (p evolve.Problem, err error) {
	if p.Scenario, err = s.Scenario(true); err != nil {
		return p, err
	}
	settings.Read(s.Settings, settings.HoldMix, settings.Bool, &p.HoldMix)
	settings.Read(s.Settings, settings.HoldDelta, settings.Bool, &p.HoldDelta)
	settings.Read(s.Settings, "max-degree", settings.Positive(settings.Int), &p.MaxDegree)
	settings.Read(s.Settings, "rate", settings.Rate, &p.Rate)
	settings.Read(s.Settings, "max-peak-power", settings.Positive(notation.Ratio), &p.MaxPeakPower)
	settings.Read(s.Settings, "target-loss", settings.Positive(notation.Number), &p.TargetLoss)
	settings.Read(s.Settings, "frames", settings.Positive(notation.Count), &p.Frames)
	settings.Read(s.Settings, "max-time", notation.Duration, &p.MaxTime)
	p.Seed, p.Progress = s.Seed(), s.console.progress("searching")

	mix, earlier := p.Scenario.Mix(), s.Has(settings.HoldMix)
	longest := mix[len(mix)-1].Code.N()
	crdsa := strings.HasPrefix(s.Scheme(), "crdsa") && len(p.Scenario.Codes) == 0
	p.HoldMix = p.HoldMix || s.Typed("degrees") || !earlier && (longest == 1 || crdsa)
	p.HoldDelta = p.HoldDelta || s.Typed("delta")
	if p.HoldMix && s.Typed("max-degree") && p.MaxDegree < longest {
		s.Fail("max-degree", "%d is below degree %d, which is held", p.MaxDegree, longest)
	}
	if len(p.Scenario.Codes) > 0 {
		s.readCodes(&p, earlier)
	}
	if p.TargetLoss == 0 && s.Err() == nil {
		s.noteLongFrames("give --target-loss to design for finite ones")
		if p.Frames = 0; s.Typed("frames") {
			s.Notice("frames", "it has no effect without --target-loss")
		}
	}
	return p, s.Err()
}

// readCodes sets the codes to mix and their rate. Those that the user lists are the
// only candidates; a scheme's mix is only one of its family.
func (s *session) readCodes(p *evolve.Problem, earlier bool) {
	codes := p.Scenario.Codes
	settings.Read(s.Settings, settings.Candidates, model.ParseCodes, &codes)
	if s.Typed("codes") || s.Has(settings.Candidates) || s.Has("codes") && !earlier {
		p.Codes = slices.SortedFunc(maps.Keys(codes), model.Code.Compare)
		if s.Typed("max-degree") {
			s.Notice("max-degree", "it has no effect on codes that are listed")
		}
	}
	// Under a budget the rate is part of the trade.
	if !s.Has("rate") && !s.Has("max-avg-power") && s.command == "optimize" {
		p.Rate = p.Scenario.Rate()
		// Shares are rounded, so a mix of rate 3 may come to 2.99985.
		if simple := math.Round(60*p.Rate) / 60; math.Abs(simple-p.Rate) < 5e-4 {
			p.Rate = simple
		}
	}
}

// searchOptions is what tells one search from another in a checkpoint.
func searchOptions(p evolve.Problem) map[string]any {
	return map[string]any{
		"degrees (held)": p.HoldMix, "delta (held)": p.HoldDelta, "codes (searched)": p.Codes, "levels": p.Levels, "max-degree": p.MaxDegree, "rate": p.Rate,
		"max-avg-power": p.MaxAvgPower, "max-peak-power": p.MaxPeakPower, "target-loss": p.TargetLoss, "frames": p.Frames, "max-time": p.MaxTime, "seed": p.Seed,
	}
}

// timed runs a search. One for long frames is cut short at --max-time, and then
// gives what it has; one for finite frames fits its effort to the time by itself.
func (s *session) timed(p evolve.Problem, search func(context.Context) (found bool, err error)) error {
	ctx := s.ctx
	if p.MaxTime > 0 && p.TargetLoss == 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, p.MaxTime)
		defer cancel()
	}
	found, err := search(ctx)
	if errors.Is(err, context.DeadlineExceeded) {
		if !found {
			return model.InputErrorf("max-time", "%v was too short to find a design; allow a few seconds for each budget", p.MaxTime)
		}
		s.Notice("max-time", "the time was up before the search ended, so the result is partial")
		return nil
	}
	return err
}

func (s *session) warnFragile(what string) {
	s.notify(fmt.Sprintf("warning: %s with a receiver %g dB worse than β; --margin %[2]gdB designs for that", what, evolve.WorseBy))
}
