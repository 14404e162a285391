package main

import (
	"math"
	"math/bits"
	"slices"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"

	"github.com/irsapc/irsapc/internal/frame"
)

// vector hides the differences between AVX2 and AVX-512. A condition is a mask
// register in AVX-512, and a vector of all-ones or all-zeros lanes in AVX2.
type vector struct {
	name  string
	lanes int // of 32 bits
}

// narrow is for the kernels that both sets share.
var narrow = vector{lanes: 8}

var (
	counting     Mem // 0, 1, … 63
	packings     Mem // for each mask of eight lanes, the lanes that it selects
	realTable    Mem // the bits of reals
	literalTable Mem // each of literals in every lane
)

// literals lists the constants that loops read from memory, for lack of registers.
var literals = append([]uint32{signBit, frame.LevelMul}, fadeLiterals...)

const signBit = 1 << 31

func literal(c uint32) Mem {
	i := slices.Index(literals, c)
	if i < 0 {
		panic("the constant is not among the literals")
	}
	return literalTable.Offset(i * splatBytes)
}

func tables() {
	realTable = GLOBL("reals", RODATA|NOPTR)
	for i, c := range reals {
		DATA(8*i, U64(math.Float64bits(c)))
	}
	literalTable = GLOBL("literals", RODATA|NOPTR)
	for i, c := range literals {
		for pair := range splatBytes / 8 {
			DATA(i*splatBytes+8*pair, U64(uint64(c)<<32|uint64(c)))
		}
	}
	counting = GLOBL("counting", RODATA|NOPTR)
	for i := range 64 {
		DATA(4*i, U32(i))
	}
	packings = GLOBL("packings", RODATA|NOPTR)
	for mask := range 256 {
		var lanes uint64
		for lane := 7; lane >= 0; lane-- {
			if mask>>lane&1 == 1 {
				lanes = lanes<<8 | uint64(lane)
			}
		}
		DATA(8*mask, U64(lanes))
	}
}

func (v vector) wide() bool { return v.lanes == 16 }
func (v vector) bytes() int { return 4 * v.lanes }

func (v vector) laneBits() int { return bits.TrailingZeros(uint(v.lanes)) }

func (v vector) new() VecVirtual {
	if v.wide() {
		return ZMM()
	}
	return YMM()
}

// op applies a three-operand instruction, and returns a new register.
func (v vector) op(instruction func(...Op), b, a Op) VecVirtual {
	r := v.new()
	instruction(b, a, r)
	return r
}

func (v vector) load(m Op) VecVirtual {
	r := v.new()
	VMOVUPS(m, r)
	return r
}

func (v vector) zero() VecVirtual {
	r := v.new()
	VXORPS(r, r, r)
	return r
}

// splat fills the lanes with 32 bits from memory or a general register.
func (v vector) splat(source Op) VecVirtual {
	r := v.new()
	if g, inRegister := source.(GPVirtual); inRegister {
		x := XMM()
		VMOVD(g, x)
		source = x
	}
	VPBROADCASTD(source, r)
	return r
}

func (v vector) constant(c uint32) VecVirtual {
	g := GP32()
	MOVL(U32(c), g)
	return v.splat(g)
}

func (v vector) splat64(m Mem) VecVirtual {
	r := v.new()
	VBROADCASTSD(m, r)
	return r
}

// xor3 leaves a^b^c in a, which is the last to be ready.
func (v vector) xor3(a, b VecVirtual, c Op) {
	if v.wide() {
		VPTERNLOGD(U8(0x96), c, b, a)
		return
	}
	VPXOR(v.op(VXORPS, c, b), a, a)
}

func (v vector) toFloat(integers VecVirtual) VecVirtual {
	r := v.new()
	VCVTDQ2PS(integers, r)
	return r
}

