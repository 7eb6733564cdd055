package values

import (
	"math/big"
	"sync"

	"github.com/invar/invar/frontend/internal/c/ir"
	"github.com/invar/invar/logic"
)

// A Range is the integers Lo, Lo + Step, …, Hi: an interval with a congruence. It
// is never empty, and Step is 0 exactly if it has one member.
type Range struct {
	Lo, Hi logic.Rat
	Step   int64
}

var one = logic.Integer(1)

func only(n logic.Rat) Range { return Range{n, n, 0} }

func exactly(n int64) Range { return only(logic.Integer(n)) }

func between(lo, hi logic.Rat) Range { return stepping(lo, hi, 1) }

// stepping returns the Range from lo, in the given steps, that does not pass hi.
func stepping(lo, hi logic.Rat, step int64) Range {
	if step > 1 {
		hi = hi.Sub(gap(lo, hi, step))
	}
	if lo.Equal(hi) {
		return only(lo)
	}
	return Range{lo, hi, max(step, 1)}
}

// typeRanges holds the values of the signed and the unsigned type of each width.
var typeRanges = sync.OnceValue(func() *[2][129]Range {
	ranges := new([2][129]Range)
	for bits := 1; bits < len(ranges[0]); bits++ {
		ranges[0][bits] = between(ir.Type{Kind: ir.Signed, Bits: bits}.Range())
		ranges[1][bits] = between(ir.Type{Kind: ir.Unsigned, Bits: bits}.Range())
	}
	return ranges
})

// rangeOf returns the values of t, which is a pointer or an integer type of C.
func rangeOf(t ir.Type) Range {
	switch t.Kind {
	case ir.Bool:
		return Range{Hi: one, Step: 1}
	case ir.Signed:
		return typeRanges()[0][t.Bits]
	}
	return typeRanges()[1][t.Bits]
}

func signed(bits int64) ir.Type   { return ir.Type{Kind: ir.Signed, Bits: int(bits)} }
func unsigned(bits int64) ir.Type { return ir.Type{Kind: ir.Unsigned, Bits: int(bits)} }

// Single reports whether r has one member.
func (r Range) Single() bool { return r.Step == 0 }

func (r Range) isZero() bool { return r.Single() && r.Lo.IsZero() }

func (r Range) equal(s Range) bool { return r.Step == s.Step && r.Lo.Equal(s.Lo) && r.Hi.Equal(s.Hi) }

func (r Range) has(n logic.Rat) bool { return r.covers(only(n)) }

// spans reports whether s lies between the ends of r.
func (r Range) spans(s Range) bool { return r.Lo.Cmp(s.Lo) <= 0 && s.Hi.Cmp(r.Hi) <= 0 }

func (r Range) covers(s Range) bool {
	return r.spans(s) && (r.Step <= 1 || s.Step%r.Step == 0 && gap(r.Lo, s.Lo, r.Step).IsZero())
}

func (r Range) join(s Range) Range {
	return stepping(least(r.Lo, s.Lo), greatest(r.Hi, s.Hi), gcdWith(gcd(r.Step, s.Step), r.Lo.Sub(s.Lo)))
}

// within returns the members of r from lo to hi, if there are any.
func (r Range) within(lo, hi logic.Rat) (Range, bool) {
	if lo = greatest(lo, r.Lo); r.Step > 1 {
		lo = lo.Add(gap(lo, r.Lo, r.Step))
	}
	if hi = least(hi, r.Hi); lo.Cmp(hi) > 0 {
		return r, false
	}
	return stepping(lo, hi, r.Step), true
}

// meet returns a Range with all common members, and false only if there are none.
func (r Range) meet(s Range) (Range, bool) {
	if g := gcd(r.Step, s.Step); g > 1 && !gap(s.Lo, r.Lo, g).IsZero() {
		return r, false
	}
	if s.Step > r.Step {
		r, s = s, r
	}
	return r.within(s.Lo, s.Hi)
}

// without returns r less n, as far as a Range can say that.
func (r Range) without(n logic.Rat) (Range, bool) {
	switch {
	case r.Lo.Equal(n):
		return r.within(n.Add(one), r.Hi)
	case r.Hi.Equal(n):
		return r.within(r.Lo, n.Sub(one))
	}
	return r, true
}

func (r Range) add(s Range) Range { return Range{r.Lo.Add(s.Lo), r.Hi.Add(s.Hi), gcd(r.Step, s.Step)} }
func (r Range) neg() Range        { return Range{r.Hi.Neg(), r.Lo.Neg(), r.Step} }
func (r Range) sub(s Range) Range { return r.add(s.neg()) }

