package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// The kernels that write to scattered cells are scalar: a scatter is slower, and would lose
// repeated cells.

func add(replicas int) string {
	name := function(fmt.Sprintf("add%d", replicas), "(w *workspace, rows []uint32, users, stride int, tag, step uint32)")
	sums, rows, stride, tag, step := loadWorkspace().load("sums"), base("rows"), number("stride"), word("tag"), word("step")
	SHLQ(U8(2), stride)
	unrolled(number("users"), []int{min(8/replicas, 4), 1}, func(users int) {
		var cells []GPVirtual
		for range users {
			for j := range replicas {
				cells = append(cells, index(Mem{Base: rows, Disp: 4 * j}))
			}
			ADDQ(stride, rows)
		}
		for i, cell := range cells {
			if ADDL(tag, entry(sums, cell)); (i+1)%replicas == 0 {
				ADDL(step, tag)
			}
		}
	})
	RET()
	return name
}

func subtract() string {
	name := function("subtractTags", "(w *workspace, cells []uint32)")
	listed, end := list("cells", 4)
	subtractListed(loadWorkspace(), listed, end)
	RET()
	return name
}

func subtractListed(w workspace, listed, end GPVirtual) {
	sums, tags := w.load("sums"), w.load("tags")
	while("subtract", listed, end, func() {
		var cells [8]GPVirtual
		for i := range cells {
			cells[i] = index(Mem{Base: listed, Disp: 4 * i})
		}
		for i, cell := range cells {
			SUBL(index(Mem{Base: tags, Disp: 4 * i}).As32(), entry(sums, cell))
		}
		ADDQ(U8(4*len(cells)), listed)
		ADDQ(U8(4*len(cells)), tags)
	})
}

// expandKernel lists replicas in cells and tags, of which it has filled so many entries.
type expandKernel struct {
	vector
	w                             workspace
	found, end                    GPVirtual
	cells, tags, listed, rowShift GPVirtual
}

// expand emits a kernel around one of the ways to copy rows.
func (v vector) expand(name string, copyRows func(expandKernel)) string {
	function(name, "(w *workspace, found, cells []uint32) int")
	found, end := list("found", 4)
	k := v.startExpand(loadWorkspace(), found, end, GP64())
	copyRows(k)
	k.pad()
	Store(k.listed, ReturnIndex(0))
	VZEROUPPER()
	RET()
	return name
}

func (v vector) startExpand(w workspace, found, end, listed GPVirtual) expandKernel {
	XORL(listed.As32(), listed.As32())
	return expandKernel{v, w, found, end, base("cells"), w.load("tags"), listed, w.load("rowShift")}
}

// row returns the row of the i-th next tag.
func (k expandKernel) row(i int) GPVirtual {
	r := GP64()
	SHRXL(k.rowShift.As32(), Mem{Base: k.found, Disp: 4 * i}, r.As32())
	return r
}

// takeUser clears pending for a row, and returns what it held: 0 for a user who is cancelled already.
func takeUser(pending, row Register) (degree GPVirtual) {
	degree = GP64()
	MOVBLZX(Mem{Base: pending, Index: row, Scale: 1}, degree.As32())
	MOVB(U8(0), Mem{Base: pending, Index: row, Scale: 1})
	return degree
}

// rowStart addresses the first cell of a row.
func rowStart(rows, row Register) Mem {
	twice := GP64()
	LEAQ(Mem{Base: row, Index: row, Scale: 1}, twice)
	return Mem{Base: rows, Index: twice, Scale: 2 * quad}
}

func (k expandKernel) write(cells, tags VecVirtual) {
	VMOVUPS(cells, entry(k.cells, k.listed))
	VMOVUPS(tags, entry(k.tags, k.listed))
}

// pad follows the list by eight replicas that change nothing.
func (k expandKernel) pad() { k.write(narrow.load(counting), narrow.zero()) }

// copyShortRows copies eight entries of each row whatever its degree, and then advances by the degree.
func (k expandKernel) copyShortRows() {
	pending, rows := k.w.load("pending"), k.w.load("rows")
	while("short", k.found, k.end, func() {
		var userRows, degrees [4]GPVirtual
		var cells, tags [4]VecVirtual
		for i := range userRows {
			userRows[i] = k.row(i)
			cells[i], tags[i] = k.load(rowStart(rows, userRows[i])), k.splat(Mem{Base: k.found, Disp: 4 * i})
		}
		for i, row := range userRows {
			degrees[i] = takeUser(pending, row)
		}
		for i, degree := range degrees {
			k.write(cells[i], tags[i])
			ADDQ(degree, k.listed)
		}
		ADDQ(U8(4*len(degrees)), k.found)
	})
}

func (k expandKernel) copyLongRows() {
	pending, rows := k.w.load("pending"), k.w.load("rows")
	while("long", k.found, k.end, func() {
		row, tag := k.row(0), k.splat(Mem{Base: k.found})
		degree, cells := takeUser(pending, row), rowStart(rows, row)
		Label("eight")
		k.write(k.load(cells), tag)
		ADDQ(U8(4), cells.Index)
		ADDQ(U8(8), k.listed)
		SUBQ(U8(8), degree)
		JG(LabelRef("eight"))
		ADDQ(degree, k.listed)
		ADDQ(U8(4), k.found)
	})
}

// copyFreshSegments follows each packet's transition, and compresses the fresh segments out of its row.
func (k expandKernel) copyFreshSegments() {
	v, w, pack := k.vector, k.w, k.packer()
	while("loop", k.found, k.end, func() {
		row, transition := k.row(0), GP64()
		node := entry(w.load("nodes"), row)
		SHRXL(w.load32("countBits"), Mem{Base: k.found}, transition.As32())
		BZHIL(w.load32("k"), transition.As32(), transition.As32())
		ORL(node, transition.As32())
		MOVQ(Mem{Base: w.load("transitions"), Index: transition, Scale: 8}, transition)
		MOVL(transition.As32(), node)
		SHRQ(U8(32), transition) // fresh, class and pending are left
		pending := GP64()
		RORXL(U8(24), transition.As32(), pending.As32())
		MOVB(pending.As8(), Mem{Base: w.load("pending"), Index: row, Scale: 1})

		rowTag, columnTags := GP32(), GP64()
		SHLXL(k.rowShift.As32(), row.As32(), rowTag)
		rowTags := v.splat(rowTag)
		SHLQ(U8(4), row)
		ADDQ(w.field("rows"), row)
		RORXL(U8(16-6), transition.As32(), columnTags.As32()) // the tags of a class take 1<<6 bytes
		ANDL(U32(0xff<<6), columnTags.As32())
		ADDQ(w.field("columnTags"), columnTags)
		for part := range 16 / v.lanes {
			fresh := GP64()
			RORXL(U8(part*v.lanes), transition.As32(), fresh.As32())
			ANDL(U32(1<<v.lanes-1), fresh.As32())
			packed := pack(fresh, v.load(Mem{Base: row, Disp: part * v.bytes()}), v.op(VORPS, Mem{Base: columnTags, Disp: part * v.bytes()}, rowTags))
			k.write(packed[0], packed[1])
			POPCNTL(fresh.As32(), fresh.As32())
			ADDQ(fresh, k.listed)
		}
		ADDQ(U8(4), k.found)
	})
}
