package main

// replicaList is the cells and tags that expand lists, by where their next entries go.
type replicaList struct{ cells, tags general }

// write stores eight cells with one tag, and leaves the end of the list where it is.
func (l replicaList) write(cells general, tag vector) {
	first, second := loadTwo(cells)
	emit("FSTPQ (F%v, F%v), (R%v)", first, second, l.cells)
	emit("FSTPQ (F%v, F%v), (R%v)", tag, tag, l.tags)
}

func (l replicaList) advance(entries general) {
	emit("ADD R%v<<2, R%v", entries, l.cells)
	emit("ADD R%v<<2, R%v", entries, l.tags)
}

// copyShortRow copies eight entries whatever the degree, which spares a branch.
func copyShortRow(l replicaList, row, degree general, tag vector) {
	l.write(row, tag)
	l.advance(degree)
}

// copyLongRow copies eight entries at a time, and then steps back by those too many.
func copyLongRow(l replicaList, row, degree general, tag vector) {
	repeat("BGT", func() {
		l.write(row, tag)
		for _, address := range []general{row, l.cells, l.tags} {
			advance(address, 2*vectorBytes)
		}
		emit("SUBS $%d, R%v", 2*lanes, degree)
	})
	l.advance(degree)
}

// expand takes the degree from pending, where it is 0 for a user who is cancelled already.
func expand(suffix string, copyRow func(l replicaList, row, degree general, tag vector)) string {
	name := start("expand"+suffix, "(w *workspace, found, cells []uint32) int")
	w, found := loadWorkspace(), base("found")
	list := replicaList{base("cells"), w.load("tags")}
	pending, rows, rowShift := w.load("pending"), w.load("rows"), w.load("rowShift")
	while(found, entry(found, length("found")), func() {
		tag := scalar("MOVWU.P 4(R%v)", found)
		row := scalar("LSR R%v, R%v", rowShift, tag)
		degree := scalar("MOVBU (R%v)(R%v)", pending, row)
		emit("MOVB ZR, (R%v)(R%v)", pending, row)
		copyRow(list, scalar("ADD R%v<<4, R%v", row, rows), degree, splat(tag))
	})
	list.write(counting(), zero())
	finish(scalar("LSR $2, R%v", scalar("SUB R%v, R%v", base("cells"), list.cells)))
	return name
}