func (r Range) mul(s Range) Range {
	a := r.Lo.Mul(s.Lo)
	if r.Single() && s.Single() {
		return only(a)
	}
	// (a + ir)(b + js) differs from ab by multiples of as, br and rs.
	p, q := logic.Integer(r.Step), logic.Integer(s.Step)
	step := r.Lo.Mul(q).GCD(s.Lo.Mul(p)).GCD(p.Mul(q))
	return hull(gcdWith(0, step), a, r.Lo.Mul(s.Hi), r.Hi.Mul(s.Lo), r.Hi.Mul(s.Hi))
}

// quotient returns r / s, rounded by divide, for a divisor that is positive.
func (r Range) quotient(s Range, divide func(x, y logic.Rat) logic.Rat) Range {
	step := int64(1)
	if k, small := s.Lo.Int64(); small && s.Single() && r.Step%k == 0 && modulo(r.Lo, k) == 0 {
		step = r.Step / k
	}
	return hull(step, divide(r.Lo, s.Lo), divide(r.Lo, s.Hi), divide(r.Hi, s.Lo), divide(r.Hi, s.Hi))
}

// wrap returns r as values of the integer type t.
func (r Range) wrap(t ir.Type) Range {
	all := rangeOf(t)
	if all.spans(r) {
		return r
	}
	size := ir.PowerOfTwo(t.Bits)
	turned := r.sub(only(floorDiv(r.Lo.Sub(all.Lo), size).Mul(size)))
	if all.spans(turned) {
		return turned
	}
	step := r.Step & -r.Step // only the low bits survive
	if t.Bits < 63 {
		step = min(step, 1<<t.Bits)
	}
	return stepping(all.Lo.Add(gap(all.Lo, r.Lo, step)), all.Hi, step)
}

// hull returns the least Range with the given step around points, which lie on it.
func hull(step int64, points ...logic.Rat) Range {
	lo, hi := points[0], points[0]
	for _, p := range points[1:] {
		lo, hi = least(lo, p), greatest(hi, p)
	}
	return stepping(lo, hi, step)
}

func least(x, y logic.Rat) logic.Rat {
	if x.Cmp(y) <= 0 {
		return x
	}
	return y
}

func greatest(x, y logic.Rat) logic.Rat {
	if x.Cmp(y) >= 0 {
		return x
	}
	return y
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}

// gcdWith returns a common divisor of a and n: the greatest, if that fits.
func gcdWith(a int64, n logic.Rat) int64 {
	if b, small := n.Int64(); small {
		return gcd(a, b)
	}
	if a == 0 {
		a = 1 << 62
	}
	return gcd(a, modulo(n, a))
}

// modulo returns n mod m, for m > 0.
func modulo(n logic.Rat, m int64) int64 {
	k, small := n.Int64()
	switch {
	case m == 1:
		return 0
	case !small && m&(m-1) == 0 && m < 1<<32: // the low bits say it
		k = int64(n.Big().Num().Bits()[0]) * int64(n.Sign()) & (m - 1)
	case !small:
		return new(big.Int).Mod(n.Big().Num(), big.NewInt(m)).Int64()
	}
	if k %= m; k < 0 {
		k += m
	}
	return k
}

// gap returns how far it is from x up to the next number that is congruent to y, for m > 0.
func gap(x, y logic.Rat, m int64) logic.Rat {
	d := modulo(y, m) - modulo(x, m)
	if d < 0 {
		d += m
	}
	return logic.Integer(d)
}

// floorDiv returns x / y rounded down, for y > 0.
func floorDiv(x, y logic.Rat) logic.Rat {
	a, ok := x.Int64()
	if b, small := y.Int64(); ok && small {
		if a%b < 0 {
			return logic.Integer(a/b - 1)
		}
		return logic.Integer(a / b)
	}
	return fromBig(new(big.Int).Div(x.Big().Num(), y.Big().Num()))
}

// truncDiv returns x / y rounded toward zero, for y > 0.
func truncDiv(x, y logic.Rat) logic.Rat {
	if x.Sign() < 0 {
		return floorDiv(x.Neg(), y).Neg()
	}
	return floorDiv(x, y)
}

func fromBig(n *big.Int) logic.Rat {
	if n.IsInt64() {
		return logic.Integer(n.Int64())
	}
	return logic.FromBig(new(big.Rat).SetInt(n))
}
