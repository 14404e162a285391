package evolve

import (
	"context"

	"github.com/irsapc/irsapc/kernels"
	"github.com/irsapc/irsapc/model"
)

// validateJoint returns an error if patterns cannot be searched for p.
func (p Problem) validateJoint() error {
	if p.Joint {
		return model.InputErrorf("joint", "patterns cannot be searched")
	}
	return nil
}

// optimizeJoint searches patterns. Start is the best design without them, which it
// returns unless it finds a better one.
func optimizeJoint(_ context.Context, _ kernels.Backend, _ Problem, start *Design) (*Design, error) {
	return start, nil
}
