package evolve

import (
	"slices"
	"testing"

	"github.com/irsapc/irsapc/internal/testkit"
)

// A resumed search starts with empty caches, and must not notice.
func TestGenesMeanTheSameWhateverCameBefore(t *testing.T) {
	p := Problem{Scenario: testkit.Scheme("irsa"), Levels: 6}
	p.Scenario.Margin = 0.5
	used := newSpace(p)
	for _, genes := range used.randomMembers(3000, 1) {
		var first, later candidate
		newSpace(p).decode(genes, &first)
		if used.decode(genes, &later); !slices.Equal(first.Powers, later.Powers) {
			t.Fatalf("powers %v at first and %v later", first.Powers, later.Powers)
		}
	}
}