// interleave takes the even lanes of one vector and the odd lanes of another.
// AVX-512 needs the mask that oddLanes returns.
func (v vector) interleave(even, odd VecVirtual, mask Register) VecVirtual {
	r := v.new()
	if v.wide() {
		VMOVUPS(even, r)
		VMOVDQA32(odd, mask, r)
	} else {
		VPBLENDD(U8(0xaa), odd, even, r)
	}
	return r
}

func (v vector) oddLanes() Register {
	if !v.wide() {
		return nil
	}
	g, k := GP32(), K()
	MOVL(U32(0xaaaa), g)
	KMOVW(g, k)
	return k
}

// swap exchanges each even lane with the odd one beside it.
func (v vector) swap(a Op) VecVirtual { return v.op(VPSHUFD, U8(0xb1), a) }

func (v vector) condition() Register {
	if v.wide() {
		return K()
	}
	return YMM()
}

func (v vector) equal(a, b Op) Register {
	c := v.condition()
	VPCMPEQD(b, a, c)
	return c
}

// greater compares signed lanes.
func (v vector) greater(a, b Op) Register {
	c := v.condition()
	VPCMPGTD(b, a, c)
	return c
}

// and returns a && b.
func (v vector) and(a, b Register) Register {
	c := v.condition()
	if v.wide() {
		KANDW(a, b, c)
	} else {
		VPAND(a, b, c)
	}
	return c
}

// assign copies source to target where the condition holds.
func (v vector) assign(condition Register, source Op, target VecVirtual) {
	if v.wide() {
		VMOVDQU32(source, condition, target)
	} else {
		VBLENDVPS(condition, source, target, target)
	}
}

// addWhere adds source to target where the condition holds.
func (v vector) addWhere(condition Register, source, target VecVirtual) {
	if v.wide() {
		VPADDD(source, target, condition, target)
	} else {
		VPADDD(v.op(VANDPS, condition, source), target, target)
	}
}

// packer returns a function that moves the lanes named by the bits of mask to the
// front of each vector.
func (v vector) packer() func(mask GPVirtual, values ...VecVirtual) []VecVirtual {
	table := GP64()
	if !v.wide() {
		LEAQ(packings, table)
	}
	return func(mask GPVirtual, values ...VecVirtual) (packed []VecVirtual) {
		selected := v.condition()
		if v.wide() {
			KMOVW(mask.As32(), selected)
		} else {
			VPMOVZXBD(Mem{Base: table, Index: mask, Scale: 8}, selected)
		}
		for _, value := range values {
			if v.wide() {
				packed = append(packed, v.compress(selected, value))
			} else {
				packed = append(packed, v.op(VPERMD, value, selected))
			}
		}
		return packed
	}
}

// compress goes through a register: straight to memory is far slower on AMD processors.
func (v vector) compress(selected Register, values VecVirtual) VecVirtual {
	packed := v.load(values) // merging into a copy breaks a false dependency on the target
	VPCOMPRESSD(values, selected, packed)
	return packed
}

// selection is some lanes of a vector. AVX2 reads only the sign bits of the condition.
type selection struct {
	condition Register
	values    VecVirtual
}

// appender returns a function that appends n selections to the list at out. It stores
// only once it has made them all; see the package comment.
func (v vector) appender(out GPVirtual) func(n int, choose func(i int) selection) {
	pack := v.packer()
	return func(n int, choose func(i int) selection) {
		counts, packed := make([]GPVirtual, n), make([]VecVirtual, n)
		for i := range n {
			s := choose(i)
			if counts[i] = GP64(); v.wide() {
				KMOVW(s.condition, counts[i].As32())
				packed[i] = v.compress(s.condition, s.values)
			} else {
				VMOVMSKPS(s.condition, counts[i].As32())
				packed[i] = pack(counts[i], s.values)[0]
			}
			POPCNTL(counts[i].As32(), counts[i].As32())
		}
		for i := range n {
			VMOVUPS(packed[i], Mem{Base: out})
			LEAQ(entry(out, counts[i]), out)
		}
	}
}
