package sweep

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	. "github.com/irsapc/irsapc/internal/testkit"
	"github.com/irsapc/irsapc/kernels"
	"github.com/irsapc/irsapc/model"
)

func fieldKinds() map[string]Kind {
	kinds := map[string]Kind{"seed": Count}
	for _, field := range model.Fields() {
		kinds[field.Name] = KindOf(field)
	}
	return kinds
}

func TestValuesAreReadAsTheirFlagReadsThem(t *testing.T) {
	for text, want := range map[string]string{
		"beta=1.5:0.5:2.5":       "[map[beta:1.5] map[beta:2] map[beta:2.5]]",
		"--Path_Loss = [3 4]":    "[map[path-loss:3] map[path-loss:4]]",
		"noise=-20:10:-10 dB":    "[map[noise:-20dB] map[noise:-10dB]]",
		"margin=0,0.5dB":         "[map[margin:0dB] map[margin:0.5dB]]",
		"residual=0,2%":          "[map[residual:0] map[residual:0.02]]",
		"slots=1e3":              "[map[slots:1000]]",
		"margin=10%":             "not in per cent",
		"slots=20dB":             "slots: ",
		"beta=2,2":               "2 is given twice",
		"power0=1":               "levels count from 1",
		"degrees=2":              "no flag of this command",
		"beta":                   "not NAME=LIST",
		"seed=90071992547409931": "exactly",
	} {
		grid, err := Parse([]string{text}, fieldKinds())
		got := fmt.Sprint(err)
		if err == nil {
			var flags []map[string]string
			for _, values := range grid.Axes().Cases() {
				flags = append(flags, grid.Flags(values))
			}
			got = fmt.Sprint(flags)
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestTheOtherSharesKeepTheirProportions(t *testing.T) {
	Check(t, func(t *rapid.T) {
		shares := Shares(t, rapid.IntRange(3, model.MaxLevels).Draw(t, "levels"))
		value := rapid.Float64Range(0, 0.99).Draw(t, "value")
		got, err := withShares(shares, map[int]float64{1: value})
		if err != nil || got[1] != value || math.Abs(floats.Sum(got)-1) > 1e-12 || math.Abs(got[0]/got[2]*shares[2]/shares[0]-1) > 1e-12 {
			t.Fatalf("%v became %v, %v", shares, got, err)
		}
	})
	if got := Must(withShares([]float64{1, 0, 0}, map[int]float64{0: 0.5}))(t); !slices.Equal(got, []float64{0.5, 0.25, 0.25}) {
		t.Errorf("shares of 0 became %v", got)
	}
}

// gate is a back end that answers when it is let, with each job's seed. It refuses the seed 13.
type gate struct {
	kernels.Backend
	open  chan struct{}
	sizes []int
}

func (g *gate) Frames(_ context.Context, jobs []kernels.Job) (tallies [][]kernels.Tally, err error) {
	<-g.open
	g.sizes = append(g.sizes, len(jobs))
	for _, job := range jobs {
		if job.Seed == 13 {
			return nil, errors.New("unlucky")
		}
		tallies = append(tallies, []kernels.Tally{{Lost: job.Seed}})
	}
	return tallies, nil
}

func TestCallsThatWaitShareABatchAndGetTheirOwnAnswers(t *testing.T) {
	for want, seeds := range map[string][]uint64{"[2 6]": {1, 3, 5, 7}, "[2 4 2 2]": {1, 13, 5}} {
		synctest.Test(t, func(t *testing.T) {
			g := &gate{open: make(chan struct{})}
			backend := Share(t.Context(), g, len(seeds))
			var cases sync.WaitGroup
			for _, seed := range seeds {
				cases.Go(func() {
					tallies, err := backend.Frames(t.Context(), []kernels.Job{{Seed: seed}, {Seed: seed + 1}})
					if (err != nil) != (seed == 13) || err == nil && (len(tallies) != 2 || tallies[0][0].Lost != seed || tallies[1][0].Lost != seed+1) {
						t.Errorf("seed %d got %v, %v", seed, tallies, err)
					}
				})
				synctest.Wait()
			}
			close(g.open)
			if cases.Wait(); fmt.Sprint(g.sizes) != want {
				t.Errorf("the batches had %v jobs, want %s", g.sizes, want)
			}
		})
	}
}
