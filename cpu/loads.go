package cpu

import (
	"bytes"

	"github.com/irsapc/irsapc/kernels"
)

// outcome counts the users of a frame or of one class in it.
type outcome struct{ users, lost int }

// drop takes the users beyond each frame's number out of the batch.
func (d *decoder) drop() {
	found := d.found[:0]
	for i := range d.groups {
		g := &d.groups[i]
		if g.settled {
			continue
		}
		members, end := d.members[g.firstMember:][:g.users], uint32(int(g.frame)<<d.userBits+d.users[g.frame])
		kept := len(members)
		for kept > 0 && members[kept-1] >= end {
			kept--
		}
		if kept == len(members) {
			continue
		}
		class, dropped := &d.p.classes[g.class], len(members)-kept
		row := int(g.firstRow) + kept*class.quads
		if g.users = int32(kept); d.p.Residual > 0 { // what was cancelled has to go too
			for i := range dropped {
				d.remaining += class.degree - int(d.pending[row+i*class.quads])
			}
			d.revive(int(g.class), row, dropped)
		}
		found = found[:len(found)+dropped]
		if tags := found[len(found)-dropped:]; d.p.rowless {
			for i, user := range members[kept:] {
				tags[i] = d.p.rowTag(int(user) + 1)
			}
		} else {
			countFrom(tags, d.p.rowTag(row), uint32(class.quads)<<d.rowShift)
		}
		if len(found) >= chunk {
			d.cancel(found, true)
			found = found[:0]
		}
	}
	d.cancel(found, true)
}

func (d *decoder) countOutcomes() {
	clear(d.outcomes)
	width := d.p.width
	if d.remaining == 0 && width == 1 {
		return
	}
	if d.p.rowless {
		d.countRowless()
		return
	}
	for i := range d.groups {
		g := &d.groups[i]
		if g.settled {
			continue
		}
		users, outcomes := int(g.users), d.outcomes[int(g.frame)*width:]
		lost := users - bytes.Count(d.pending[g.firstRow:][:users*d.p.classes[g.class].quads], []byte{0})
		if outcomes[0].lost += lost; width > 1 {
			outcomes[1+g.class].users += users
			outcomes[1+g.class].lost += lost
		} else {
			g.settled = lost == 0 && d.p.Residual == 0
		}
	}
}

// record adds the outcome of each frame to the tallies of a load.
func (d *decoder) record(tallies []kernels.Tally) {
	for f, users := range d.users {
		outcomes := d.outcomes[f*len(tallies):]
		outcomes[0].users = users
		for i := range tallies {
			tallies[i].Add(outcomes[i].users, outcomes[i].lost)
		}
	}
}
