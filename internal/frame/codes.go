package frame

import (
	"slices"

	"github.com/irsapc/irsapc/internal/numeric"
)

// Spans numbers the subspaces that a coded packet passes through while it is
// decoded. Subspace 0 is the one of a packet of which nothing is known.
type Spans struct {
	// Next[s][column] is the subspace once a segment with that column is heard.
	Next [][16]uint8
	// Known[class·len(Next) + s] has bit j set if s holds the class's segment j.
	Known []uint16
}

// Spans tabulates the plan's codes, none of which may be longer than 16.
func (p *Plan) Spans() Spans {
	var tables Spans
	found := []numeric.Span{numeric.EmptySpan}
	for i := 0; i < len(found); i++ {
		var next [16]uint8
		for column := range uint8(1) << p.K {
			grown := found[i].With(column)
			if !slices.Contains(found, grown) {
				found = append(found, grown)
			}
			next[column] = uint8(slices.Index(found, grown))
		}
		tables.Next = append(tables.Next, next)
	}
	for _, columns := range p.Classes {
		for _, s := range found {
			known := uint16(0)
			for j, column := range columns {
				if s.Has(column) {
					known |= 1 << j
				}
			}
			tables.Known = append(tables.Known, known)
		}
	}
	return tables
}
