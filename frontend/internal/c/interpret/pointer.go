package interpret

import (
	"bytes"

	"github.com/invar/invar/frontend/internal/c/ir"
)

// A pointer is a word of three parts: a place in memory.regions, the generation
// of the region there, and an offset in bytes. So it knows the object that it may
// reach, and whether that still lives. It has no numeric value.
//
// Arithmetic may take a pointer out of its object; only an access there is a fault.
// The two extreme offsets stand for all that are too far out to be recorded.
const (
	offsetBits     = 26
	generationBits = 14
	placeBits      = 21
	bias           = 1 << (offsetBits - 2) // is added to the offset, which may be negative
	lowestOffset   = -bias
	highestOffset  = 1<<offsetBits - 1 - bias
	// shortStep is the most by which a pointer that is far out may turn back.
	shortStep = 1 << 12
)

// The pointers, besides null, that belong to no region.
const (
	// opaque is a pointer of which nothing is known, so it can only be copied.
	opaque word = 1
	// unset is one that was never initialised. No access through it is valid.
	unset word = 2
	// nullBase is what null counts as when it is moved.
	nullBase word = 1<<offsetBits + bias
)

// nullPage is how far to either side of null no object lies. Programs keep small
// numbers in pointers, so one within it is null moved by that number.
const nullPage = 1 << 12

// pointerAt returns the pointer of type t that the number x is converted to.
func pointerAt(x word, t ir.Type) word {
	switch n := int64(wrap(x, ir.Type{Kind: ir.Signed, Bits: t.Bits})); {
	case n == 0:
		return 0
	case -nullPage < n && n < nullPage:
		return nullBase + word(n)
	}
	return opaque
}

// smallAddress undoes pointerAt, if p is within the null page.
func smallAddress(p word) (int64, bool) {
	if p == 0 {
		return 0, true
	}
	n := int64(p - nullBase)
	return n, -nullPage < n && n < nullPage
}

func hasOffset(p word) bool { return p>>offsetBits != 0 }

func offsetOf(p word) int64 { return int64(p&(1<<offsetBits-1)) - bias }

func placeOf(p word) int { return int(p >> (offsetBits + generationBits)) }

func isFar(p word) bool { return offsetOf(p) == lowestOffset || offsetOf(p) == highestOffset }

// move returns p moved by index times stride bytes, which wraps as addresses do.
func (m *machine) move(p word, index, stride int64) word {
	by := index * stride
	if m.ilp32 {
		by = int64(int32(by))
	}
	switch {
	case by == 0, p == opaque, p == unset:
		return p
	case p == 0:
		p = nullBase
	case isFar(p):
		require((by < 0) == (offsetOf(p) < 0) || -shortStep <= by && by <= shortStep)
		return p
	}
	p += word(min(max(by, lowestOffset-offsetOf(p)), highestOffset-offsetOf(p)))
	if p == nullBase {
		return 0
	}
	return p
}

// areComparable reports whether p rel q is the same wherever objects are placed.
// The end of one may be the start of another, and string literals may overlap.
func (m *machine) areComparable(rel ir.Rel, p, q word) bool {
	equality := rel == ir.Eq || rel == ir.Ne
	x, pIsNumber := smallAddress(p)
	y, qIsNumber := smallAddress(q)
	switch {
	case pIsNumber && qIsNumber:
		return equality || (x < 0) == (y < 0)
	case p == 0 || q == 0:
		return equality && hasOffset(p|q) && !isFar(p|q)
	case qIsNumber:
		return m.areComparable(rel, q, p)
	case pIsNumber:
		return equality && 0 <= offsetOf(q) && offsetOf(q) <= m.region(q).size
	case p == unset: // a call through it finds no function
		return equality && m.region(q).code
	}
	r, s, i, j := m.region(p), m.region(q), offsetOf(p), offsetOf(q)
	switch {
	case r == s:
		return !isFar(p) && !isFar(q)
	case i < 0 || i > r.size || j < 0 || j > s.size:
		return false
	case r.code || s.code:
		return equality
	case r.literal && s.literal:
		n := min(r.size-i, s.size-j)
		return equality && !bytes.Equal(r.data[i:i+n], s.data[j:j+n])
	}
	return equality && (i < r.size || j > 0) && (j < s.size || i > 0) && r.size > 0 && s.size > 0
}
