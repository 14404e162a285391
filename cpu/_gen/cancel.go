package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// The kernels that write to scattered cells are scalar: a scatter is slower, and would lose
// repeated cells. They load several cells before they store to any, since on some processors
// a load waits to learn the address of every store before it.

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
	w := loadWorkspace()
	sums, tags := w.load("sums"), w.load("tags")
	listed, end := list("cells", 4)
	while("loop", listed, end, func() {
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
	RET()
	return name
}

// expandKernel lists replicas in cells and tags, of which it has filled so many entries.
type expandKernel struct {
	vector
	name                          string
	w                             workspace
	found, end                    GPVirtual
	cells, tags, listed, rowShift GPVirtual
}

func (v vector) startExpand(name string) expandKernel {
	k := expandKernel{vector: v, name: function(name, "(w *workspace, found, cells []uint32) int"), w: loadWorkspace()}
	k.cells, k.tags, k.rowShift, k.listed = base("cells"), k.w.load("tags"), k.w.load("rowShift"), GP64()
	k.found, k.end = list("found", 4)
	XORL(k.listed.As32(), k.listed.As32())
	return k
}

// row returns the row of the i-th next tag.
func (k expandKernel) row(i int) GPVirtual {
	r := GP64()
	SHRXL(k.rowShift.As32(), Mem{Base: k.found, Disp: 4 * i}, r.As32())
	return r
}

// takeUser clears pending for the i-th next tag. It returns what that held, which is 0 for
// a user who is cancelled already, and the place of the user's row in units of 8 bytes.
func (k expandKernel) takeUser(pending Register, i int) (degree, offset GPVirtual) {
	degree, offset = GP64(), k.row(i)
	MOVBLZX(Mem{Base: pending, Index: offset, Scale: 1}, degree.As32())
	MOVB(U8(0), Mem{Base: pending, Index: offset, Scale: 1})
	ADDL(offset.As32(), offset.As32())
	return degree, offset
}

func (k expandKernel) write(cells, tags VecVirtual) {
	VMOVUPS(cells, entry(k.cells, k.listed))
	VMOVUPS(tags, entry(k.tags, k.listed))
}

// finish pads the list with eight replicas that change nothing.
func (k expandKernel) finish() string {
	v := vector{lanes: 8}
	k.write(v.load(counting), v.zero())
	Store(k.listed, ReturnIndex(0))
	VZEROUPPER()
	RET()
	return k.name
}

// expandShort copies eight entries of each row whatever its degree, and then advances by the degree.
func expandShort() string {
	k := vector{lanes: 8}.startExpand("expandShort")
	pending, rows := k.w.load("pending"), k.w.load("rows")
	while("loop", k.found, k.end, func() {
		var degrees [4]GPVirtual
		var cells, tags [4]VecVirtual
		for i := range degrees {
			var offset GPVirtual
			degrees[i], offset = k.takeUser(pending, i)
			cells[i], tags[i] = k.load(Mem{Base: rows, Index: offset, Scale: 8}), k.splat(Mem{Base: k.found, Disp: 4 * i})
		}
		for i, degree := range degrees {
			k.write(cells[i], tags[i])
			ADDQ(degree, k.listed)
		}
		ADDQ(U8(4*len(degrees)), k.found)
	})
	return k.finish()
}

func expandLong() string {
	k := vector{lanes: 8}.startExpand("expandLong")
	pending, rows := k.w.load("pending"), k.w.load("rows")
	while("loop", k.found, k.end, func() {
		degree, offset := k.takeUser(pending, 0)
		tag := k.splat(Mem{Base: k.found})
		Label("eight")
		k.write(k.load(Mem{Base: rows, Index: offset, Scale: 8}), tag)
		ADDQ(U8(4), offset)
		ADDQ(U8(8), k.listed)
		SUBQ(U8(8), degree)
		JG(LabelRef("eight"))
		ADDQ(degree, k.listed)
		ADDQ(U8(4), k.found)
	})
	return k.finish()
}

// expandCoded follows each packet's transition, and compresses the fresh segments out of its row.
func (v vector) expandCoded() string {
	k := v.startExpand("expandCoded" + v.name)
	w, pack := k.w, v.packer()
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
	return k.finish()
}
