package cpu

// levelCounts holds each level of a slot as one word of sums: the sum of its replicas' tags.
type levelCounts struct {
	*batch
	scan   scanKernel
	levels int
}

func (c *levelCounts) start(b *batch) *levelCounts {
	c.batch, c.levels, c.scan = b, len(b.p.Powers), b.set.scan[len(b.p.Powers)-1]
	if b.p.drowning > 0 {
		c.scan = b.set.scanPair
	}
	return c
}

// clearSums empties the slots on every level.
func (b *batch) clearSums() {
	for level := range b.p.planes() {
		clear(b.sums[level*b.p.pitch:][:b.p.slots])
	}
}

// addToSums adds tag to the cells of a cohort's first user, tag+step to those of the next, and so on.
func (b *batch) addToSums(c cohort, tag, step uint32) {
	for j, degree := 0, b.p.classes[c.class].degree; j < degree; j += quad {
		rows, stride := b.rowsOf(c, j)
		b.set.add[min(quad, degree-j)-1](&b.workspace, rows, len(c.members), stride, tag, step)
	}
}

func (c *levelCounts) clear() { c.clearSums() }

func (c *levelCounts) add(users cohort) {
	c.place(users)
	class := &c.p.classes[users.class]
	step := uint32(class.quads) << c.rowShift
	if c.p.K == 1 {
		c.addToSums(users, c.p.rowTag(users.firstRow), step)
		return
	}
	for j := range class.degree { // each segment has a tag of its own
		rows, stride := c.rowsOf(users, j)
		c.set.add[0](&c.workspace, rows, len(users.members), stride, c.p.tag(users.firstRow, users.class, j), step)
	}
}

func (c *levelCounts) seal() {}

func (c *levelCounts) winners(found []uint32, first, end int) []uint32 {
	return found[:len(found)+c.scan(&c.workspace, found[len(found):cap(found)], first, end)]
}

// winnersAmong copies the slots to the spare ones, where they fill whole vectors.
func (c *levelCounts) winnersAmong(found, cells []uint32) []uint32 {
	for len(cells) > 0 {
		some := cells[:min(len(cells), piece)]
		for level := 0; level < c.levels; level += 2 {
			c.set.collect[min(c.levels-level, 2)-1](&c.workspace, c.sums[level*int(c.pitch):], some)
		}
		step := c.set.scanStep
		found, cells = c.winners(found, c.spareSlot, c.spareSlot+(len(some)+step-1)&-step), cells[len(some):]
	}
	return found
}

func (c *levelCounts) cancel(cells []uint32, _ bool) { c.set.subtract(&c.workspace, cells) }
