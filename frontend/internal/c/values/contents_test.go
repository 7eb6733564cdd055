package values

import (
	"math/rand/v2"
	"testing"

	"github.com/invar/invar/logic"
)

// A sample is contents, and one of the strings of bits that they stand for.
type sample struct {
	contents
	bits []bool
}

const sampleBits = 4096

func randomPlace(r *rand.Rand) (from, width int64) {
	width = []int64{3, 8, 8, 16, 32, 32, 40}[r.IntN(7)]
	from = r.Int64N(sampleBits - 4*width)
	if r.IntN(4) > 0 {
		from -= from % width
	}
	return from, width
}

// overwritten returns s after some writes of scalars and of rows of them.
func (s sample) overwritten(r *rand.Rand) sample {
	s.bits = append([]bool(nil), s.bits...)
	for range r.IntN(2 << r.IntN(6)) {
		from, width := randomPlace(r)
		if r.IntN(3) == 0 {
			s.storeAnywhere(r, from, width)
			continue
		}
		lo, spread, count := r.Int64N(1<<width)-1<<(width-1), []int64{0, 0, 3, 300}[r.IntN(4)], 1+r.Int64N(2)*3
		s.contents = s.write(segment{from, from + count*width, width, number(between(logic.Integer(lo), logic.Integer(lo+spread)))})
		for k := range count {
			n := lo + r.Int64N(spread+1)
			for i := range width {
				s.bits[from+k*width+i] = n>>i&1 == 1
			}
		}
	}
	return s
}

// randomSite returns places from a bit on that mostly lie as the members of structs do.
func randomSite(r *rand.Rand, c contents, from, width int64) site {
	step := []int64{8, 16, 24, 32, 48, 64, 96}[r.IntN(7)]
	most := (sampleBits - from - width) / step
	return site{new(analysis).newObject(Object{}), &block{bits: c}, from, from + step*(most-r.Int64N(1+most/2)), step}
}

// storeAnywhere makes a write to one of many places.
func (s *sample) storeAnywhere(r *rand.Rand, from, width int64) {
	at, n := randomSite(r, s.contents, from, width), r.Int64N(8)
	s.contents = (&analysis{listed: 16}).storeWeakly(at, width, number(exactly(n)))
	from += at.step * r.Int64N(at.count())
	for i := range width {
		s.bits[from+i] = n>>i&1 == 1
	}
}

func numberAt(bits []bool, from, width int64) logic.Rat {
	var n int64
	for i := range width {
		if bits[from+i] {
			n |= 1 << i
		}
	}
	return logic.Integer(n)
}

func checkReads(t *testing.T, r *rand.Rand, c contents, bits []bool) {
	t.Helper()
	for range 10 {
		from, width := randomPlace(r)
		if at := randomSite(r, c, from, width); at.count() > 1 {
			v := new(analysis).loadFrom(at, unsigned(width))
			for start := range at.starts() {
				if n := numberAt(bits, start, width); !isMember(n, v.Range) {
					t.Fatalf("%d bits from %d in steps of %d read as %v, which lacks %v", width, from, at.step, v.Range, n)
				}
			}
		}
		for s := range c.scalars(from, from+width*(1+r.Int64N((sampleBits-from)/width)), width) {
			for at := s.from; at < s.to; at += width {
				if v, n := s.value.as(unsigned(width)), numberAt(bits, at, width); !isMember(n, v.Range) {
					t.Fatalf("%d bits at %d read as %v, which lacks %v", width, at, v.Range, n)
				}
			}
		}
	}
}

func TestContentsHoldTheirBitsHoweverTheyAreCut(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 400 {
		common := sample{filled(sampleBits, zero), make([]bool, sampleBits)}.overwritten(r)
		a, b := common.overwritten(r), common.overwritten(r)
		checkReads(t, r, a.contents, a.bits)
		merged, _ := (&merger{widens: r.IntN(2) == 0}).mergeContents(a.contents, b.contents)
		checkReads(t, r, merged, a.bits)
		checkReads(t, r, merged, b.bits)
		if _, changed := new(merger).mergeContents(merged, merged); changed || merged.size() != sampleBits {
			t.Fatal("a merge does not cover itself")
		}
		from, to := r.Int64N(sampleBits/2), r.Int64N(sampleBits/2)
		copy(a.bits[to:], b.bits[from:from+200])
		checkReads(t, r, a.paste(to, b.slice(from, from+200)), a.bits)
	}
}
